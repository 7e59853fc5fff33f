#include "morpheme_model.hh"

#include <cmath>

namespace metis::analysers {
namespace {

constexpr double kBeam = 9.0;
constexpr std::size_t kLongestWord = 48, kLongestMorpheme = 24, kLongestEnding = 4;
constexpr std::size_t kShortestGuess = 3, kShortestStem = 4;
constexpr double kUncutWordCost = 4.6;

std::int64_t state_key(int first, int second) { return first * (std::int64_t{1} << 32) + second; }

}  // namespace

struct MorphemeModel::Path {
  int first, second;  // the tags of the last two morphemes
  double score;
  int start, previous;  // of the last morpheme, and the path there
};

// For each position, the best path to each state.
class MorphemeModel::Lattice {
 public:
  Lattice(const MorphemeModel& model, std::size_t length) : model_(model), rows_(length + 1) {
    rows_[0].push_back({kNoTag, kStartTag, 0.0, -1, -1});
  }

  const SmallVector<Path, 8>& at(std::size_t position) const { return rows_[position]; }

  void extend(int start, int end, const Tags& tags) {
    double least = -INFINITY;
    for (const Path& path : rows_[start]) least = std::max(least, path.score - kBeam);
    for (int number = 0; number < static_cast<int>(rows_[start].size()); ++number) {
      const Path& path = rows_[start][number];
      if (path.score < least) continue;
      const std::vector<Scored>& following = model_.following(path.first, path.second);
      for (const Scored& own : tags) {
        const auto step = std::lower_bound(following.begin(), following.end(), own.tag,
                                           [](const Scored& one, int tag) { return one.tag < tag; });
        if (step == following.end() || step->tag != own.tag) continue;
        offer({path.second, own.tag, path.score + step->score + own.score, start, number}, end);
      }
    }
  }

  SmallVector<Morpheme, 4> morphemes(const Path& last) const {
    SmallVector<Morpheme, 4> found;
    int end = rows_.size() - 1;
    for (const Path* path = &last; path->start >= 0; path = &rows_[end][path->previous]) {
      found.push_back({std::exchange(end, path->start), path->second});
    }
    std::reverse(found.begin(), found.end());
    return found;
  }

 private:
  void offer(const Path& path, int end) {
    for (Path& rival : rows_[end]) {
      if (rival.first != path.first || rival.second != path.second) continue;
      if (rival.score < path.score) rival = path;
      return;
    }
    rows_[end].push_back(path);
  }

  const MorphemeModel& model_;
  std::vector<SmallVector<Path, 8>> rows_;
};

MorphemeModel::MorphemeModel(const py::buffer& table, const py::dict& facts) : table_(table) {
  using Steps = std::vector<std::pair<int, double>>;
  for (auto& [tag, name] : facts["names"].cast<std::vector<std::pair<int, Letters>>>()) {
    names_[tag] = name;
  }
  for (auto& [first, second, steps] :
       facts["transitions"].cast<std::vector<std::tuple<int, int, Steps>>>()) {
    std::sort(steps.begin(), steps.end());
    for (const auto& [tag, score] : steps) following_[state_key(first, second)].push_back({tag, score});
  }
  for (auto& [tag, by_length] :
       facts["open_tags"].cast<std::vector<std::pair<int, std::vector<double>>>>()) {
    open_tags_.push_back({tag, by_length});
  }
  inflections_ = facts["inflections"].cast<decltype(inflections_)>();
}

const std::vector<MorphemeModel::Scored>& MorphemeModel::following(int first, int second) const {
  static const std::vector<Scored> none;
  const auto found = following_.find(state_key(first, second));
  return found == following_.end() ? none : found->second;
}

MorphemeCuts MorphemeModel::cuts(LetterView word, bool guess) const {
  if (word.size() > kLongestWord) return {};
  Lattice lattice(*this, word.size());
  for (std::size_t start = 0; start <= word.size(); ++start) {
    const bool is_end = start == word.size();
    const bool is_guessed = guess && start && (start >= kShortestGuess || is_end);
    if (lattice.at(start).empty() && !is_guessed) continue;
    SmallVector<std::pair<std::size_t, PackedRow>, 8> known;
    KeyHash key(U"m");
    for (std::size_t end = start; end < word.size();) {
      const PackedRow row = table_.find(key = key + word[end++]);
      if (!row.is_found()) break;
      if (row.has_more()) known.push_back({end, row});
    }
    // A guess ends before an ending or a real stem, not at any letter that may be a link.
    const bool is_before_morpheme = !known.empty() && (word.size() - start <= kLongestEnding ||
                                                       known.back().first - start >= kShortestStem);
    if (is_guessed && (is_end || is_before_morpheme)) lattice.extend(0, start, guesses(word, start));
    for (auto& [end, row] : known) {
      Tags tags;
      while (row.has_more()) tags.push_back({row.integer(), row.real()});
      lattice.extend(start, end, tags);
    }
  }
  MorphemeCuts best;
  for (const Path& path : lattice.at(word.size())) {
    for (const Scored& last : following(path.first, path.second)) {
      if (last.tag >= 0) break;
      auto rival = std::find_if(best.begin(), best.end(),
                                [&](const MorphemeCut& cut) { return cut.tag == -last.tag; });
      if (rival != best.end() && rival->score >= path.score + last.score) continue;
      if (rival == best.end()) rival = best.emplace(rival);
      *rival = {-last.tag, path.score + last.score, lattice.morphemes(path)};
    }
  }
  std::stable_sort(best.begin(), best.end(), [](auto& a, auto& b) { return a.score > b.score; });
  return best;
}

// Each open tag is judged by the longest ending that it was seen with.
MorphemeModel::Tags MorphemeModel::guesses(LetterView word, std::size_t length) const {
  SmallVector<double, 16> by_ending;
  for (std::size_t at = 0; at < open_tags_.size(); ++at) by_ending.push_back(-INFINITY);
  for (std::size_t letters = 0; letters <= std::min(kLongestEnding, length - 1); ++letters) {
    PackedRow row = table_.find(KeyHash(U"e") + word.substr(length - letters, letters));
    while (row.has_more()) {
      const std::size_t number = row.integer();
      if (number >= by_ending.size()) fail_on_damage();
      by_ending[number] = row.real();
    }
  }
  Tags tags;
  for (std::size_t at = 0; at < open_tags_.size(); ++at) {
    const auto& [tag, by_length] = open_tags_[at];
    const double score = by_length.at(std::min(length, kLongestMorpheme)) + by_ending[at];
    if (score > -INFINITY) tags.push_back({tag, score - (length == word.size()) * kUncutWordCost});
  }
  return tags;
}

MorphemeCuts MorphemeModel::stored_cuts(LetterView word) const {
  MorphemeCuts found;
  for (PackedRow row = table_.find(KeyHash(U"w") + word); row.has_more();) {
    MorphemeCut cut{row.integer(), row.real(), {}};
    for (int count = row.integer(); count > 0; --count) {
      cut.morphemes.push_back({row.integer(), row.integer()});
    }
    if (cut.morphemes.empty()) fail_on_damage();
    found.push_back(std::move(cut));
  }
  return found;
}

Letters MorphemeModel::lemma(LetterView word, const MorphemeCut& cut, std::size_t count,
                             LetterView tag) const {
  const Letters word_class(tag.substr(0, tag.find(U'(')));
  const auto inflections = inflections_.find(word_class);
  const auto is_inflection = [&](const Morpheme& own) {
    return inflections != inflections_.end() &&
           std::count(inflections->second.begin(), inflections->second.end(), own.tag);
  };
  const Morpheme* const first = cut.morphemes.begin();
  const bool keeps_all = std::all_of(first, first + count, is_inflection);
  Letters stem;
  LetterView last;
  int last_tag = kNoTag;
  for (const Morpheme* own = first; own < first + count; ++own) {
    if (!keeps_all && is_inflection(*own)) continue;
    const int start = own == first ? 0 : own[-1].end;
    stem += std::exchange(last, word.substr(start, own->end - start));
    last_tag = own->tag;
  }
  for (PackedRow row = table_.find(KeyHash(U"s") + last); row.has_more();) {
    const bool fits = row.integer() == last_tag;
    const LetterView plain = row.letters();
    if (fits) last = plain;
  }
  stem += last;
  const KeyHash endings = KeyHash(U"l") + word_class + U' ';
  PackedRow ending = table_.find(endings + U'#' + stem);
  for (std::size_t start = 0; start < stem.size() && !ending.is_found(); ++start) {
    ending = table_.find(endings + LetterView(stem).substr(start));
  }
  if (ending.is_found()) stem += ending.letters();
  return stem;
}

}  // namespace metis::analysers
