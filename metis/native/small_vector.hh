// A vector that keeps its first few values inside itself. Most lists in a graph have one or two,
// and a block on the heap for each cost more than all else that was done with them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <new>
#include <utility>

namespace metis {

template <class T, std::uint32_t kInside>
class SmallVector {
 public:
  using value_type = T;

  SmallVector() {}
  SmallVector(std::initializer_list<T> values) { append(values); }
  SmallVector(const SmallVector& other) { append(other); }
  SmallVector(SmallVector&& other) noexcept { take(other); }
  SmallVector& operator=(SmallVector other) noexcept {
    release();
    take(other);
    return *this;
  }
  ~SmallVector() { release(); }

  T* begin() { return is_inside() ? reinterpret_cast<T*>(inside_) : outside_; }
  const T* begin() const { return is_inside() ? reinterpret_cast<const T*>(inside_) : outside_; }
  T* end() { return begin() + size_; }
  const T* end() const { return begin() + size_; }
  T& operator[](std::size_t at) { return begin()[at]; }
  const T& operator[](std::size_t at) const { return begin()[at]; }
  T& back() { return end()[-1]; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  void reserve(std::size_t capacity) {
    if (capacity <= capacity_) return;
    T* block = std::allocator<T>().allocate(capacity);
    std::uninitialized_move(begin(), end(), block);
    const std::uint32_t size = size_;
    release();
    outside_ = block, size_ = size, capacity_ = static_cast<std::uint32_t>(capacity);
  }
  void push_back(T value) {
    if (size_ == capacity_) reserve(2 * capacity_);
    new (end()) T(std::move(value));
    ++size_;
  }
  template <class... Fields>
  void emplace_back(Fields&&... fields) {
    push_back(T(std::forward<Fields>(fields)...));
  }
  template <class Values>
  void append(const Values& values) {
    for (const auto& value : values) push_back(value);
  }
  void clear() {
    std::destroy(begin(), end());
    size_ = 0;
  }

 private:
  bool is_inside() const { return capacity_ == kInside; }

  void release() {
    clear();
    if (!is_inside()) std::allocator<T>().deallocate(outside_, capacity_);
    capacity_ = kInside;
  }

  void take(SmallVector& other) {
    size_ = other.size_, capacity_ = other.capacity_;
    if (is_inside()) {
      std::uninitialized_move(other.begin(), other.end(), begin());
      other.clear();
    } else {
      outside_ = other.outside_;
      other.size_ = 0, other.capacity_ = kInside;
    }
  }

  std::uint32_t size_ = 0, capacity_ = kInside;
  union {
    T* outside_;
    alignas(T) unsigned char inside_[kInside * sizeof(T)];
  };
};

}  // namespace metis
