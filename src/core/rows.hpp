// Constraints as the solver sees them: inequalities, in whole numbers where the weights allow.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "copic/problem.hpp"
#include "core/set_system.hpp"

namespace copic {

/// The sum of the terms is at most a limit.
struct Row {
  static constexpr int shared = 2;

  /// On x, on y and on what they share; each in the order of its elements, and without zeros.
  std::array<std::vector<Term>, 3> terms{};
  /// What a solution's Sum may be.
  double allowed = 0;
  /// The same with room for rounding: no solution's sum is above this, however it is added up.
  double limit = 0;
  int constraint = 0;  ///< The problem's number for it.
  /// Whether its side's own oracle keeps it.
  bool in_oracle = false;

  /// Whether its weights and its limit are whole numbers, so that its sums are exact.
  bool is_whole() const { return limit == allowed; }
  bool is_only_on(int side) const { return terms[1 - side].empty() && terms[shared].empty(); }
  int term_count() const { return length(terms[0]) + length(terms[1]) + length(terms[shared]); }
  bool is_joint() const { return !is_only_on(0) && !is_only_on(1); }
  /// The sum of the sizes of the weights, and the largest.
  double size() const;
  double largest() const;
};
using Rows = std::vector<Row>;

/// One or two for each constraint of a valid problem, in order. Throws InputError for weights that are too large.
Rows rows_of(const Problem& problem);

/// How an error names a constraint, and how a result does.
std::string constraint_place(const Constraint& constraint, int number);
std::string constraint_name(const Problem& problem, int number);

/// The weights with their elements, as they are listed.
std::vector<Term> terms_of(const Weights& weights);

using Flags = std::span<const char>;

/// `y` may be empty if the row is on x alone.
double row_sum(const Row& row, Flags x, Flags y);
/// The first row that a pair of members breaks, or null.
const Row* broken_row(const Rows& rows, Flags x, Flags y);

/// The rows on one side alone, with their terms in the place of x's.
Rows own_rows(const Rows& rows, int side);

/// What the rows ask of y once x is chosen, with the terms in the place of x's.
class RowsOnResponse {
 public:
  explicit RowsOnResponse(const Rows& all);

  /// False if x breaks a row by itself.
  bool choose(Flags x, Meter& meter);
  /// Always the same rows in the same place.
  const Rows& rows() const { return rows_; }

 private:
  const Rows& all_;
  Rows rows_;
};

}  // namespace copic
