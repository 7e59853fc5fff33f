#include "packed_table.hh"

#include <unordered_map>
#include <vector>

namespace metis::analysers {
namespace {

constexpr std::size_t kHeaderSlots = 2;

Letters cells_of(py::handle values) {
  Letters cells;
  for (const py::handle value : values) {
    if (PyUnicode_Check(value.ptr())) {
      const Letters letters = letters_of(value);
      cells += static_cast<char32_t>(letters.size());
      cells += letters;
    } else if (PyFloat_Check(value.ptr())) {
      const float real = value.cast<float>();
      char32_t cell;
      std::memcpy(&cell, &real, sizeof cell);
      cells += cell;
    } else {
      cells += static_cast<char32_t>(value.cast<std::int32_t>());
    }
  }
  return cells;
}

using Places = std::vector<std::pair<KeyHash, std::uint64_t>>;

py::bytes packed(const Places& places, LetterView cells) {
  if (cells.size() > PackedTable::kPlaceMask) throw py::value_error("too much for a packed table");
  const std::uint64_t count = places.size() * 8 / 5 + 1;
  std::vector<std::uint64_t> slots(kHeaderSlots + count);
  slots[0] = PackedTable::kMagic, slots[1] = count;
  for (const auto& [key, place] : places) {
    std::uint64_t at = PackedTable::first_slot(key, count);
    while (slots[kHeaderSlots + at]) at = (at + 1) % count;
    slots[kHeaderSlots + at] = PackedTable::mark(key) | place;
  }
  std::string bytes(reinterpret_cast<const char*>(slots.data()), slots.size() * sizeof slots[0]);
  return bytes.append(reinterpret_cast<const char*>(cells.data()), cells.size() * sizeof cells[0]);
}

py::bytes pack_table(const py::iterable& rows) {
  Letters cells(1, 0);  // no row is at 0, so that no slot in use is 0
  std::unordered_map<Letters, std::uint64_t> place_of;  // equal rows are stored once
  Places places;
  for (const py::handle row : rows) {
    const auto [known, is_new] = place_of.emplace(cells_of(field_of(row, 1)), cells.size());
    if (is_new) (cells += static_cast<char32_t>(known->first.size())) += known->first;
    places.emplace_back(KeyHash(letters_of(field_of(row, 0))), known->second);
  }
  return packed(places, cells);
}

py::bytes pack_keys(const py::iterable& keys) {
  Places places;
  for (const py::handle key : keys) places.emplace_back(KeyHash(letters_of(key)), 1);
  return packed(places, Letters(2, 0));
}

py::list completions(const PackedTable& table, py::handle start, const py::iterable& endings) {
  const KeyHash key(letters_of(start));
  py::list found;
  for (const py::handle ending : endings) {
    if (table.find(key + letters_of(ending)).is_found()) found.append(ending);
  }
  return found;
}

}  // namespace

PackedTable::PackedTable(const py::buffer& buffer) : view_(buffer.request()) {
  const auto* header = static_cast<const std::uint64_t*>(view_.ptr);
  const std::uint64_t bytes = view_.size * view_.itemsize, room = bytes / sizeof *header;
  if (!PyBuffer_IsContiguous(view_.view(), 'C') || room < kHeaderSlots ||
      reinterpret_cast<std::uintptr_t>(header) % alignof(std::uint64_t) || header[0] != kMagic ||
      header[1] > room - kHeaderSlots) {
    fail_on_damage();
  }
  slot_count_ = header[1];
  slots_ = header + kHeaderSlots;
  cells_ = reinterpret_cast<const char32_t*>(slots_ + slot_count_);
  cell_count_ = (bytes - (kHeaderSlots + slot_count_) * sizeof *header) / sizeof *cells_;
}

void bind_packed_table(py::module_& module) {
  module.def("pack_table", &pack_table).def("pack_keys", &pack_keys);
  py::class_<PackedTable>(module, "PackedTable")
      .def(py::init<const py::buffer&>())
      .def("__contains__", [](const PackedTable& table, py::handle key) {
        return table.find(KeyHash(letters_of(key))).is_found();
      })
      .def("completions", &completions);
  py::class_<HeadwordIndex>(module, "HeadwordIndex")
      .def(py::init<const py::buffer&, const py::buffer&>())
      .def("lists",
           [](const HeadwordIndex& index, py::handle key, HeadwordIndex::Kinds kinds) -> bool {
             return index.listed(KeyHash(letters_of(key))) & kinds;
           })
      .def("has", [](const HeadwordIndex& index, py::handle key, HeadwordIndex::Kinds kinds) {
        return index.has(KeyHash(letters_of(key)), kinds);
      });
}

}  // namespace metis::analysers
