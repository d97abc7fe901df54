#pragma once

#include <memory>
#include <vector>

#include "core/set_system.hpp"

namespace copic {

/// lower ≤ Σ weight·column ≤ upper, in exact arithmetic, for every solution of the instance.
struct LpRow {
  std::vector<Term> terms;  ///< In the order of their columns, each once, and without zeros.
  double lower = -infinity;
  double upper = infinity;
  const char* source = "a row";
  bool has_table = false;  ///< One of its columns is not 0-1.

  double activity(std::span<const double> point) const {
    double sum = 0;
    for (const auto [column, weight] : terms) sum += weight * point[column];
    return sum;
  }
  double violation(std::span<const double> point) const {
    const double sum = activity(point);
    return std::max(sum - upper, lower - sum);
  }
  /// Whether it is all in integers, and so small that separators can combine them without rounding.
  bool is_small_and_whole() const;
};

/// Rows never change, so subproblems and threads share them.
using SharedRow = std::shared_ptr<const LpRow>;

/// Sorts the terms, adds up those of one column, and drops zeros. The sums must be exact.
void merge_terms(std::vector<Term>& terms);

}  // namespace copic
