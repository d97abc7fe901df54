// The doubly non-negative (DNN) bound of one subproblem at a time, for any families and rows.
//
// dnn_problem.hpp writes the subproblem as min zᵀCz, where z = (1, open variables, slacks) ≥ 0 meets equations e·z = 0.
//
// Primal. The lifted matrix Z stands for zzᵀ:
//
//     min ⟨C, Z⟩  with  Z ⪰ 0,  Z ≥ 0,  Z_00 = 1,  Z·e = 0 for each equation,
//                       Z_ii = Z_0i for each variable,  Z_ij = 0 for each pair that is never chosen,
//                       ⟨A, Z⟩ ≥ 0 for each cut of the pool (product_pool.hpp).
//
// Dual. Take a vector p for each equation, a price μ ≥ 0 for each cut, and a symmetric M that is not negative, but on
// those pairs and on the diagonal and first row of 1 and the variables:
//
//     max M_00  with  S = C − M − Σ μ·A + Σ (e·pᵀ + p·eᵀ) ⪰ 0,  M_ii + 2·M_0i = 0 for each variable.
//
// Validity. splitting.hpp solves both roughly, in floats, and nothing rests on that. dnn_proof.hpp turns any M, μ and p
// into a linear function below the objective: it shifts S until it has a Cholesky factor, and keeps M_ii + 2·M_0i as
// the price of variable i. The families' oracles then minimise that function, and their reduced costs give
// `bounds_if`. So a bound can be proven after any round.
//
// Sources. For quadratic assignment, the relaxation is that of Zhao, Karisch, Rendl and Wolkowicz (1998), with Z ≥ 0
// as in Povh and Rendl, "Copositive and semidefinite relaxations of the quadratic assignment problem" (2009).
#pragma once

#include "bounds/dnn/dnn_proof.hpp"
#include "core/run.hpp"

namespace copic {

class DnnBound {
 public:
  /// The model must outlive this. The run, if there is one, lends its incumbent as a place to go on from.
  DnnBound(const LiftedModel& model, const Run* run, Meter& meter);

  /// The fixings are of the model's variables.
  void load(Fixes fix, const WarmState* warm);
  /// A few iterations. False once the bound is above the level, or its pace would not get it there within so many more.
  /// False too if it will stay below the level, and can close no more than `precision` of the gap.
  bool advance(double level, double horizon, double precision);
  /// Exchanges idle cuts for violated ones. False if there are none.
  bool separate();
  /// About the relaxation's value with the cuts that it has.
  double lagrangian() const { return lagrangian_; }
  /// About what `prove` would give.
  double estimate() const { return best_estimate_; }
  /// Whether it is so far below another bound, for its pace, that it is not worth going on.
  bool trails(double rival) const;
  /// For the best round so far.
  Bound prove();

  /// After `prove`, if that is finite: for the solutions that have the variable at this place, and those that lack it.
  std::array<Bound, 2> bounds_if(int place);
  bool is_warm() const { return can_iterate_ && splitting_.is_warm(); }
  /// Null unless there has been a round.
  const Splitting* splitting() const { return estimates_.empty() ? nullptr : &splitting_; }
  const DnnProblem& problem() const { return *problem_; }

 private:
  /// The least that the members of both families cost, rounded down.
  double minimize(const std::vector<double>& prices);
  /// False if the floats have overflowed.
  bool take_round();
  void balance(double doubt, double longest_lag);
  void sharpen(float factor);
  bool move_to_incumbent();
  Bound bound_with(double prices, double curvature) const;

  const LiftedModel& model_;
  const Run* run_;
  Meter& meter_;
  std::vector<std::unique_ptr<Oracle>> oracles_;
  bool has_cardinality_ = true;
  std::optional<DnnProblem> problem_;
  Splitting splitting_;
  bool can_iterate_ = false;
  std::vector<double> estimates_;  // By round, the best since `fresh_from_`.
  double best_estimate_ = 0;
  int fresh_from_ = 0;                 // The round after the last cuts, or the last move.
  double tried_incumbent_ = infinity;  // Its value.
  double lagrangian_ = 0;
  DnnMultipliers best_;
  std::optional<Bound> proven_;
  DnnProof proof_;
  double least_prices_ = 0;
  std::vector<const ReducedCosts*> reduced_costs_;  // For each side, if there is a proof.
};

}  // namespace copic
