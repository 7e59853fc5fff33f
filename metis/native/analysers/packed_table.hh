// A read-only hash table for analysers that try many spellings of a word, most of them in vain.
// A key is kept as 40 bits of its hash, so that a miss reads one cache line.
//
// In the machine's byte order: a magic number and the count of slots, in 64 bits each; the slots,
// each a hash above the place of its row, or 0; the rows, each a length and 32-bit cells.
#pragma once

#include <cstring>

#include "letters.hh"

namespace metis::analysers {

// Grows letter by letter, so that a word's prefixes are hashed in one pass.
class KeyHash {
 public:
  KeyHash() = default;
  explicit KeyHash(LetterView letters) : KeyHash(KeyHash() + letters) {}

  KeyHash operator+(char32_t letter) const {
    KeyHash longer;
    longer.state_ = (state_ ^ letter) * 0x9E3779B97F4A7C15ULL;
    longer.state_ ^= longer.state_ >> 32;
    return longer;
  }
  KeyHash operator+(LetterView letters) const {
    KeyHash longer = *this;
    for (const char32_t letter : letters) longer = longer + letter;
    return longer;
  }
  std::uint64_t value() const { return state_ * 0xD6E8FEB86659FD93ULL; }

 private:
  std::uint64_t state_ = 0xCBF29CE484222325ULL;
};

[[noreturn]] inline void fail_on_damage() { throw py::value_error("a packed table is damaged"); }

// Reads a key's values in the order in which they were packed.
class PackedRow {
 public:
  PackedRow() = default;
  PackedRow(const char32_t* begin, const char32_t* end) : at_(begin), end_(end) {}

  bool is_found() const { return at_; }
  bool has_more() const { return at_ != end_; }
  std::int32_t integer() { return static_cast<std::int32_t>(*take(1)); }
  double real() {
    float value;
    std::memcpy(&value, take(1), sizeof value);
    return value;
  }
  LetterView letters() {
    const std::size_t length = *take(1);
    return {take(length), length};
  }

 private:
  const char32_t* take(std::size_t cells) {
    if (cells > static_cast<std::size_t>(end_ - at_)) fail_on_damage();
    return std::exchange(at_, at_ + cells);
  }

  const char32_t *at_ = nullptr, *end_ = nullptr;
};

class PackedTable {
 public:
  static constexpr std::uint64_t kMagic = 0x3142415454454D;  // "METTAB1"
  static constexpr int kPlaceBits = 24;
  static constexpr std::uint64_t kPlaceMask = (1 << kPlaceBits) - 1;

  explicit PackedTable(const py::buffer& buffer);

  static std::uint64_t first_slot(KeyHash key, std::uint64_t slots) {
    return (key.value() >> 32) * slots >> 32;
  }
  // The bits that choose the slot say little more, so the others are kept.
  static std::uint64_t mark(KeyHash key) { return key.value() << kPlaceBits; }

  PackedRow find(KeyHash key) const {
    std::uint64_t at = first_slot(key, slot_count_);
    for (std::uint64_t tries = 0; tries < slot_count_ && slots_[at]; ++tries) {
      if ((slots_[at] & ~kPlaceMask) == mark(key)) return row_at(slots_[at] & kPlaceMask);
      if (++at == slot_count_) at = 0;
    }
    return {};
  }

 private:
  PackedRow row_at(std::uint64_t place) const {
    if (place >= cell_count_ || cells_[place] >= cell_count_ - place) fail_on_damage();
    return {cells_ + place + 1, cells_ + place + 1 + cells_[place]};
  }

  py::buffer_info view_;  // holds the buffer's owner
  const std::uint64_t* slots_;
  const char32_t* cells_;
  std::uint64_t slot_count_, cell_count_;
};

// The headwords of single words, as the bits of `kind_bits` in metis/lookup/headword_index.py.
class HeadwordIndex {
 public:
  using Kinds = std::uint64_t;

  HeadwordIndex(const py::buffer& lexicon, const py::buffer& imported)
      : lexicon_(lexicon), imported_(imported) {}

  Kinds listed(KeyHash key) const { return kinds(lexicon_, key); }
  Kinds imported(KeyHash key) const { return kinds(imported_, key); }
  bool has(KeyHash key, Kinds wanted) const {
    return listed(key) & wanted || imported(key) & wanted;
  }

 private:
  static Kinds kinds(const PackedTable& table, KeyHash key) {
    PackedRow row = table.find(key);
    if (!row.is_found()) return 0;
    const Kinds plain = row.integer();
    return plain | static_cast<Kinds>(row.integer()) << 32;
  }

  PackedTable lexicon_, imported_;
};

}  // namespace metis::analysers
