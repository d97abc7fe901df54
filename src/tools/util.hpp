#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "tools/rounding.hpp"

namespace copic {

template <class... Functions>
struct Overloaded : Functions... {
  using Functions::operator()...;
};
template <class... Functions>
Overloaded(Functions...) -> Overloaded<Functions...>;

/// The size of a container as an int, the type of every element and node number.
template <class Container>
int length(const Container& container) {
  return static_cast<int>(std::size(container));
}

/// 0, 1, …, count − 1.
inline std::vector<int> indices(int count) {
  std::vector<int> result(count);
  std::iota(result.begin(), result.end(), 0);
  return result;
}

inline std::vector<int> sorted(std::vector<int> values) {
  if (!std::is_sorted(values.begin(), values.end())) std::sort(values.begin(), values.end());
  return values;
}

inline std::vector<char> indicator(int size, std::span<const int> chosen) {
  std::vector<char> result(size);
  for (const int e : chosen) result[e] = 1;
  return result;
}

inline std::vector<int> support(std::span<const char> flags) {
  std::vector<int> result;
  for (int e = 0; e < length(flags); ++e) {
    if (flags[e]) result.push_back(e);
  }
  return result;
}

}  // namespace copic
