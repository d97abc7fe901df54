// From any multipliers of the dual in dnn_bound.hpp to a linear function below the objective.
//
// Let P be the sum of the pool's cuts times their prices, so that zᵀPz ≥ 0, and N the splitting's guess at M + P.
// Entries of N that would give M = N − P the wrong sign are raised, and those of C on pairs that are never chosen are
// set to 0. Let
//
//     S = C − N + Σ (e·pᵀ + p·eᵀ) + shift · I.
//
// The shift grows until S has a Cholesky factor L, which proves zᵀSz ≥ |Lᵀz|² − error (algebra/cholesky.hpp). A
// solution z with the variables x has e·z = 0 and x_i² = x_i, and the terms of M on slacks are not negative. Therefore
//
//     zᵀCz ≥ zᵀMz − shift · zᵀIz − error + |Lᵀz|²
//          ≥ M_00 − shift − error + Σ_i x_i · (M_ii + 2·M_0i − shift + Σ_{j≠i} M_ij·x_j) + |Lᵀz|².
//
// Each slack s adds −shift · s², which is at least −shift · s times its largest value, and by its equation s is linear
// in x. The innermost sum is at least that of the cheapest partners that i may have, as in the Gilmore–Lawler bound:
// one in each group, or k − 1 if all solutions have k open variables. The last term is at least (a·z)² / |L⁻¹a|² for
// any a, and a·z is known where a is on z_0 = 1 and on one variable that is taken as decided.
//
// Paying for an infeasible dual by a limit on the primal follows Jansson, Chaykin and Keil, "Rigorous error bounds for
// the optimal value in semidefinite programming" (2007).
#pragma once

#include "algebra/cholesky.hpp"
#include "bounds/dnn/splitting.hpp"

namespace copic {

/// All its bounds leave out the problem's constant, and the rounding of its own costs.
class DnnProof {
 public:
  explicit DnnProof(Meter& meter) : meter_(meter) {}

  /// The splitting's face has last projected the costs less these multipliers.
  /// False if no factor is found; the rest then means nothing.
  bool find(const DnnProblem& problem, const Splitting& splitting, const DnnMultipliers& multipliers,
            bool has_cardinality);

  /// No solution costs less than the constant, the prices of its variables, and the curvature.
  double constant() const { return constant_; }
  const std::vector<double>& prices() const { return prices_; }
  double curvature() const { return curvature_; }
  /// For the solutions that have the variable at this place, and for those that lack it.
  std::array<double, 2> curvatures_at(int place) const;
  /// Stands for the prices, in the solutions that have it. Each of its pairs then counts in full.
  double prices_with(int place) const;

 private:
  double cheapest_partners(int place, bool has_cardinality) const;
  double pair_price(int i, int j) const { return margins_(std::max(i, j), std::min(i, j)); }
  std::vector<double> solve_for(int place) const;
  double least_square(double first, double own, std::span<const double> column, double product) const;

  Meter& meter_;
  const DnnProblem* problem_ = nullptr;
  Cholesky cholesky_;
  Matrix margins_;  // M below the diagonal, and in the first column the price of each variable without partners.
  Member ungrouped_;
  std::vector<double> first_column_;  // Of L⁻¹.
  double substitution_error_ = 0;
  double constant_ = 0;
  double curvature_ = 0;
  std::vector<double> prices_;
};

}  // namespace copic
