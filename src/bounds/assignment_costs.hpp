// The costs c and d of rlt_node.hpp, in doubles. Every step rounds down, so none is counted. An assignment has exactly
// one cell in each row and column, and one pair in any two rows or two columns, so the least of each such set of costs
// may move into the constant.
#pragma once

#include <vector>

#include "core/instance.hpp"

namespace copic {

/// What is left of a tied square assignment once some cells are chosen. An assignment of the rest costs at least the
/// offset, the constant, its cells and its unordered pairs of cells, up to the rounding of Q's entries.
struct AssignmentCosts {
  /// The cells are a partial assignment.
  AssignmentCosts(const Instance& instance, Elements chosen, Meter& meter);

  int size() const { return length(rows); }
  double& pair(int i, int k, int j, int l) {
    return pairs[((std::size_t{1} * i * size() + k) * size() + j) * size() + l];
  }

  /// Moves into the constant what two rows, two columns, a row or a column pay in any case. No cost is then negative.
  void take_out_constants(Meter& meter);

  std::vector<int> rows;  ///< Those that are left, by their original numbers.
  std::vector<int> columns;
  double constant = 0;
  std::vector<double> cells;
  std::vector<double> pairs;  ///< Each is there twice. Infinity for cells in one row or one column.
};

}  // namespace copic
