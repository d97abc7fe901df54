#include "lp/formulation.hpp"

#include <cmath>
#include <numeric>

#include "lp/full_tables.hpp"
#include "tools/stoppable_sort.hpp"

namespace copic {
namespace {

void add_row(Formulation& model, LpRow row) {
  merge_terms(row.terms);
  model.rows.push_back(std::make_shared<const LpRow>(std::move(row)));
}

void add_families(Formulation& model) {
  const Instance& instance = model.instance;
  LinearSystem system;
  system.is_separated = true;
  system.columns.resize(model.elements);
  // A family that cannot describe itself only leaves the relaxation weaker.
  instance.x().system->describe(system, 0);
  if (!instance.tied()) instance.y().system->describe(system, model.y_first);
  for (const LinearSystem::Column& helper : std::span(system.columns).subspan(model.elements)) {
    model.cost.push_back(0);
    model.fix.push_back(helper.lower > 0 ? Fix::in : helper.upper < 1 ? Fix::out : Fix::open);
  }
  for (const LinearSystem::Row& given : system.rows) {
    LpRow row{{}, given.relation == '<' ? -infinity : given.limit, given.relation == '>' ? infinity : given.limit};
    for (const auto [column, weight] : given.terms) row.terms.push_back({column, weight});
    add_row(model, std::move(row));
  }
  model.acyclic = std::move(system.acyclic);
  for (const auto [first, second, column] : system.parities) model.pairs.push_back({first, second, column, true});
}

/// Each pair once, in order. Squares become linear costs.
std::vector<WantedPair> wanted_pairs(Formulation& model, const SparseCoupling& q, Meter& meter) {
  std::vector<WantedPair> all;
  for (const auto [i, j, value] : q.all()) {
    const int partner = model.y_first + j;
    if (i != partner) {
      all.push_back({std::min(i, partner), std::max(i, partner), value});
    } else if (value == infinity) {
      add_row(model, {{{i, 1}}, -infinity, 0});
    } else {
      model.cost[i] = add_down(model.cost[i], value);
    }
  }
  for (const Row& row : model.instance.rows()) {
    for (const Term& term : row.terms[Row::shared]) {
      if (model.y_first > 0) all.push_back({term.element, model.y_first + term.element, 0, true});
    }
  }
  const auto ends = [](const WantedPair& pair) { return std::pair(pair.first, pair.second); };
  stoppable_sort(all.begin(), all.end(), meter, [&](const auto& a, const auto& b) { return ends(a) < ends(b); });
  std::vector<WantedPair> merged;
  for (const WantedPair& pair : all) {
    if (merged.empty() || ends(merged.back()) != ends(pair)) {
      merged.push_back(pair);
    } else {
      merged.back().cost = add_down(merged.back().cost, pair.cost);
      merged.back().is_in_rows |= pair.is_in_rows;
    }
  }
  return merged;
}

/// Returns the column of each element that the sides share, where there is one.
std::vector<int> add_pairs(Formulation& model, const std::vector<WantedPair>& wanted, bool as_parities) {
  std::vector<int> shared = indices(model.instance.x().size());
  for (const auto [first, second, cost, is_in_rows] : wanted) {
    const bool is_forbidden = cost == infinity;
    if (is_in_rows) shared[first] = model.columns();
    if (is_forbidden) add_row(model, {{{first, 1}, {second, 1}}, -infinity, 1});
    model.pairs.push_back({first, second, model.columns(), as_parities});
    model.fix.push_back(is_forbidden ? Fix::out : Fix::open);
    model.cost.push_back(is_forbidden ? 0 : as_parities ? multiply_down(cost, -0.5) : cost);
    if (!as_parities) continue;
    for (const int end : {first, second}) model.cost[end] = add_down(model.cost[end], multiply_down(cost, 0.5));
  }
  return shared;
}

/// The two halves of a range become one row.
void add_constraints(Formulation& model, const std::vector<int>& shared) {
  const auto is_opposite = [](Term a, Term b) { return a.element == b.element && a.weight == -b.weight; };
  std::vector<LpRow> rows;
  for (const Row& given : model.instance.rows()) {
    LpRow row{{}, -infinity, given.limit};
    for (int list = 0; list < 3; ++list) {
      for (const auto [e, weight] : given.terms[list])
        row.terms.push_back({list == Row::shared ? shared[e] : list * model.y_first + e, weight});
    }
    if (!rows.empty() && rows.back().lower == -infinity && -row.upper <= rows.back().upper &&
        std::ranges::equal(rows.back().terms, row.terms, is_opposite)) {
      rows.back().lower = -row.upper;
    } else {
      rows.push_back(std::move(row));
    }
  }
  for (LpRow& row : rows) add_row(model, std::move(row));
}

/// The common divisor of the costs, with each parity written out as x + y − 2z.
double grid_of(const Formulation& model) {
  if (!model.instance.numbers().integral) return 0;
  std::vector<double> cost = model.cost;
  for (const auto [first, second, column, is_parity] : model.pairs) {
    if (!is_parity) continue;
    for (const int end : {first, second}) cost[end] += model.cost[column];
    cost[column] *= 2;
  }
  for (const Formulation::Table& table : model.tables) cost.insert(cost.end(), table.cells.begin(), table.cells.end());
  std::int64_t divisor = 0;
  for (const double value : cost) {
    if (std::abs(value) > largest_exact_sum || value != std::floor(value)) return 1;
    divisor = std::gcd(divisor, static_cast<std::int64_t>(value));
  }
  return static_cast<double>(std::max<std::int64_t>(divisor, 1));
}

void add_logic(Formulation& model, Meter& meter) {
  const auto add = [&](std::vector<Term> terms, double sign, double limit) {
    if (limit == infinity) return;
    meter.tick(100 + 10 * length(terms));
    for (Term& term : terms) term.weight *= sign;
    model.logic.push_back({{std::move(terms)}, limit, limit});
  };
  for (const SharedRow& row : model.rows) {
    add(row->terms, 1, row->upper);
    add(row->terms, -1, -row->lower);
  }
  for (const Formulation::Pair& pair : model.pairs) {
    for (const auto& facet : facets_of(pair)) {
      std::vector<Term> terms{{pair.first, facet[0]}, {pair.second, facet[1]}, {pair.column, facet[2]}};
      merge_terms(terms);
      if (terms.size() > 1) add(std::move(terms), 1, facet[3]);
    }
  }
  // Groups disagree if they differ in some label, and agree if they share one.
  for (const auto& [groups, column] : model.disagreements) {
    for (int label = 0; label < length(groups[0]); ++label) {
      for (const auto& facet : std::span(facets_of({0, 0, 0, true})).first(3)) {
        std::vector<Term> terms{{groups[0][label], facet[0]}, {groups[1][label], facet[1]}, {column, facet[2]}};
        merge_terms(terms);
        add(std::move(terms), 1, facet[3]);
      }
    }
  }
  model.logic_columns.build(model.logic, model.columns(), 0);
}

}  // namespace

const PairFacets& facets_of(const Formulation::Pair& pair) {
  static constexpr PairFacets product{{{-1, 0, 1, 0}, {0, -1, 1, 0}, {1, 1, -1, 1}, {0, 0, -1, 0}}};
  static constexpr PairFacets parity{{{-1, 1, -1, 0}, {1, -1, -1, 0}, {1, 1, 1, 2}, {-1, -1, 1, 0}}};
  return pair.is_parity ? parity : product;
}

Formulation::Formulation(Instance given, const SparseCoupling& q, Meter& meter)
    : instance(std::move(given)), cost(instance.x().cost), offset(instance.offset()), fix(instance.x().fix) {
  if (!instance.tied()) {
    y_first = columns();
    cost.insert(cost.end(), instance.y().cost.begin(), instance.y().cost.end());
    fix.insert(fix.end(), instance.y().fix.begin(), instance.y().fix.end());
  }
  elements = columns();
  add_families(*this);
  std::vector<WantedPair> wanted = wanted_pairs(*this, q, meter);
  extract_full_tables(*this, wanted, meter);
  const bool has_no_rows = instance.rows().empty() && !instance.q_mass().forbids;
  const bool is_free = has_no_rows && instance.x().is_free() && instance.y().is_free();
  const Cut* cut = instance.tied() ? instance.x().system->as<Cut>() : nullptr;
  is_cut_problem = is_free || (has_no_rows && cut && !cut->directed && wanted.empty());
  add_constraints(*this, add_pairs(*this, wanted, is_free));
  grid = grid_of(*this);
  for (Table& table : tables) {
    table.column = columns();
    cost.push_back(table.range);
    fix.push_back(Fix::open);
  }

  Graph graph{columns()};
  is_anchored.resize(columns());
  for (const Pair& pair : pairs) {
    graph.edges.push_back({pair.first, pair.second});
    if (!pair.is_parity) is_anchored[pair.first] = is_anchored[pair.second] = 1;
  }
  partners = Adjacency(graph, false);
  rows_at.resize(columns());
  for (int row = 0; row < length(rows); ++row) {
    meter.tick(20 * length(rows[row]->terms));
    for (const auto [column, weight] : rows[row]->terms) rows_at[column].push_back({row, weight});
  }
  for (int column = 0; column < columns(); ++column)
    is_anchored[column] = is_anchored[column] || cost[column] != 0 || !rows_at[column].empty();
  add_logic(*this, meter);
}

double Formulation::up_to_grid(double value) const {
  if (grid == 0 || !(std::abs(value) < 2 * largest_exact_sum)) return value;
  const auto step = static_cast<std::int64_t>(grid);
  const auto above = static_cast<std::int64_t>(std::ceil(value) - offset);
  return offset + static_cast<double>(above + (step - above % step) % step);
}

std::vector<double> Formulation::extension(const Solution& solution) const {
  Meter unlimited;
  Propagator propagator(logic, logic_columns, unlimited);
  std::vector<Fix> start = fix;
  std::fill_n(start.begin(), elements, Fix::out);
  for (const int e : solution.x) start[e] = Fix::in;
  for (const int e : solution.y) start[y_first + e] = Fix::in;
  if (!propagator.reset(start)) return {};
  std::vector<double> point;
  for (int column = 0; column < binary_columns(); ++column) {
    const std::size_t before = propagator.trail().size();
    if (propagator.fix(0)[column] == Fix::open && !propagator.decide(0, {column, Fix::out})) {
      propagator.undo(before);
      if (!propagator.decide(0, {column, Fix::in})) return {};
    }
    point.push_back(propagator.fix(0)[column] == Fix::in ? 1 : 0);
  }
  const auto place_in = [&](const Member& group) {
    return std::ranges::find_if(group, [&](int column) { return point[column] == 1; }) - group.begin();
  };
  for (const auto& [groups, cells, range, column] : tables)
    point.push_back(cells[place_in(groups[0]) * length(groups[1]) + place_in(groups[1])] / range);
  return point;
}

}  // namespace copic
