// An instance as the lifted relaxation reads it: binary variables, a symmetric cost for each pair of them, and rows.
// The variables are the elements of x, and then those of y unless it is tied. The rows come from the store of
// constraints and from the families' own descriptions. Any number is taken, and none has to describe a family in full.
#pragma once

#include "copic/solve.hpp"
#include "core/instance.hpp"

namespace copic {

/// lower ≤ Σ weight · x ≤ upper, in exact arithmetic. The terms are in the order of their variables.
struct LiftedRow {
  std::vector<Term> terms;
  double lower = -infinity;
  double upper = infinity;
  bool is_whole = true;
  int name = 0;  ///< Matches its slack from one subproblem to the next, for warm starts only.
};

/// Gives rows with the same terms, or their negatives, the tighter limits and the first name.
void merge_parallel_rows(std::vector<LiftedRow>& rows, Meter& meter);

class LiftedModel {
 public:
  LiftedModel(Instance given, Meter& meter);
  static int size_of(const Instance& instance) {
    return instance.x().size() + (instance.tied() ? 0 : instance.y().size());
  }

  int size() const { return cost.rows(); }
  int sides() const { return instance.tied() ? 1 : 2; }
  const SetSystem& system(int side) const { return *(side == 0 ? instance.x() : instance.y()).system; }
  int first(int side) const { return side * instance.x().size(); }
  /// The part of a list over all variables that belongs to one side.
  template <class List>
  auto on(int side, List& all) const {
    return std::span(all).subspan(first(side), system(side).size());
  }
  std::vector<Fix> joined(Fixes x, Fixes y) const;
  Member joined(const Solution& solution) const;
  /// What the families count under these fixings.
  std::vector<LiftedRow> counts(Fixes fix) const;

  Instance instance;
  Matrix cost;  ///< With the linear costs on its diagonal. Infinity for a pair that is never chosen.
  std::vector<LiftedRow> rows;
  /// The same rows for a Propagator.
  Rows inequalities;
  RowColumns columns;

 private:
  void load_costs(Meter& meter);
  void add_constraints();
  void add_description(int side);
};

}  // namespace copic
