#include "bounds/dnn/lifted_model.hpp"

#include <cmath>

#include "core/linear_system.hpp"

namespace copic {
namespace {

bool is_before(const Term& a, const Term& b) { return std::tie(a.element, a.weight) < std::tie(b.element, b.weight); }

/// Adds up the weights of a variable that occurs twice.
std::vector<Term> in_order(const LinearSystem::Terms& listed) {
  std::vector<Term> terms;
  for (const auto [column, weight] : listed) terms.push_back({column, weight});
  std::ranges::sort(terms, is_before);
  for (int k = 1; k < length(terms); ++k) {
    if (terms[k].element == terms[k - 1].element) terms[k].weight += std::exchange(terms[k - 1].weight, 0);
  }
  std::erase_if(terms, [](const Term& term) { return term.weight == 0; });
  return terms;
}

}  // namespace

void merge_parallel_rows(std::vector<LiftedRow>& rows, Meter& meter) {
  std::erase_if(rows, [](const LiftedRow& row) { return row.terms.empty(); });
  for (LiftedRow& row : rows) {
    meter.tick(100 + 5 * length(row.terms));
    if (row.terms[0].weight > 0) continue;
    for (Term& term : row.terms) term.weight = -term.weight;
    row.lower = -std::exchange(row.upper, -row.lower);
  }
  const auto precedes = [](const LiftedRow& a, const LiftedRow& b) {
    return std::ranges::lexicographical_compare(a.terms, b.terms, is_before);
  };
  std::ranges::stable_sort(rows, precedes);
  std::vector<LiftedRow> merged;
  for (LiftedRow& row : rows) {
    if (merged.empty() || precedes(merged.back(), row)) {
      merged.push_back(std::move(row));
      continue;
    }
    merged.back().lower = std::max(merged.back().lower, row.lower);
    merged.back().upper = std::min(merged.back().upper, row.upper);
    merged.back().is_whole = merged.back().is_whole && row.is_whole;
  }
  rows = std::move(merged);
}

LiftedModel::LiftedModel(Instance given, Meter& meter) : instance(std::move(given)) {
  load_costs(meter);
  rows = counts(joined(instance.x().fix, instance.y().fix));
  const int counted = length(rows);
  add_constraints();
  // Where all members have one size, the counts say as much, and the descriptions of trees and tours are long.
  for (int side = 0; side < sides(); ++side) {
    if (!system(side).cardinality()) add_description(side);
  }
  for (int r = counted; r < length(rows); ++r) rows[r].name = -r - 1;
  merge_parallel_rows(rows, meter);
  for (const LiftedRow& row : rows) {
    for (const double sign : {1, -1}) {
      const double limit = sign > 0 ? row.upper : -row.lower;
      if (limit == infinity) continue;
      Row& inequality = inequalities.emplace_back(Row{.allowed = limit, .limit = limit});
      for (const auto [variable, weight] : row.terms) inequality.terms[0].push_back({variable, sign * weight});
    }
  }
  columns.build(inequalities, size(), 0);
}

void LiftedModel::load_costs(Meter& meter) {
  const int m = instance.x().size();
  if (instance.tied()) {
    cost = expand(instance.q(), meter);
  } else {
    const Matrix across = expand(instance.q(), meter);
    cost = Matrix::zeros(size_of(instance), size_of(instance));
    for (int e = 0; e < m; ++e) {
      for (int f = 0; f < across.columns(); ++f) cost(e, m + f) = across(e, f);
    }
  }
  for (int e = 0; e < size(); ++e) {
    meter.tick(4 * e);
    cost(e, e) += e < m ? instance.x().cost[e] : instance.y().cost[e - m];
    for (int f = 0; f < e; ++f) cost(e, f) = cost(f, e) = (cost(e, f) + cost(f, e)) / 2;
  }
}

/// One on what the sides share is not linear, and is left to the tree.
void LiftedModel::add_constraints() {
  for (const Row& row : instance.rows()) {
    if (!row.terms[Row::shared].empty()) continue;
    LiftedRow& lifted = rows.emplace_back(LiftedRow{row.terms[0], -infinity, row.limit, row.is_whole()});
    for (const auto [e, weight] : row.terms[1]) lifted.terms.push_back({first(1) + e, weight});
  }
}

/// Takes the rows that need no helper variable. Those of a family have whole weights.
void LiftedModel::add_description(int side) {
  LinearSystem described;
  described.columns.resize(size());
  described.cycles_are_useless = true;
  if (!system(side).describe(described, first(side))) return;
  for (const auto& [terms, relation, limit] : described.rows) {
    if (std::ranges::any_of(terms, [&](const LinearSystem::Term& term) { return term.column >= size(); })) continue;
    rows.push_back({in_order(terms), relation == '<' ? -infinity : limit, relation == '>' ? infinity : limit});
  }
}

std::vector<Fix> LiftedModel::joined(Fixes x, Fixes y) const {
  std::vector<Fix> fix(x.begin(), x.end());
  if (!instance.tied()) fix.insert(fix.end(), y.begin(), y.end());
  return fix;
}

Member LiftedModel::joined(const Solution& solution) const {
  Member chosen = solution.x;
  for (const int e : instance.tied() ? Elements() : Elements(solution.y)) chosen.push_back(first(1) + e);
  return chosen;
}

std::vector<LiftedRow> LiftedModel::counts(Fixes fix) const {
  std::vector<LiftedRow> all;
  for (int side = 0; side < sides(); ++side) {
    for (const Count& count : system(side).counts(on(side, fix))) {
      LiftedRow& row =
          all.emplace_back(LiftedRow{{}, 1.0 * count.least, 1.0 * count.most, true, 2 * count.name + side});
      for (const int e : count.elements) row.terms.push_back({first(side) + e, 1});
      std::ranges::sort(row.terms, is_before);
    }
  }
  return all;
}

}  // namespace copic
