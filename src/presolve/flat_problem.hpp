// A problem as an LP file would state it: free binary variables, rows, and a polynomial to minimise. The rules that
// recover structure read this form, so that it does not matter which families and sides the problem came with.
#pragma once

#include <array>
#include <string>

#include "presolve/probing.hpp"
#include "presolve/rule.hpp"

namespace copic {

/// lower ≤ the sum ≤ upper, with whole weights in the order of their variables.
struct Range {
  std::vector<Term> terms;
  double lower = -infinity;
  double upper = infinity;

  /// The same row with the other signs.
  void negate();
  /// The least and the most that the terms can add up to.
  double least() const;
  double most() const;
  double sum(Flags values) const;
  bool has_unit_weights() const;
  bool is_positive() const { return least() == 0; }
  bool is_at_most_one() const { return upper == 1 && is_positive() && has_unit_weights(); }
};

/// The elements of y follow the `m` of x. Empty for a row that is not whole, or has shared elements.
std::optional<Range> as_range(const Row& row, int m);

/// Nothing in it is rounded: a product may be repeated, and its parts add up.
struct Polynomial {
  Accumulator offset{};
  std::vector<Accumulator> cost{};
  std::vector<Entry> products{};  ///< row < column. Infinity forbids.
};

/// A variable as a function of up to two that stay: it is `table[u + 2·v]`.
struct Definition {
  int u = -1;
  int v = -1;
  std::array<char, 4> table{};

  static Definition constant(bool value) { return {-1, -1, {value, value, value, value}}; }
  static Definition literal(int u, bool negated) { return {u, -1, {negated, !negated, negated, !negated}}; }
};

/// What a rule makes of a flat problem.
struct Reformulation {
  using Values = std::vector<char>;

  /// It may have costs for new variables, which are numbered after the old.
  Polynomial objective;
  std::vector<Range> rows;
  /// For each variable, or empty. One that depends on two others is in no row and no product.
  std::vector<std::optional<Definition>> definitions{};
  /// Families for some of the variables: a variable for each element, or -1 for one that is excluded.
  std::vector<std::pair<Family, std::vector<int>>> parts{};
  /// Changes a solution of the old problem before it is handed over, and one of the new on its way back.
  std::function<void(Values&)> on_the_way_there{};
  std::function<void(Values&)> on_the_way_back{};
  std::string found{};
};

/// The variables are the elements of x, and then those of y unless it is tied.
class FlatProblem {
 public:
  /// Empty unless the families are made of counts, Q is written out, and no limits cross. It refers to both arguments.
  static std::optional<FlatProblem> of(const Problem& problem, const Instance& instance, Meter& meter);

  int size() const { return length(fix_); }
  const Instance& instance() const { return *instance_; }
  Fix fix(int variable) const { return fix_[variable]; }
  /// Those of the families too. Rows with the same terms are merged, and variables that must be 0 left out.
  const std::vector<Range>& rows() const { return rows_; }
  /// The rows of `rows()` that hold each variable.
  std::span<const RowColumns::Cell> column(int variable) const { return columns_.of(variable); }
  /// Whether it is in a row whose weights are not whole at any scale. Such rows can only be copied.
  bool must_stay(int variable) const { return must_stay_[variable] != 0; }
  Polynomial objective(Meter& meter) const;

  std::string name(int variable) const;
  /// Such as "a + 2 b − c ≤ 4", with few terms shown.
  std::string text_of(const Range& row) const;
  /// Turns the problem's solutions into values of the variables, and outlives this.
  std::function<std::vector<char>(const Solution&)> to_values() const;

  /// One tied side. Fixed variables are dropped where they can be.
  Rewrite rewrite(Reformulation plan, Meter& meter) const;

 private:
  FlatProblem(const Problem& problem, const Instance& instance) : problem_(&problem), instance_(&instance) {}
  void merge_rows(Meter& meter);
  void define_fixed(Reformulation& plan) const;

  const Problem* problem_;
  const Instance* instance_;
  std::vector<Fix> fix_;
  std::vector<Range> rows_;
  RowColumns columns_;
  std::vector<Constraint> inexact_rows_;
  std::vector<char> must_stay_;
};

/// What a rule that recovers structure is given.
class RuleInput {
 public:
  RuleInput(const Problem& given, const Instance& prepared, Meter& clock)
      : problem(given), instance(prepared), meter(clock) {}

  /// Each is made once for all rules. Null if there is no flat form.
  const FlatProblem* flat();
  const Probed& probed();

  const Problem& problem;
  const Instance& instance;
  Meter& meter;
  /// Options::identity, if this is the original problem.
  std::function<Solution(const Solution&)> identity;

 private:
  std::optional<std::optional<FlatProblem>> flat_;
  std::optional<Probed> probed_;
};

/// "1 row", "2 rows".
std::string how_many(std::size_t count, std::string_view thing);

}  // namespace copic
