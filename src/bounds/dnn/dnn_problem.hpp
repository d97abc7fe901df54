// A subproblem of a tied instance as a quadratic form zᵀ·cost·z. The vector z holds 1, the open elements, and a slack
// for each inequality; so it is not negative, and all that the family counts is an equation Σ weight · z = 0.
#pragma once

#include "core/instance.hpp"

namespace copic {

/// (Q + Qᵀ) / 2, with the linear costs on its diagonal.
Matrix symmetric_costs(const Instance& instance, Meter& meter);

struct DnnProblem {
  DnnProblem(const Instance& instance, const Matrix& symmetric, Fixes given, Meter& meter);

  int size() const { return 1 + length(open) + length(slacks); }
  /// The places of z that hold 0 or 1.
  int binaries() const { return 1 + length(open); }

  std::vector<Fix> fix;  ///< Also rules out what may not be paired with a chosen element.
  Member chosen;
  Member open;
  std::vector<int> slacks;  ///< Names that are mostly the same in neighbouring subproblems.
  double constant = 0;      ///< With the offset; infinity if the chosen elements clash.
  Matrix cost;              ///< Of the binaries. Infinity for a pair that is never chosen.
  std::vector<std::vector<Term>> equations;
  int most_to_come = 0;
  double largest_sum = 0;  ///< Of z.

 private:
  void add_count(const Count& count);
  void add_row(const Row& row, int name);
  /// For terms that add up to at most 0.
  void add_inequality(std::vector<Term> terms, int name);

  std::vector<int> place_of_;
};

}  // namespace copic
