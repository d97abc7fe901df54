// Rows that another implies are dropped, and weights that are larger than they need be are lowered (Savelsbergh, 1994).
// Every solution is kept, in any family.
#include <cmath>
#include <unordered_map>

#include "presolve/flat_problem.hpp"

namespace copic {
namespace {

Constraint as_constraint(const Range& range, int m) {
  Constraint row{.min = range.lower, .max = range.upper};
  for (const auto [v, weight] : range.terms) {
    (v < m ? row.x : row.y).elements.push_back(v < m ? v : v - m);
    (v < m ? row.x : row.y).values.push_back(weight);
  }
  return row;
}

/// No weight needs to be larger than the most by which the row can be broken.
bool tighten(Range& row) {
  const double excess = row.most() - row.upper;
  bool changed = false;
  for (Term& term : row.terms) {
    if (excess <= 0 || std::abs(term.weight) <= excess) continue;
    if (term.weight > 0) row.upper -= term.weight - excess;
    term.weight = std::copysign(excess, term.weight);
    changed = true;
  }
  return changed;
}

/// a·x = b·x + (a − b)·x, so b·x ≤ β implies a·x ≤ α if β and the positive parts of a − b add up to at most α.
bool implies(const Range& b, double least_of_b, const Range& a) {
  double most = b.upper - least_of_b;
  for (const auto [v, weight] : a.terms) {
    const auto place = std::ranges::lower_bound(b.terms, v, {}, &Term::element);
    const double other = place != b.terms.end() && place->element == v ? place->weight : 0;
    most += std::max(weight - other, 0.0) + std::min(other, 0.0);
  }
  return most <= a.upper;
}

/// Looks among the longer rows, and at the last one with the same variables.
std::vector<char> implied_rows(const std::vector<std::optional<Range>>& rows, const Instance& instance, Meter& meter) {
  std::vector<int> order = indices(length(rows));
  std::erase_if(order, [&](int r) { return !rows[r] || rows[r]->terms.empty(); });
  std::ranges::stable_sort(order, {}, [&](int r) { return -length(rows[r]->terms); });
  std::vector<char> is_implied(rows.size());
  std::vector<double> least(rows.size());
  std::vector<std::vector<int>> kept_with(instance.columns().variables());
  std::unordered_map<std::uint64_t, int> alike;
  alike.reserve(order.size());
  double steps = steps_on_rows(instance);
  for (const int r : order) {
    const Range& row = *rows[r];
    meter.tick(100 + 10 * length(row.terms));
    least[r] = row.least();
    std::uint64_t hash = 0;
    for (const auto [v, weight] : row.terms)
      hash = (std::rotl(hash, 23) + 2 * v + (weight < 0) + 1) * 0x9e3779b97f4a7c15;
    if (const auto [place, is_new] = alike.try_emplace(hash, r); !is_new) {
      const int other = place->second;
      is_implied[r] = implies(*rows[other], least[other], row);
      if (!is_implied[r] && implies(row, least[r], *rows[other])) is_implied[std::exchange(place->second, r)] = 1;
    }
    const int rarest =
        std::ranges::min(row.terms, {}, [&](const Term& term) { return kept_with[term.element].size(); }).element;
    for (const int other : kept_with[rarest]) {
      if (is_implied[r] || steps < 0 || length(rows[other]->terms) <= length(row.terms)) break;
      steps -= 10.0 * length(row.terms);
      is_implied[r] = implies(*rows[other], least[other], row);
    }
    if (is_implied[r] || length(row.terms) < 3) continue;
    for (const Term& term : row.terms) kept_with[term.element].push_back(r);
  }
  return is_implied;
}

}  // namespace

std::optional<Rewrite> reduce_rows(RuleInput& input) {
  const Rows& rows = input.instance.rows();
  const int m = input.instance.x().size();
  std::vector<std::optional<Range>> ranges;
  std::vector<char> is_changed(input.problem.constraints.size());
  int tightened = 0;
  for (const Row& row : rows) {
    input.meter.tick(50 + 5 * row.term_count());
    const Constraint& given = input.problem.constraints[row.constraint];
    std::optional<Range>& range = ranges.emplace_back(as_range(row, m));
    // The halves of an equation are worth more together.
    if (!range || (std::isfinite(given.min) && std::isfinite(given.max)) || !tighten(*range)) continue;
    is_changed[row.constraint] = 1;
    ++tightened;
  }
  const std::vector<char> is_implied =
      rows.empty() ? std::vector<char>() : implied_rows(ranges, input.instance, input.meter);
  std::vector<char> is_needed(is_changed.size());
  for (int r = 0; r < length(rows); ++r) is_needed[rows[r].constraint] |= !is_implied[r];
  const auto dropped = std::ranges::count(is_needed, 0);
  if (dropped + tightened == 0) return std::nullopt;
  Problem result = input.problem;
  for (int r = 0; r < length(rows); ++r) {
    if (is_changed[rows[r].constraint]) result.constraints[rows[r].constraint] = as_constraint(*ranges[r], m);
  }
  std::vector<Constraint> kept;
  for (const int r : support(is_needed)) kept.push_back(std::move(result.constraints[r]));
  result.constraints = std::move(kept);
  return Rewrite{std::move(result), std::identity(), std::identity(),
                 dropped == 0 ? "" : how_many(dropped, "row") + " that others imply"};
}

}  // namespace copic
