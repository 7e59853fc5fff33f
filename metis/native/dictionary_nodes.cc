// A key's node, from its rows in the lexicon and in the imported dictionaries: the lexicon's senses,
// then what the others add. metis/lookup/dictionary.py writes the rows.
#include <optional>
#include <stdexcept>

#include "bindings.hh"
#include "recent_cache.hh"

namespace metis {
namespace {

// Beside a lexicon entry, only the imported senses that the sources agree on are worth a try.
constexpr double kImportedWeight = 0.06;
constexpr double kLeastImportedShare = 0.12;
constexpr double kLeastShare = 0.02;
constexpr std::size_t kSharedValues = 2000;

using Text = std::string_view;  // a piece of JSON

bool is_among(Text text, std::initializer_list<Text> some) {
  return std::find(some.begin(), some.end(), text) != some.end();
}

// Reads JSON without spaces. Values stay text until they are needed, and most never are.
class Reader {
 public:
  explicit Reader(Text text) : text_(text) {}

  template <class Read>
  Text list(Read read_item) {
    const std::size_t start = at_;
    expect('[');
    while (!skip(']')) read_item();
    return until_here(start);
  }
  Text strings() {
    return list([&] { string(); });
  }
  // With its quotes.
  Text string() {
    const std::size_t start = at_;
    expect('"');
    while (at_ < text_.size() && text_[at_] != '"') at_ += text_[at_] == '\\' ? 2 : 1;
    expect('"');
    return until_here(start);
  }
  double number() {
    char* end = nullptr;  // bytes end in a NUL, so this stops in time
    const double value = PyOS_string_to_double(text_.data() + at_, &end, nullptr);
    if (value == -1 && PyErr_Occurred()) throw py::error_already_set();
    at_ = end - text_.data();
    skip(',');
    return value;
  }
  void expect(char mark) {
    if (!skip(mark)) throw std::invalid_argument("a row is malformed");
  }
  void close() {
    expect(']');
    skip(',');
  }

 private:
  bool skip(char mark) {
    const bool is_there = at_ < text_.size() && text_[at_] == mark;
    at_ += is_there;
    return is_there;
  }
  Text until_here(std::size_t start) {
    const Text read = text_.substr(start, at_ - start);
    skip(',');
    return read;
  }

  Text text_;
  std::size_t at_ = 0;
};

struct Sense {
  Text target, pos;
  double share;
  Text origins;
};

struct Entry {
  Text pos;
  SmallVector<Sense, 8> senses;
  Text classes;

  bool has_class(Text name) const {
    Reader reader(classes);
    bool found = false;
    reader.list([&] { found |= reader.string() == name; });
    return found;
  }
  bool is_capitalized() const { return has_class("\"capitalized\""); }
};

struct Row {
  SmallVector<Entry, 2> entries;
  Text followers = "[]";
};

Row read_row(const std::optional<py::bytes>& bytes) {
  Row row;
  if (!bytes) return row;
  Reader reader{Text(*bytes)};
  reader.expect('[');
  reader.list([&] {
    reader.expect('[');
    Entry entry{reader.string(), {}, {}};
    reader.list([&] {
      reader.expect('[');
      entry.senses.push_back({reader.string(), reader.string(), reader.number(), reader.strings()});
      reader.close();
    });
    entry.classes = reader.strings();
    reader.close();
    row.entries.push_back(std::move(entry));
  });
  row.followers = reader.strings();
  return row;
}

py::object decoded(Text string) {
  if (string.find('\\') == Text::npos) return py::str(string.data() + 1, string.size() - 2);
  return py::module_::import("json").attr("loads")(py::bytes(string));
}

void add_strings(Text strings, py::list& list) {
  Reader reader(strings);
  reader.list([&] { list.append(decoded(reader.string())); });
}

class NodeReader {
 public:
  NodeReader(py::object node_type, py::object headword_type, py::object option_type)
      : node_type_(node_type), headword_type_(headword_type), option_type_(option_type) {}

  py::object node(const py::str& key, const std::optional<py::bytes>& own_row,
                  const std::optional<py::bytes>& imported_row) {
    const Row own = read_row(own_row), imported = read_row(imported_row);
    py::dict headwords;
    for (const Entry& entry : own.entries) {
      const Entry* same = nullptr;
      for (const Entry& other : imported.entries) {
        if (other.pos == entry.pos && other.is_capitalized() == entry.is_capitalized()) same = &other;
      }
      headwords[kind(entry)] = merged(entry, same);
    }
    const bool is_phrase = text_of(key).find(' ') != Text::npos;
    for (const Entry& entry : imported.entries) {
      // Other imported phrases are mostly paraphrases of single English words: "de aquí" for local.
      const bool may_be_phrase = is_among(name_of(entry.pos), {"NOUN", "PROPN", "VERB", "ADV", "ADP",
                                                               "SCONJ", "CCONJ", "INTJ"});
      if (is_phrase && (!own.entries.empty() || !may_be_phrase)) continue;
      const py::object own_kind = kind(entry);
      if (!headwords.contains(own_kind)) headwords[own_kind] = imported_alone(entry);
    }
    return call(node_type_, key, headwords, followers(own.followers, imported.followers));
  }

 private:
  enum class Shared { kName, kKind, kOrigins, kClasses, kNumber };

  static Text name_of(Text string) { return string.substr(1, string.size() - 2); }
  static std::uint64_t hash(Text text) { return std::hash<Text>()(text); }

  // Equal values are one object, which saves making and keeping them.
  template <class Make>
  py::object shared(Shared kind, std::uint64_t key, Make make) {
    return shared_.get(mix(mix(1, static_cast<int>(kind)), key), make);
  }

  py::object name(Text string) {
    return shared(Shared::kName, hash(string), [&] {
      PyObject* made = decoded(string).release().ptr();
      PyUnicode_InternInPlace(&made);
      return owned(made);
    });
  }

  py::object number(double value) {
    return shared(Shared::kNumber, std::hash<double>()(value), [&] { return py::float_(value); });
  }

  py::object kind(const Entry& entry) {
    const bool is_capitalized = entry.is_capitalized();
    return shared(Shared::kKind, hash(entry.pos) + is_capitalized,
                  [&] { return py::make_tuple(name(entry.pos), is_capitalized); });
  }

  py::object origins(Text first, Text second) {
    return shared(Shared::kOrigins, mix(hash(first), 0) + hash(second), [&] {
      py::list names;
      add_strings(first, names);
      add_strings(second, names);
      return py::tuple(names);
    });
  }

  static py::object set_of(Text first, Text second) {
    py::list names;
    add_strings(first, names);
    add_strings(second, names);
    return owned(PyFrozenSet_New(names.ptr()));
  }

  py::object classes(Text names) {
    return shared(Shared::kClasses, hash(names), [&] { return set_of(names, "[]"); });
  }

  py::object followers(Text own, Text imported) {
    return own == "[]" && imported == "[]" ? classes("[]") : set_of(own, imported);
  }

  // `same` is the sense as the imported dictionaries have it.
  py::object own_option(const Sense& sense, const Sense* same) {
    return call(option_type_, decoded(sense.target), name(sense.pos), number(sense.share),
                origins(sense.origins, same ? same->origins : "[]"), number(same ? same->share : 0));
  }

  py::object imported_option(const Sense& sense, double weight) {
    return call(option_type_, decoded(sense.target), name(sense.pos), number(sense.share * weight),
                origins(sense.origins, "[]"), number(sense.share), py::bool_(true));
  }

  py::object merged(const Entry& own, const Entry* imported) {
    SmallVector<const Sense*, 16> others;
    for (std::size_t at = 0; imported && at < imported->senses.size(); ++at) {
      const Sense* sense = &imported->senses[at];
      const auto twin = std::find_if(others.begin(), others.end(),
                                     [&](const Sense* own) { return own->target == sense->target; });
      if (twin == others.end()) {
        others.push_back(sense);
      } else {
        *twin = sense;
      }
    }
    py::list options;
    for (const Sense& sense : own.senses) {
      const auto same = std::find_if(others.begin(), others.end(), [&](const Sense* other) {
        return other && other->target == sense.target;
      });
      options.append(own_option(sense, same == others.end() ? nullptr : std::exchange(*same, {})));
    }
    if (is_among(name_of(own.pos), {"NOUN", "VERB", "ADJ", "ADV"}) && !own.has_class("\"closed\"")) {
      for (const Sense* other : others) {
        if (!other || other->share < kLeastImportedShare) continue;
        options.append(imported_option(*other, kImportedWeight));
      }
    }
    return call(headword_type_, py::tuple(options), classes(own.classes), py::bool_(true));
  }

  py::object imported_alone(const Entry& entry) {
    py::list options;
    for (const Sense& sense : entry.senses) {
      if (sense.share >= kLeastShare) options.append(imported_option(sense, 1));
    }
    return call(headword_type_, py::tuple(options), classes(entry.classes), py::bool_(false));
  }

  py::object node_type_, headword_type_, option_type_;
  RecentCache<py::object> shared_{kSharedValues};
};

}  // namespace

void bind_dictionary_nodes(py::module_& module) {
  py::class_<NodeReader>(module, "NodeReader")
      .def(py::init<py::object, py::object, py::object>(), py::arg("node_type"),
           py::arg("headword_type"), py::arg("option_type"))
      .def("node", &NodeReader::node);
}

}  // namespace metis
