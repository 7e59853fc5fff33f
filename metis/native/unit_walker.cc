// A sentence's units: each word's readings, and the multiword entries that start at them. What is
// done once for a reading, or seldom, is asked of metis/lookup/units.py.
#include <memory>
#include <vector>

#include "bindings.hh"
#include "recent_cache.hh"

namespace metis {
namespace {

constexpr double kPlainBesidePronominalCost = 0.4;
constexpr double kInterjectionCost = 0.6;

using Keys = SmallVector<py::object, 3>;

// What is looked up once for all occurrences of a reading.
struct Record {
  py::object item, interjection;  // the second may be None
  bool known, is_clitic, is_verb, is_auxiliary;
  Keys keys;                                 // its form, then its other spellings
  SmallVector<py::object, 1> phrase_starts;  // nodes
};
using RecordPtr = std::shared_ptr<const Record>;

struct Found {
  py::handle reading;
  double cost;
  RecordPtr record;
};
using Readings = SmallVector<Found, 2>;

// Those that pass, with the first costing nothing.
template <class Test>
Readings those_that(const Readings& all, Test test) {
  Readings kept;
  for (const Found& found : all) {
    if (test(found)) kept.push_back(found);
  }
  const double least = kept.empty() ? 0 : kept[0].cost;
  for (Found& found : kept) found.cost -= least;
  return kept;
}

// Readings that have no translation give way to those that have one.
Readings known_first(const Readings& all) {
  Readings known = those_that(all, [](const Found& found) { return found.record->known; });
  return known.empty() ? Readings{{all[0].reading, 0, all[0].record}} : known;
}

class UnitWalker {
 public:
  UnitWalker(const py::object& source, std::size_t capacity)
      : make_record_(source.attr("record")),
        node_(source.attr("node")),
        reflexives_(source.attr("reflexives")),
        pronominal_(source.attr("pronominal")),
        pronominal_start_(source.attr("pronominal_start")),
        phrase_units_(source.attr("phrase_units")),
        by_value_(capacity),
        by_address_(capacity / 2) {}

  py::tuple walk(const py::list& words) {
    Sentence sentence;
    sentence.words = words;
    std::vector<Readings> readings;
    readings.reserve(words.size());
    sentence.keys.reserve(words.size());
    py::list clitics;
    for (py::handle word : words) {
      const Readings& own = readings.emplace_back(readings_of(word));
      if (own[0].record->is_clitic) clitics.append(readings.size() - 1);
      Keys& keys = sentence.keys.emplace_back(own[0].record->keys);
      for (std::size_t at = 1; at < own.size(); ++at) {
        for (const py::object& key : own[at].record->keys) {
          const auto is_same = [&](const py::object& other) { return other.equal(key); };
          if (std::none_of(keys.begin(), keys.end(), is_same)) keys.push_back(key);
        }
      }
    }
    std::vector<int> clitic_of(words.size(), -1);
    for (py::handle pair : clitics.empty() ? clitics : call(reflexives_, words, clitics)) {
      const auto [clitic, verb] = pair.cast<std::pair<int, int>>();
      clitic_of.at(verb) = clitic;
      sentence.mark(clitic, "reflexive");
      sentence.mark(verb, "reflexive");
      put_pronominal_first(readings[verb]);
    }
    for (int at = 0; at < static_cast<int>(readings.size()); ++at) {
      add_units(sentence, at, readings[at], clitic_of[at]);
    }
    return py::make_tuple(sentence.units, sentence.phrases, sentence.marks);
  }

  bool knows(py::handle reading) { return record(reading)->known; }

 private:
  struct Sentence {
    py::list words, units, phrases, marks;
    std::vector<Keys> keys;

    void add(const py::object& item, int at, double cost, bool likely) {
      units.append(tuple_of(item, py::int_(at), py::int_(at + 1), py::float_(cost), py::bool_(likely)));
    }
    void mark(int at, const char* fact) { marks.append(py::make_tuple(at, fact)); }
  };
  // The first word of the phrases that are looked for.
  struct Start {
    int at;
    const Found& found;
    py::handle key;
  };

  // Taggers mostly give the same object again, which spares hashing its fields.
  RecordPtr record(py::handle reading) {
    const auto look_up = [&] {
      return std::pair(held(reading), by_value_.get(py::hash(reading), [&] { return make(reading); }));
    };
    return by_address_.get(reinterpret_cast<std::uintptr_t>(reading.ptr()), look_up).second;
  }

  RecordPtr make(py::handle reading) const {
    const py::object made = call(make_record_, reading);
    const std::string_view pos = text_of(field_of(reading, ReadingField::pos));
    auto record = std::make_shared<Record>(Record{
        held(field_of(made, RecordField::item)), held(field_of(made, RecordField::interjection)),
        is_true(field_of(made, RecordField::known)), is_true(field_of(made, RecordField::is_clitic)),
        pos == "VERB", pos == "AUX", {}, {}});
    for (py::handle key : field_of(made, RecordField::keys)) {
      record->keys.push_back(held(key));
      py::object node = call(node_, key);
      if (node.is_none() || !is_true(field_of(node, NodeField::followers))) continue;
      record->phrase_starts.push_back(std::move(node));
    }
    return record;
  }

  Readings readings_of(py::handle word) {
    Readings all;
    const py::handle rows = field_of(word, WordField::readings);
    for (Py_ssize_t at = 0; at == 0 || at < PyTuple_GET_SIZE(rows.ptr()); ++at) {
      const py::handle row = field_of(rows, at), reading = field_of(row, 0);
      all.push_back({reading, PyFloat_AsDouble(field_of(row, 1).ptr()), record(reading)});
    }
    if (all.size() > 1) return known_first(all);
    all[0].cost = 0;
    return all;
  }

  // After its pronoun, "se fue" is of the verb that can be pronominal: to go, not to be.
  void put_pronominal_first(Readings& readings) const {
    if (readings.size() < 2 || !readings[0].record->is_auxiliary) return;
    const Readings fitting = those_that(readings, [&](const Found& found) {
      return found.record->is_verb && !call(pronominal_, found.reading).is_none();
    });
    if (!fitting.empty()) readings = known_first(fitting);
  }

  // `clitic` is the place of the word's reflexive pronoun, or -1.
  void add_units(Sentence& sentence, int at, Readings& readings, int clitic) const {
    const std::size_t first_phrase = sentence.phrases.size();
    bool likely = true;
    for (Found& found : readings) {
      const Record& record = *found.record;
      if (clitic >= 0 && (record.is_verb || record.is_auxiliary)) {
        const py::object start = call(pronominal_start_, sentence.words, py::int_(at), found.reading);
        if (!start.is_none()) {
          const py::handle node = field_of(start, 0);
          add_phrases(sentence, {at, found, field_of(node, NodeField::key)}, node,
                      field_of(start, 1).cast<std::size_t>(), true);
        }
        if (const py::object item = call(pronominal_, found.reading); !item.is_none()) {
          sentence.add(item, at, found.cost, likely);
          if (std::exchange(likely, false)) sentence.mark(clitic, "pronominal");
          found.cost += kPlainBesidePronominalCost;
        }
      }
      sentence.add(record.item, at, found.cost, likely);
      if (likely && !record.interjection.is_none()) {
        sentence.add(record.interjection, at, kInterjectionCost, false);
      }
      for (const py::object& node : record.phrase_starts) {
        add_phrases(sentence, {at, found, field_of(node, NodeField::key)}, node, at + 1, true);
      }
      likely = false;
    }
    for (std::size_t own = first_phrase; clitic >= 0 && own < sentence.phrases.size(); ++own) {
      const py::object meaning = field_of(sentence.phrases[own], 0).attr("meaning");
      if (field_of(meaning, MeaningField::facts).contains("pronominal")) {
        sentence.mark(clitic, "pronominal");
      }
    }
  }

  // Walks the dictionaries' trie from a node, along the words from `next` on. The later words of a
  // phrase are `exact` if they are as written.
  void add_phrases(Sentence& sentence, const Start& start, py::handle node, std::size_t next,
                   bool exact) const {
    if (next >= sentence.keys.size()) return;
    for (const py::object& key : sentence.keys[next]) {
      if (PySet_Contains(field_of(node, NodeField::followers).ptr(), key.ptr()) == 1) {
        std::string both(text_of(field_of(node, NodeField::key)));
        const py::object longer = call(node_, py::str(both.append(" ").append(text_of(key))));
        if (!longer.is_none()) {
          if (is_true(field_of(longer, NodeField::headwords))) {
            const py::object units =
                call(phrase_units_, longer, sentence.words, py::int_(start.at), py::int_(next + 1),
                     start.found.reading, start.key, py::bool_(exact), py::float_(start.found.cost));
            for (py::handle unit : units) sentence.phrases.append(unit);
          }
          add_phrases(sentence, start, longer, next + 1, exact);
        }
      }
      exact = false;
    }
  }

  py::object make_record_, node_, reflexives_, pronominal_, pronominal_start_, phrase_units_;
  RecentCache<RecordPtr> by_value_;
  RecentCache<std::pair<py::object, RecordPtr>> by_address_;  // which the reading keeps taken
};

}  // namespace

void bind_unit_walker(py::module_& module) {
  py::class_<UnitWalker>(module, "UnitWalker")
      .def(py::init<const py::object&, std::size_t>(), py::arg("source"), py::arg("capacity"))
      .def("walk", &UnitWalker::walk)
      .def("knows", &UnitWalker::knows);
}

}  // namespace metis
