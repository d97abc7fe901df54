#pragma once

#include <span>
#include <vector>

#include "copic/family.hpp"
#include "tools/meter.hpp"

namespace copic {

/// Jonker and Volgenant's shortest augmenting paths, O(rows² · columns), with a reusable workspace.
class LinearAssignment {
 public:
  /// Gives each row its own column at least cost. `cost` is stored by rows, rows ≤ columns, and infinity forbids a
  /// cell. False if there is no assignment.
  bool solve(const double* cost, int rows, int columns, Meter& meter);

  int column_of(int row) const { return column_of_[row]; }
  /// After a successful `solve` with the same costs: a value that no assignment is below in exact arithmetic.
  /// Lowers the prices where rounding has left them too high.
  double prove(const double* cost, Meter& meter);
  /// Optimal duals: no cell costs less than its row's price plus its column's. For costs that round, only after
  /// `prove`.
  double row_price(int row) const { return row_price_[row]; }
  double column_price(int column) const { return column_price_[column]; }

 private:
  bool augment(const double* cost, int start, int columns, Meter& meter);

  std::vector<int> column_of_;
  std::vector<int> row_of_;
  std::vector<int> reached_from_;
  std::vector<int> pending_;
  std::vector<double> row_price_;
  std::vector<double> column_price_;
  std::vector<double> distance_;
};

}  // namespace copic
