#pragma once

#include <array>
#include <cstddef>
#include <utility>

/// A queue that holds at most N values, and drops the oldest to make room.
template <class T, std::size_t N> class Ring {
  static_assert(N > 0, "a Ring needs room for at least one value");

public:
  constexpr void push(T value) {
    values_[(first_ + size_) % N] = std::move(value);
    if (size_ < N)
      ++size_;
    else
      first_ = (first_ + 1) % N;
  }

  [[nodiscard]] constexpr T pop() {
    T value = std::move(values_[first_]);
    first_ = (first_ + 1) % N;
    --size_;
    return value;
  }

  constexpr std::size_t size() const { return size_; }
  [[deprecated("use size()")]] constexpr std::size_t count() const { return size_; }

private:
  std::array<T, N> values_{};
  std::size_t first_ = 0, size_ = 0;
};
