// Puts definitions in the place of variables, without rounding, and turns a flat problem back into a Problem.
#include <memory>

#include "core/exact_costs.hpp"
#include "presolve/flat_problem.hpp"
#include "presolve/renumbering.hpp"

namespace copic {
namespace {

/// constant + slope · element, where the slope is 0 or ±1.
struct Affine {
  double constant = 0;
  double slope = 0;
  int element = -1;
};

class Substitution {
 public:
  Substitution(const Reformulation& plan, const std::vector<int>& variable_of, double sign)
      : plan_(plan), sign_(sign), element_of_(plan.definitions.size(), -1) {
    for (int e = 0; e < length(variable_of); ++e) {
      if (variable_of[e] >= 0) element_of_[variable_of[e]] = e;
    }
    costs_.of_side[0].resize(variable_of.size());
  }

  int element_of(int variable) const { return element_of_[variable]; }

  void write_into(Problem& problem, Meter& meter) && {
    costs_.offset.add_product(sign_, plan_.objective.offset);
    for (int variable = 0; variable < length(plan_.objective.cost); ++variable) {
      Accumulator rest = plan_.objective.cost[variable];
      for (double part = rest.value(); part != 0; part = rest.value()) {
        add_cost(variable, part);
        rest.add(-part);
      }
    }
    for (const auto [u, v, value] : plan_.objective.products) {
      meter.tick(20);
      value == infinity ? forbid(u, v, problem) : add_product(affine(u), affine(v), value);
    }
    for (const Range& row : plan_.rows) {
      meter.tick(100 + 10 * length(row.terms));
      add_row(row, problem);
    }
    problem.interaction = std::move(q_);
    costs_.store_in(problem);
  }

 private:
  Affine affine(int variable) const {
    if (variable < 0) return {};
    const std::optional<Definition>& known = plan_.definitions[variable];
    if (!known) return {0, 1, element_of_[variable]};
    ensure(known->v < 0, "a product is in no row and no product");
    const Affine inner = affine(known->u);
    const double slope = known->table[1] - known->table[0];
    return {known->table[0] + slope * inner.constant, slope * inner.slope, inner.element};
  }

  void add_cost(int variable, double cost) {
    const Affine one{1};
    const std::optional<Definition>& known = plan_.definitions[variable];
    if (!known || known->v < 0) return add_product(affine(variable), one, cost);
    const auto& table = known->table;
    add_product(one, one, cost * table[0]);
    add_product(affine(known->u), one, cost * (table[1] - table[0]));
    add_product(affine(known->v), one, cost * (table[2] - table[0]));
    add_product(affine(known->u), affine(known->v), cost * (table[3] - table[2] - table[1] + table[0]));
  }

  void add_product(const Affine& a, const Affine& b, double value) {
    if (value == 0) return;
    value *= sign_;
    if (a.constant * b.constant != 0) costs_.offset.add(value);
    if (a.slope * b.constant != 0) costs_.of_side[0][a.element].add(a.slope * value);
    if (b.slope * a.constant != 0) costs_.of_side[0][b.element].add(b.slope * value);
    if (a.slope * b.slope == 0) return;
    value *= a.slope * b.slope;
    if (a.element == b.element) return costs_.of_side[0][a.element].add(value);
    q_.entries.push_back({std::min(a.element, b.element), std::max(a.element, b.element), value});
  }

  void forbid(int u, int v, Problem& problem) {
    const Affine a = affine(u);
    const Affine b = affine(v);
    if (a.slope == 1 && b.slope == 1) return q_.entries.push_back({a.element, b.element, sign_ * infinity});
    add_row({{{u, 1}, {v, 1}}, -infinity, 1}, problem);
  }

  void add_row(const Range& given, Problem& problem) {
    Constraint row{.min = given.lower, .max = given.upper};
    for (const auto [variable, weight] : given.terms) {
      const auto [constant, slope, element] = affine(variable);
      row.min -= weight * constant;
      row.max -= weight * constant;
      if (slope == 0) continue;
      row.x.elements.push_back(element);
      row.x.values.push_back(weight * slope);
    }
    const bool is_idle =
        row.x.values.empty() ? row.min <= 0 && row.max >= 0 : std::isinf(row.min) && std::isinf(row.max);
    if (!is_idle) problem.constraints.push_back(std::move(row));
  }

  const Reformulation& plan_;
  double sign_;
  std::vector<int> element_of_;
  ExactCosts costs_;
  Sparse q_;
};

char value_of(int variable, const std::vector<std::optional<Definition>>& definitions, Flags values) {
  if (variable < 0) return 0;
  const std::optional<Definition>& known = definitions[variable];
  if (!known) return values[variable];
  return known->table[value_of(known->u, definitions, values) + 2 * value_of(known->v, definitions, values)];
}

}  // namespace

void FlatProblem::define_fixed(Reformulation& plan) const {
  plan.definitions.resize(plan.objective.cost.size());
  std::vector<char> stays = must_stay_;
  for (const auto& [family, variables] : plan.parts) {
    for (const int variable : variables) {
      if (variable >= 0 && variable < size()) stays[variable] = 1;
    }
  }
  for (int variable = 0; variable < size(); ++variable) {
    ensure(!plan.definitions[variable] || (fix_[variable] == Fix::open && !stays[variable]), "only open variables go");
    if (fix_[variable] != Fix::open && !stays[variable])
      plan.definitions[variable] = Definition::constant(fix_[variable] == Fix::in);
  }
}

Rewrite FlatProblem::rewrite(Reformulation plan, Meter& meter) const {
  define_fixed(plan);
  const int count = length(plan.definitions);
  std::vector<int> variable_of;
  std::vector<Family> families;
  std::vector<char> is_placed(count);
  for (auto& [family, variables] : plan.parts) {
    families.push_back(std::move(family));
    for (const int variable : variables) {
      variable_of.push_back(variable);
      if (variable >= 0) is_placed[variable] = 1;
    }
  }
  const int in_parts = length(variable_of);
  for (int variable = 0; variable < count; ++variable) {
    if (!is_placed[variable] && !plan.definitions[variable]) variable_of.push_back(variable);
  }
  const Free rest{length(variable_of) - in_parts};
  families.emplace_back(rest);
  Problem result{.x = {product_of(std::move(families))}, .sense = problem_->sense, .name = problem_->name};
  for (int e = 0; e < length(variable_of); ++e) {
    const int variable = variable_of[e];
    const bool is_old = variable >= 0 && variable < size();
    result.x.labels.push_back(is_old ? name(variable) : "");
    if (variable < 0 || (is_old && fix_[variable] == Fix::out)) result.x.exclude.push_back(e);
    if (is_old && fix_[variable] == Fix::in) result.x.include.push_back(e);
  }
  Substitution substitution(plan, variable_of, instance_->maximizing() ? -1 : 1);
  for (Constraint row : inexact_rows_) {
    for (int& variable : row.x.elements) variable = substitution.element_of(variable);
    result.constraints.push_back(std::move(row));
  }
  std::move(substitution).write_into(result, meter);

  const auto apply = [=, to_values = to_values(), change = plan.on_the_way_there](const Solution& old) {
    std::vector<char> values = to_values(old);
    values.resize(count);
    if (change) change(values);
    Member chosen;
    for (int e = 0; e < length(variable_of); ++e) {
      if (variable_of[e] >= 0 && values[variable_of[e]]) chosen.push_back(e);
    }
    return Solution{chosen, chosen};
  };
  auto undo = [=, definitions = std::move(plan.definitions), change = plan.on_the_way_back, size = size(),
               m = instance_->x().size(), tied = instance_->tied()](const Solution& found) {
    std::vector<char> values(count);
    for (const int e : found.x) values[variable_of[e]] = 1;
    for (int variable = 0; variable < count; ++variable) values[variable] = value_of(variable, definitions, values);
    if (change) change(values);
    const Member x = support(Flags(values).first(m));
    return Solution{x, tied ? x : support(Flags(values).subspan(m, size - m))};
  };
  return {std::move(result), apply, std::move(undo), std::move(plan.found)};
}

}  // namespace copic
