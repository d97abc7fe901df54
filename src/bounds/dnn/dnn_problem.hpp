// A subproblem as a quadratic form zᵀ·cost·z. The vector z holds 1, the open variables, and a slack for each of the
// longest inequalities; so it is not negative, and these rows and all equations read Σ weight · z = 0. The other
// inequalities only enter through the pool of products (product_pool.hpp).
#pragma once

#include "bounds/dnn/lifted_model.hpp"

namespace copic {

/// Σ weight · z, by places.
using PlaceForm = std::vector<Term>;

struct DnnProblem {
  /// Probes each open variable: one that the rows leave no solution with is ruled out, and so is each pair of which one
  /// pushes the other out.
  DnnProblem(const LiftedModel& model, Fixes given, Meter& meter);

  int size() const { return 1 + length(open) + length(slacks); }
  /// The places of z that hold 0 or 1.
  int binaries() const { return 1 + length(open); }

  std::vector<Fix> fix;  ///< With what probing has found.
  Member chosen;
  Member open;
  std::vector<int> place_of;       ///< For each open variable.
  std::vector<int> slacks;         ///< Names that are mostly the same in neighbouring subproblems.
  std::vector<double> slack_tops;  ///< No slack is larger.
  double constant = 0;             ///< With the offset; infinity if there is no solution, and then the rest is not set.
  Matrix cost;                     ///< Of the binaries. Infinity for a pair that is never chosen.
  std::vector<PlaceForm> equations;  ///< Those of the slacks come last, in their order, and end with them.
  /// All rows that can bind, on the places of the open variables.
  std::vector<LiftedRow> rows;
  /// Disjoint sets of places, of which each has exactly one chosen.
  std::vector<Member> groups;
  int most_to_come = 0;    ///< No solution has more open variables.
  double largest_sum = 0;  ///< Of z.

 private:
  bool probe(const LiftedModel& model, std::vector<Member>& conflicts, Meter& meter);
  void load_costs(const LiftedModel& model, const std::vector<Member>& conflicts, Meter& meter);
  void add_row(const LiftedRow& row);
  void find_groups();
  void add_equations();
  void add_slack(const LiftedRow& row, double sign);
};

}  // namespace copic
