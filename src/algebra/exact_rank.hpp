#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "copic/problem.hpp"
#include "tools/meter.hpp"

namespace copic {

/// A matrix that gives its rows one at a time.
struct RowSource {
  static RowSource of(Matrix matrix);

  int rows = 0;
  int columns = 0;
  /// Fills in a stretch of the row that holds all its non-zero entries, and returns the column where it starts.
  std::function<int(int row, std::vector<double>& stretch)> fetch;
};

/// A largest independent set of rows, over the rationals; empty if that takes more than `most_steps`.
///
/// Elimination runs modulo one large prime after another. Rows that are independent modulo any prime are independent,
/// and none is missed once the primes' product exceeds Hadamard's bound on the next larger minors. For high ranks that
/// would take very long, so two primes are enough once a second has been spent.
std::optional<std::vector<int>> independent_rows(const RowSource& source, double most_steps, Meter& meter);

}  // namespace copic
