#pragma once

#include <cstdint>
#include <vector>

#include "bounds/assignment_costs.hpp"
#include "kernels/rlt_kernels.hpp"

namespace copic {

/// What is left of a quadratic assignment problem once some cells are chosen, in scaled integers that are rounded down.
/// Moving costs between cells and pairs keeps every assignment's total, so a child starts from its parent's duals.
class RltNode {
 public:
  /// The finest scale that holds costs of this size. A cost up to `headroom` times larger still fits, and one beyond
  /// that is lowered, which is valid.
  static double scale_for(double largest) { return std::exp2(largest > 0 ? 19 - std::ilogb(largest) : 0); }
  static constexpr double headroom = 16;

  /// No cost is below 0 by more than the scale holds.
  void load(AssignmentCosts& costs, double new_scale, Meter& meter);
  /// `parent` with the cell chosen. The parent's duals are absorbed.
  void descend(const RltNode& parent, int row, int column);

  int size() const { return length(rows); }
  /// The steps of one pass over the pairs.
  std::int64_t pass_steps() const { return std::int64_t{size()} * size() * (size() + 4) * width_ / 4 + 100; }
  kernels::RltView view();

  std::vector<int> rows;  ///< Those that are left, by their original numbers.
  std::vector<int> columns;
  /// scale · (objective − offset − base) is at least the constant plus the total.
  double constant = 0;
  double scale = 1;
  double base = 0;

 private:
  void resize(int n);
  std::size_t pair_at(int i, int j, int l) const { return ((std::size_t{1} * i * size() + j) * size() + l) * width_; }

  int width_ = 0;
  std::vector<std::int32_t> single_;
  std::vector<std::int32_t> pair_;
  std::vector<std::int32_t> duals_;
  std::vector<std::int32_t> scratch_;
};

}  // namespace copic
