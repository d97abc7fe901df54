// From the multipliers of a Splitting to a linear function below the objective, proven in doubles: the costs less the
// multipliers, with multiples of the equations and a small shift, have a Cholesky factor.
#pragma once

#include "bounds/dnn/splitting.hpp"

namespace copic {

/// No solution of the subproblem costs less than the constant and its elements' prices, but for the rounding of the
/// problem's own costs.
struct LinearFloor {
  double constant = 0;
  std::vector<double> prices;
};

/// `shift` is about the size of the lowest eigenvalue. The splitting's face has last projected these multipliers.
std::optional<LinearFloor> prove_floor(const DnnProblem& problem, const Splitting& splitting, const Lines& multipliers,
                                       double shift, bool has_cardinality, Meter& meter);

}  // namespace copic
