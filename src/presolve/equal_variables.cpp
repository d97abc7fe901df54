// Variables that rows hold equal, or opposite, become one.
#include <fmt/format.h>

#include "presolve/flat_problem.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {
namespace {

/// Merging may cost the problem its two sides or its families, which is worth it once this share of the variables goes.
constexpr double share_worth_any_structure = 0.25;

/// Whether a row on two variables holds them opposite, or equal; empty if it does neither.
std::optional<bool> holds_opposite(const Range& row) {
  const auto allows = [&](double sum) { return sum >= row.lower && sum <= row.upper; };
  const double a = row.terms[0].weight;
  const double b = row.terms[1].weight;
  if (!allows(a) && !allows(b)) return false;
  if (!allows(0) && !allows(a + b)) return true;
  return std::nullopt;
}

bool is_in_a_count(const FlatProblem& flat, int variable) {
  return std::ranges::any_of(flat.column(variable), [&](const RowColumns::Cell& cell) {
    const Range& row = flat.rows()[cell.row];
    return length(row.terms) > 2 && row.lower == row.upper;
  });
}

}  // namespace

std::optional<Rewrite> merge_equal_variables(RuleInput& input) {
  const auto is_pair_but_no_conflict = [](const Row& row) { return row.term_count() == 2 && row.allowed <= 0; };
  std::vector<Probed::Tie> ties = input.probed().ties;
  if ((ties.empty() && std::ranges::none_of(input.instance.rows(), is_pair_but_no_conflict)) || !input.flat())
    return std::nullopt;
  const FlatProblem& flat = *input.flat();
  for (const Range& row : flat.rows()) {
    if (const auto opposite = length(row.terms) == 2 ? holds_opposite(row) : std::nullopt)
      ties.push_back({row.terms[0].element, row.terms[1].element, *opposite});
  }
  // Item 2v stands for v, and 2v + 1 for its opposite. A contradiction stays in its rows.
  DisjointSets same(2 * flat.size());
  for (const auto [u, v, opposite] : ties) {
    if (same.together(2 * u, 2 * v + !opposite)) continue;
    same.join(2 * u, 2 * v + opposite);
    same.join(2 * u + 1, 2 * v + !opposite);
  }
  std::vector<int> rank(flat.size());
  for (int v = 0; v < flat.size(); ++v)
    rank[v] = flat.fix(v) != Fix::open || flat.must_stay(v) ? 0 : is_in_a_count(flat, v) ? 1 : 2;
  std::vector<int> order = indices(flat.size());
  std::ranges::stable_sort(order, {}, [&](int v) { return rank[v]; });
  std::vector<std::optional<Definition>> of_class(2 * flat.size());
  std::vector<std::optional<Definition>> definitions(flat.size());
  std::vector<int> merged;
  for (const int v : order) {
    if (const auto& known = of_class[same.find(2 * v)]; !known) {
      for (const bool negated : {false, true}) of_class[same.find(2 * v + negated)] = Definition::literal(v, negated);
    } else if (rank[v] > 0) {
      definitions[v] = known;
      merged.push_back(v);
    }
  }
  if (length(merged) < share_worth_any_structure * flat.size()) {
    for (const int v : merged) {
      if (!input.instance.tied() || rank[v] == 1) definitions[v].reset();
    }
    std::erase_if(merged, [&](int v) { return !definitions[v]; });
  }
  if (merged.empty()) return std::nullopt;
  const Definition first = *definitions[merged[0]];
  return flat.rewrite(
      {.objective = flat.objective(input.meter),
       .rows = flat.rows(),
       .definitions = std::move(definitions),
       .found = fmt::format("{} equal or opposite to another, such as {} = {}{}", how_many(merged.size(), "variable"),
                            flat.name(merged[0]), first.table[0] ? "1 − " : "", flat.name(first.u))},
      input.meter);
}

}  // namespace copic
