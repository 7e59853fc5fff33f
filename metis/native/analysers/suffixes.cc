// The searches of the `suffixes` tagger, which spare metis/taggers/suffixed_words.py all the cuts
// of a word that lead nowhere.
#include <unordered_map>
#include <vector>

#include "packed_table.hh"

namespace metis::analysers {
namespace {

constexpr std::size_t kLongestChain = 18;  // in letters
constexpr std::size_t kMostRespellings = 48;
constexpr std::size_t kShortestLoan = 5, kShortestLoanStem = 3;

using WrittenSuffix = std::tuple<int, Letters, int>;  // between two states
using WrittenRule = std::tuple<int, Letters, Letters, std::vector<Letters>, HeadwordIndex::Kinds>;

// State 0 is the end of a word. What may follow a vowel is left to the caller.
class SuffixAutomaton {
 public:
  SuffixAutomaton(int states, const std::vector<WrittenSuffix>& suffixes,
                  std::vector<WrittenRule> rules)
      : arriving_(states), rules_(rules) {
    for (const auto& [from, letters, to] : suffixes) {
      checked(from);
      arriving_[checked(to)].push_back({from, letters});
    }
    for (const WrittenRule& rule : rules) checked(std::get<0>(rule));
  }

  py::list starts(py::handle text, int state) const {
    const Letters word = letters_of(text);
    const std::vector<char> reads = readable(word);
    py::list found;
    for (std::size_t at = 0; at <= word.size(); ++at) {
      if (reads[cell(at, checked(state))]) found.append(at);
    }
    return found;
  }

  py::list stems(py::handle text, std::size_t least, const HeadwordIndex* index) const {
    const Letters letters = letters_of(text);
    const LetterView word = letters;
    const std::vector<char> reads = readable(word);
    if (word.size() > kLongestChain) least = std::max(least, word.size() - kLongestChain);
    py::list found;
    for (std::size_t end = least; end <= word.size(); ++end) {
      for (std::size_t number = 0; number < rules_.size(); ++number) {
        const auto& [state, ending, lemma_ending, before, kinds] = rules_[number];
        const auto opens = [&](LetterView start) { return starts_with(word.substr(end), start); };
        if (!reads[cell(end, state)] || !ends_with(word.substr(0, end), ending) ||
            std::none_of(before.begin(), before.end(), opens)) {
          continue;
        }
        const LetterView kept = word.substr(0, end - ending.size());
        if (index && !index->has(KeyHash(kept) + lemma_ending, kinds)) continue;
        found.append(py::make_tuple(end, string_of(kept + LetterView(lemma_ending)), number));
      }
    }
    return found;
  }

 private:
  struct Suffix {
    int from;
    Letters letters;
  };

  int checked(int state) const {
    if (static_cast<std::size_t>(state) >= arriving_.size()) throw py::value_error("no such state");
    return state;
  }
  std::size_t cell(std::size_t position, int state) const {
    return position * arriving_.size() + state;
  }

  // For each position and state, whether the rest of the word can be read from there.
  std::vector<char> readable(LetterView word) const {
    std::vector<char> reads(cell(word.size() + 1, 0));
    std::vector<std::pair<std::size_t, int>> pending{{word.size(), 0}};
    reads.at(cell(word.size(), 0)) = true;
    while (!pending.empty()) {
      const auto [end, state] = pending.back();
      pending.pop_back();
      for (const Suffix& suffix : arriving_[state]) {
        const LetterView letters = suffix.letters;
        if (!letters.empty() && (!end || letters.back() != word[end - 1])) continue;
        if (!ends_with(word.substr(0, end), letters)) continue;
        const std::size_t start = end - letters.size();
        if (!std::exchange(reads[cell(start, suffix.from)], true)) {
          pending.emplace_back(start, suffix.from);
        }
      }
    }
    return reads;
  }

  std::vector<std::vector<Suffix>> arriving_;
  std::vector<WrittenRule> rules_;
};

using Respellings = std::vector<std::pair<Letters, std::vector<Letters>>>;

class LoanSpeller {
 public:
  LoanSpeller(Respellings letters, Respellings endings, const py::buffer& target_words)
      : letters_(letters), endings_(endings), target_words_(target_words) {}

  py::list spellings(py::handle text) const {
    const Letters lemma = letters_of(text);
    py::list found;
    for (const auto& [ending, replacements] : endings_) {
      if (lemma.size() < std::max(kShortestLoan, ending.size() + kShortestLoanStem)) continue;
      if (!ends_with(lemma, ending)) continue;
      const auto take = [&, &own = replacements, length = ending.size()](LetterView stem) {
        const KeyHash key(stem);
        for (const LetterView replacement : own) {
          if (!target_words_.find(key + replacement).is_found()) continue;
          found.append(py::make_tuple(string_of(stem + replacement), length));
        }
      };
      Letters spelled;
      std::size_t allowed = kMostRespellings;
      respell(LetterView(lemma).substr(0, lemma.size() - ending.size()), spelled, allowed, take);
    }
    return found;
  }

 private:
  template <class Take>
  void respell(LetterView rest, Letters& spelled, std::size_t& allowed, const Take& take) const {
    if (rest.empty()) return --allowed, take(spelled);
    const auto row = std::find_if(letters_.begin(), letters_.end(), [&](const auto& own) {
      return !own.first.empty() && own.first[0] == rest[0] && starts_with(rest, own.first);
    });
    const auto go_on = [&, length = spelled.size()](LetterView written, std::size_t read) {
      if (allowed) respell(rest.substr(read), spelled.erase(length) += written, allowed, take);
    };
    if (row == letters_.end()) return go_on(rest.substr(0, 1), 1);
    for (const Letters& written : row->second) go_on(written, row->first.size());
  }

  Respellings letters_, endings_;  // the letters longest first
  PackedTable target_words_;
};

}  // namespace

void bind_suffixes(py::module_& module) {
  py::class_<SuffixAutomaton>(module, "SuffixAutomaton")
      .def(py::init<int, const std::vector<WrittenSuffix>&, std::vector<WrittenRule>>())
      .def("starts", &SuffixAutomaton::starts)
      .def("stems", &SuffixAutomaton::stems);
  py::class_<LoanSpeller>(module, "LoanSpeller")
      .def(py::init<Respellings, Respellings, const py::buffer&>())
      .def("spellings", &LoanSpeller::spellings);
}

}  // namespace metis::analysers
