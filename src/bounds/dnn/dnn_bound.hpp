// The doubly non-negative bound of one subproblem at a time, for a tied instance of any family. It can be proven after
// any round, and the family's oracle has the last word.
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
