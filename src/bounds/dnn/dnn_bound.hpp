// The doubly non-negative (DNN) bound of one subproblem at a time, for a tied instance of any family.
//
// dnn_problem.hpp writes the subproblem as min zᵀCz, where z = (1, open elements, slacks) ≥ 0 meets equations e·z = 0.
//
// Primal. The lifted matrix Z stands for zzᵀ:
//
//     min ⟨C, Z⟩  with  Z ⪰ 0,  Z ≥ 0,  Z_00 = 1,  Z·e = 0 for each equation,
//                       Z_ii = Z_0i for each element,  Z_ij = 0 for each pair that is never chosen.
//
// Dual. Take a vector p for each equation, and a symmetric M that is not negative, but on those pairs and on the
// diagonal and first row of 1 and the elements:
//
//     max M_00  with  S = C − M + Σ (e·pᵀ + p·eᵀ) ⪰ 0,  M_ii + 2·M_0i = 0 for each element.
//
// Validity. splitting.hpp solves both roughly, in floats, and nothing rests on that. dnn_proof.hpp turns any M and p
// into a linear function below the objective: it shifts S until it has a Cholesky factor, and keeps M_ii + 2·M_0i as
// the price of element i. The family's oracle then minimises that function, and its reduced costs give `bound_if`. So
// a bound can be proven after any round.
//
// Sources. For quadratic assignment, the relaxation is that of Zhao, Karisch, Rendl and Wolkowicz (1998), with Z ≥ 0
// as in Povh and Rendl, "Copositive and semidefinite relaxations of the quadratic assignment problem" (2009).
#pragma once

#include "bounds/dnn/dnn_proof.hpp"

namespace copic {

class DnnBound {
 public:
  /// The instance and its `symmetric_costs` must outlive this.
  DnnBound(const Instance& instance, const Matrix& symmetric, Meter& meter);

  /// Whether the family is tied and counts its elements, with no more than so many.
  static bool suits(const Instance& instance, int most_elements);

  void load(Fixes fix, const WarmState* warm);
  /// A few iterations. False once the bound is above the level, or its pace would not get it there within so many more.
  /// False too if it will stay below the level, and can close no more than `precision` of the gap.
  bool advance(double level, double horizon, double precision);
  /// Whether it is so far below another bound, for its pace, that it is not worth going on.
  bool trails(double rival) const;
  /// For the best round so far.
  Bound prove();

  /// After `prove`, if that is finite: for the solutions that have an open element, or lack it.
  Bound bound_if(int element, Fix fix);
  /// Null unless there has been a round.
  const Splitting* splitting() const { return estimates_.empty() ? nullptr : &splitting_; }
  const DnnProblem& problem() const { return *problem_; }

 private:
  Bound bound_with(double reduced_cost) const;

  const Instance& instance_;
  const Matrix& symmetric_;
  Meter& meter_;
  std::unique_ptr<Oracle> oracle_;
  std::optional<DnnProblem> problem_;
  Splitting splitting_;
  bool can_iterate_ = false;
  std::vector<double> estimates_;  // The best so far, by round.
  double ceiling_ = 0;
  Lines best_;
  std::optional<Bound> proven_;
  LinearFloor floor_;
  double least_prices_ = 0;
  const ReducedCosts* reduced_costs_ = nullptr;
};

}  // namespace copic
