// What the rows and the objective of a model say about the values of its variables.
#pragma once

#include <cmath>
#include <vector>

#include "core/numbers.hpp"
#include "core/set_system.hpp"
#include "io/mip/mip_model.hpp"

namespace copic {

/// MIP solvers take a bound this near to an integer for that integer.
inline constexpr double bound_noise = 1e-6;

/// a / b, as an integer if only the rounding of decimals keeps it from being one.
inline double quotient(double a, double b) {
  const double ratio = a / b;
  const double whole = std::nearbyint(ratio);
  return std::abs(a) <= largest_exact_sum && std::abs(ratio - whole) <= 0x1p-51 * std::abs(ratio) ? whole : ratio;
}

/// The rows with each variable once and the fixed ones moved into the limits, also by variable.
struct MipMatrix {
  struct Line {
    std::vector<Term> terms;  ///< In the order of the variables.
    double lower;
    double upper;

    /// Of the inequality "sign · sum ≤ limit".
    double limit(double sign) const { return sign > 0 ? upper : -lower; }
  };

  explicit MipMatrix(const MipModel& model);

  std::vector<Line> rows;
  std::vector<std::vector<Term>> columns;  ///< A term's element is its row.
};

/// Narrows the bounds of continuous variables, and of integers with very wide ones. Each choice of the integers that
/// has a solution keeps a best one.
void narrow_bounds(MipModel& model);

/// Sets `is_whole`, so that each choice of the integers that has a solution keeps a best one.
void find_whole_variables(MipModel& model);

}  // namespace copic
