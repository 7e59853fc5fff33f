// Arrays that Python owns, and the small vectors that a memory's networks are made of.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "bindings.hh"

namespace metis::memory {

// A contiguous buffer, which is kept alive for as long as this is.
template <typename T>
class Array {
 public:
  Array(const py::dict& arrays, const char* name) : info_(py::buffer(arrays[name]).request()) {
    if (info_.itemsize != sizeof(T) || !PyBuffer_IsContiguous(info_.view(), 'C')) {
      throw std::invalid_argument(std::string("the array ") + name + " has another layout");
    }
  }
  const T* begin() const { return static_cast<const T*>(info_.ptr); }
  const T* end() const { return begin() + size(); }
  int size() const { return static_cast<int>(info_.size); }
  const T& operator[](std::size_t at) const { return begin()[at]; }

 private:
  py::buffer_info info_;
};

// Each key's place in a sorted array, or -1. All searches take each step together, so that they wait
// for memory at the same time.
template <typename T>
std::vector<int> places_of(const std::vector<T>& keys, const Array<T>& sorted) {
  std::vector<int> places(keys.size(), 0);
  for (int left = sorted.size(); left > 1; left -= left / 2) {
    for (std::size_t at = 0; at < keys.size(); ++at) {
      places[at] += left / 2 * (sorted[places[at] + left / 2] <= keys[at]);
    }
  }
  for (std::size_t at = 0; at < keys.size(); ++at) {
    if (!sorted.size() || sorted[places[at]] != keys[at]) places[at] = -1;
  }
  return places;
}

// Runs `work` with the processor's wide vectors if it has them. The results are the same.
// All that it calls is inlined, so keep it small, or the compiler takes very long.
#if defined(__x86_64__)
template <typename Work>
__attribute__((target("avx2"), flatten)) auto with_avx2(Work work) {
  return work();
}
template <typename Work>
auto vectorized(Work work) {
  return __builtin_cpu_supports("avx2") ? with_avx2(work) : work();
}
#else
template <typename Work>
auto vectorized(Work work) {
  return work();
}
#endif

// Bits of a corpus's flags, as metis/memory/flags.py has them.
enum WordFlag { kMarker = 1, kCloser = 2, kVariable = 4, kPunctuation = 16 };

constexpr float kLog10OfE = 0.4342945f;

template <int N>
struct Vector {
  float values[N] = {};

  Vector& operator+=(const Vector& other) {
    for (int i = 0; i < N; ++i) values[i] += other.values[i];
    return *this;
  }
  void add(float times, const Vector& other) {
    for (int i = 0; i < N; ++i) values[i] += times * other.values[i];
  }
  void rectify() {
    for (float& value : values) value = value > 0 ? value : 0;
  }
  // The gradient before `rectify`, from the one after it.
  void keep_active(const Vector& rectified) {
    for (int i = 0; i < N; ++i) values[i] = rectified.values[i] > 0 ? values[i] : 0;
  }
  float dot(const Vector& other) const {
    float lanes[8] = {};  // separate sums, so that the compiler may do them at once
    for (int i = 0; i < N; i += 8) {
      for (int lane = 0; lane < 8; ++lane) lanes[lane] += values[i + lane] * other.values[i + lane];
    }
    return lanes[0] + lanes[4] + (lanes[1] + lanes[5]) + (lanes[2] + lanes[6] + (lanes[3] + lanes[7]));
  }
};

// The same numbers on every platform (SplitMix64).
class Random {
 public:
  std::uint32_t next() {
    std::uint64_t value = state_ += 0x9E3779B97F4A7C15ULL;
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL;
    return ((value ^ (value >> 27)) * 0x94D049BB133111EBULL) >> 32;
  }
  int below(int limit) { return static_cast<int>(std::uint64_t{next()} * limit >> 32); }
  float share() { return (next() >> 8) * 0x1p-24f; }
  void shuffle(std::vector<int>& items) {
    for (int at = items.size(); at > 1; --at) std::swap(items[at - 1], items[below(at)]);
  }

 private:
  std::uint64_t state_ = 0;
};

// Rows of parameters in training: AdaGrad, with one sum of squares for each row.
template <int N>
class LearnedRows {
 public:
  // `caution` is the sum of squares that a row starts with, so that rare ones move little.
  LearnedRows(int count, float rate, float caution)
      : rows(count), rate_(rate), squares_(count, caution) {}

  void scatter(int begin, int end, float width, Random& random) {
    for (int row = begin; row < end; ++row) {
      for (float& value : rows[row].values) value = width * (2 * random.share() - 1);
    }
  }
  // `square` is the gradient's mean square.
  void step(int row, const Vector<N>& gradient, float square, float times = 1) {
    squares_[row] += times * times * square;
    rows[row].add(times * pace * rate_ / std::sqrt(squares_[row]), gradient);
  }
  py::bytes bytes(int count) const {
    return {reinterpret_cast<const char*>(rows.data()), count * sizeof(Vector<N>)};
  }

  std::vector<Vector<N>> rows;
  float pace = 1;

 private:
  float rate_;
  std::vector<float> squares_;
};

template <int N>
float mean_square(const Vector<N>& vector) {
  return vector.dot(vector) / N;
}

// What the networks know of a source word, as numbers into a memory's list of clues.
enum Clue { kKeyClue, kLemmaClue, kFormClue, kClassClue, kDraftClue, kClues };
using Clues = std::array<int, kClues>;
constexpr int kNoClue = -1;
constexpr Clues kOutside = {kNoClue, kNoClue, kNoClue, 0, kNoClue};  // beyond the sentence

// A clue has `slots` rows in a network. Calls `use` with those of one slot for one word.
template <typename Use>
void for_clue_rows(const std::vector<Clues>& words, int at, int slots, int slot, Use use) {
  const bool is_inside = at >= 0 && at < static_cast<int>(words.size());
  for (int clue : is_inside ? words[at] : kOutside) {
    if (clue != kNoClue) use(clue * slots + slot);
  }
}

// A sentence's clues with some left out, so that a network learns to do without them.
inline std::vector<Clues> thinned_clues(const Array<int>& clues, int start, int end, float share,
                                        Random& random) {
  std::vector<Clues> words(end - start);
  for (int at = start; at < end; ++at) {
    for (int kind = 0; kind < kClues; ++kind) {
      const bool is_kept = kind == kClassClue || random.share() >= share;
      words[at - start][kind] = is_kept ? clues[at * kClues + kind] : kNoClue;
    }
  }
  return words;
}

}  // namespace metis::memory
