// Runs a transducer in the layout that Transducer.pack (metis/analysis/transducer.py) writes.
#include <algorithm>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "bindings.hh"

namespace metis {
namespace {

constexpr uint32_t kMagic = 0x3154464D;  // "MFT1"
constexpr size_t kHeaderWords = 4;
constexpr size_t kArcWords = 3;
constexpr int32_t kEpsilon = 0;
constexpr uint32_t kLastCodePoint = 0x10FFFF;
// A word takes a few hundred steps; the limits stop a transducer whose ambiguity is exponential.
constexpr size_t kMaxSteps = 1 << 20;
constexpr size_t kMaxOutputCharacters = 1 << 22;

[[noreturn]] void fail(const std::string& cause) {
  throw py::value_error("damaged packed transducer: " + cause);
}

// Immutable once made. Symbols are code points, 0 for epsilon, and -1 - i for tag i.
class PackedTransducer {
 public:
  explicit PackedTransducer(const py::buffer& buffer) : view_(buffer.request()) {
    if (!PyBuffer_IsContiguous(view_.view(), 'C')) fail("the buffer has gaps");
    bytes_ = static_cast<const unsigned char*>(view_.ptr);
    const uint64_t size = view_.size * view_.itemsize;
    if (size < 4 * kHeaderWords || word(0) != kMagic) fail("no header");
    states_ = word(1);
    arcs_ = word(2);
    arcs_start_ = kHeaderWords + states_ + 1;
    const uint64_t tags_start = arcs_start_ + kArcWords * arcs_;
    if (states_ == 0 || 4 * (tags_start + word(3)) != size) fail("wrong length");
    read_tags(tags_start, word(3));
  }

  py::list apply(const py::str& text) const {
    py::list outputs;
    size_t reached = 0;
    for (const std::u32string& output : search(symbols_of(text), reached)) {
      PyObject* made = PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, output.data(), output.size());
      if (!made) throw py::error_already_set();
      outputs.append(py::reinterpret_steal<py::str>(made));
    }
    return outputs;
  }

  size_t reach(const py::str& text) const {
    size_t reached = 0;
    search(symbols_of(text), reached);
    return reached;
  }

 private:
  // A state on the current path, with the arcs that are still to be tried from it.
  struct Step {
    uint32_t state;
    size_t position, output_length;
    size_t epsilon_arc, symbol_arc, end_arc;
  };

  // Byte by byte, so that neither alignment nor the machine's byte order matters.
  uint32_t word(size_t index) const {
    const unsigned char* at = bytes_ + 4 * index;
    return at[0] | at[1] << 8 | at[2] << 16 | static_cast<uint32_t>(at[3]) << 24;
  }
  size_t first_arc(size_t state) const { return word(kHeaderWords + state) >> 1; }
  bool is_final(size_t state) const { return word(kHeaderWords + state) & 1; }
  int32_t input_of(size_t arc) const { return word(arcs_start_ + kArcWords * arc); }
  int32_t output_of(size_t arc) const { return word(arcs_start_ + kArcWords * arc + 1); }
  uint32_t target_of(size_t arc) const { return word(arcs_start_ + kArcWords * arc + 2); }

  void read_tags(size_t start, size_t length) {
    std::u32string tag;
    for (size_t index = start; index < start + length; ++index) {
      if (word(index) > kLastCodePoint) fail("a tag is not text");
      if (word(index) != 0) {
        tag.push_back(word(index));
        continue;
      }
      tag_symbols_.emplace(tag, -1 - static_cast<int32_t>(tags_.size()));
      longest_tag_ = std::max(longest_tag_, tag.size());
      tags_.push_back(tag);
      tag.clear();
    }
  }

  std::vector<int32_t> symbols_of(const py::str& text) const {
    std::u32string letters(PyUnicode_GetLength(text.ptr()), 0);
    for (size_t at = 0; at < letters.size(); ++at) letters[at] = PyUnicode_ReadChar(text.ptr(), at);
    std::vector<int32_t> symbols;
    for (size_t at = 0; at < letters.size(); ++at) {
      // NUL would be taken for epsilon, so it becomes a symbol that no arc has.
      symbols.push_back(letters[at] ? letters[at] : kLastCodePoint + 1);
      if (letters[at] != U'<') continue;
      const std::u32string ahead = letters.substr(at, longest_tag_);
      const auto tag = tag_symbols_.find(ahead.substr(0, ahead.find(U'>') + 1));
      if (tag == tag_symbols_.end() || tag->first.empty()) continue;
      symbols.back() = tag->second;
      at += tag->first.size() - 1;
    }
    return symbols;
  }

  size_t lower_bound(size_t low, size_t high, int32_t symbol) const {
    while (low < high) {
      const size_t middle = low + (high - low) / 2;
      if (input_of(middle) < symbol) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  Step enter(uint32_t state, size_t position, size_t output_length,
             const std::vector<int32_t>& input) const {
    if (state >= states_) fail("an arc leads nowhere");
    const size_t begin = first_arc(state), end = first_arc(state + 1);
    if (begin > end || end > arcs_) fail("a state's arcs are out of range");
    const size_t symbol_arc =
        position < input.size() ? lower_bound(begin, end, input[position]) : end;
    return {state, position, output_length, lower_bound(begin, end, kEpsilon), symbol_arc, end};
  }

  void append(int32_t symbol, std::u32string& output) const {
    if (symbol < 0) {
      const size_t tag = -(symbol + 1);
      if (tag >= tags_.size()) fail("an arc has an unknown tag");
      output += tags_[tag];
    } else if (symbol != kEpsilon) {
      if (static_cast<uint32_t>(symbol) > kLastCodePoint) fail("an arc's output is not text");
      output.push_back(symbol);
    }
  }

  // Whether the path has been in this state since it last read a symbol.
  static bool closes_cycle(const std::vector<Step>& path, uint32_t state, size_t& steps) {
    const size_t position = path.back().position;
    for (auto step = path.rbegin(); step != path.rend() && step->position == position; ++step) {
      ++steps;
      if (step->state == state) return true;
    }
    return false;
  }

  // Depth first, on a stack of its own, since the input may be long.
  std::vector<std::u32string> search(const std::vector<int32_t>& input, size_t& reached) const {
    std::vector<std::u32string> found;
    std::unordered_set<std::u32string> seen;
    std::u32string output;
    output.reserve(4 * input.size() + 32);
    std::vector<Step> path;
    path.reserve(input.size() + 16);
    path.push_back(enter(0, 0, 0, input));
    size_t steps = 0, characters = 0;
    while (!path.empty() && ++steps < kMaxSteps &&
           characters + output.size() < kMaxOutputCharacters) {
      Step& step = path.back();
      size_t arc, position = step.position;
      if (step.symbol_arc < step.end_arc && input_of(step.symbol_arc) == input[position]) {
        arc = step.symbol_arc++;
        reached = std::max(reached, ++position);
      } else if (step.epsilon_arc < step.end_arc && input_of(step.epsilon_arc) == kEpsilon) {
        arc = step.epsilon_arc++;
        if (closes_cycle(path, target_of(arc), steps)) continue;
      } else {
        path.pop_back();
        continue;
      }
      output.resize(step.output_length);
      append(output_of(arc), output);
      path.push_back(enter(target_of(arc), position, output.size(), input));
      if (position == input.size() && is_final(path.back().state)) {
        characters += output.size();
        if (seen.insert(output).second) found.push_back(output);
      }
    }
    return found;
  }

  py::buffer_info view_;  // holds the buffer's owner, which cannot be closed or resized meanwhile
  const unsigned char* bytes_;
  uint64_t states_, arcs_, arcs_start_;
  std::vector<std::u32string> tags_;
  std::unordered_map<std::u32string, int32_t> tag_symbols_;
  size_t longest_tag_ = 0;
};

}  // namespace

void bind_transducer(py::module_& module) {
  py::class_<PackedTransducer>(module, "PackedTransducer")
      .def(py::init<const py::buffer&>(), py::arg("buffer"))
      .def("apply", &PackedTransducer::apply, py::arg("text"))
      .def("reach", &PackedTransducer::reach, py::arg("text"));
}

}  // namespace metis
