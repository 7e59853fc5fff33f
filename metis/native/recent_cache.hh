// A cache of fixed size, by 64-bit hashes. Each key has eight places, of which the one used least
// recently gives way.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace metis {

inline std::uint64_t mix(std::uint64_t seed, std::uint64_t value) {
  seed = (seed ^ value) * 0x9E3779B97F4A7C15ULL;
  return seed ^ (seed >> 29);
}

template <class Value>
class RecentCache {
 public:
  explicit RecentCache(std::size_t entries) : sets_(entries / kWays + 1) {}

  // A copy, because `make` may call Python, where another thread may use the cache.
  template <class Make>
  Value get(std::uint64_t key, Make make) {
    Set& set = sets_[(mix(key, 0) >> 32) * sets_.size() >> 32];
    key += key == 0;  // 0 marks an empty place
    for (int way = 0; way < kWays; ++way) {
      if (set.keys[way] == key) return set.to_front(way);
    }
    Value made = make();
    set.keys.back() = key;
    std::swap(set.values.back(), made);
    return set.to_front(kWays - 1);
  }

 private:
  static constexpr int kWays = 8;
  struct Set {
    std::array<std::uint64_t, kWays> keys{};
    std::array<Value, kWays> values{};

    const Value& to_front(int way) {
      for (; way > 0; --way) {
        std::swap(keys[way], keys[way - 1]);
        std::swap(values[way], values[way - 1]);
      }
      return values[0];
    }
  };

  std::vector<Set> sets_;
};

}  // namespace metis
