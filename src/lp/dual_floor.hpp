// The bound that any multipliers give for min c·x with lower ≤ Ax ≤ upper and x in [0, 1].
//
// Dual. With b_i the lower limit of row i where y_i > 0, and else its upper one, every solution has
//
//     c·x ≥ y·b + d·x,  where d = c − Aᵀy.
//
// The right side is the floor. Its least value within the fixings is the bound, and moving an open column to its other
// end raises that by |d_j|. With c = 0, a positive bound shows that there is no solution (Farkas).
//
// Validity. This holds for every y, optimal or not; a y_i whose limit is infinite is taken as 0. Each product and sum
// in y·b and d is rounded down, and x is not negative, so the computed floor lies below the exact one.
//
// Source. Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming" (2004).
#pragma once

#include "lp/lp_row.hpp"

namespace copic {

struct DualFloor {
  /// `cost` is as long as `fix`, or empty for zeros. Multipliers that are not finite give a value of −infinity.
  void compute(Costs cost, double offset, std::span<const SharedRow> rows, Costs multipliers, Fixes fix, Meter& meter);

  /// The bound if an open column is at the end that the floor does not prefer.
  double value_against(int column) const { return add_down(value, std::abs(slope[column])); }
  Fix preferred(int column) const { return slope[column] < 0 ? Fix::in : Fix::out; }

  double value = -infinity;
  std::vector<double> slope;  ///< The reduced costs.
};

}  // namespace copic
