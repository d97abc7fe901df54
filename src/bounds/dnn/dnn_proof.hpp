// From any multipliers M and p of the dual in dnn_bound.hpp to a linear function below the objective.
//
// Entries of M with the wrong sign are set to 0, and so are those of C on pairs that are never chosen. Let I be the
// identity on 1 and the elements, and
//
//     S = C − M + Σ (e·pᵀ + p·eᵀ) + shift · I.
//
// The shift grows until S has a Cholesky factor, which proves zᵀSz ≥ −error (algebra/cholesky.hpp). A solution z with
// the elements x has e·z = 0 and x_i² = x_i, and the terms of M on slacks are not negative. Therefore
//
//     zᵀCz ≥ zᵀMz − shift · zᵀIz − error
//          ≥ M_00 − shift − error + Σ_i x_i · (M_ii + 2·M_0i − shift + Σ_{j≠i} M_ij·x_j).
//
// The innermost sum is at least 0. If all solutions have k open elements, it is at least that of the k − 1 cheapest
// partners that i may have, as in the Gilmore–Lawler bound.
//
// Paying for an infeasible dual by a limit on the primal follows Jansson, Chaykin and Keil, "Rigorous error bounds for
// the optimal value in semidefinite programming" (2007).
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
