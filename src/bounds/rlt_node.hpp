// The level-1 RLT bound for quadratic assignment. A cell a = (i, k) puts item i in place k, and costs c_a; two cells in
// different rows and columns cost d_ab together.
//
// Primal. x is doubly stochastic, and y_ab = y_ba ≥ 0 stands for x_a·x_b:
//
//     min Σ c_a·x_a + Σ_{a<b} d_ab·y_ab  with  Σ_b y_ab = x_a  over the cells b of any row or column that a is not in.
//
// Dual. Those equations have multipliers r_aj for row j and s_al for column l. With b = (j, l) they leave
//
//     c′_a = c_a + Σ_j r_aj + Σ_l s_al,    d′_ab = d_ab − r_aj − s_al − r_bi − s_bk,
//
// and the dual asks for d′ ≥ 0 and the highest linear assignment of c′.
//
// Validity. With any multipliers, every assignment costs the same in c′ and d′ as in c and d, since a chosen cell has
// one partner in each other row and column. So twice its cost is Σ_a (2·c′_a + Σ_b d′_ab) over its cells. The inner sum
// is an assignment too, and at least the sum of its row minima and of the column minima that they leave. That gives
// each cell a price (kernels/rlt_kernels.hpp), and the cheapest assignment of the prices is twice a bound; d′ need not
// be non-negative. No rounding is counted: costs are scaled by a power of two and rounded down once, the rest is in
// integers, and a cost that grows too large is only ever lowered.
//
// Sources. Adams and Johnson, "Improved linear programming-based lower bounds for the quadratic assignment problem"
// (1994); Hahn and Grant, "Lower bounds for the quadratic assignment problem based upon a dual formulation" (1998).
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
