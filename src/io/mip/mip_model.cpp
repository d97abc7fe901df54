#include "io/mip/mip_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/remarks.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// MIP solvers take a limit of this size for none.
constexpr double no_limit = 1e20;
/// They take a bound this near to an integer for that integer.
constexpr double bound_noise = 1e-6;

double as_limit(double value) { return std::abs(value) >= no_limit ? std::copysign(infinity, value) : value; }

/// Modelling tools write a constant as a variable that a row or its bounds fix, and a range as a row with a slack.
void settle_continuous(MipModel& model) {
  std::vector<int> uses(model.variables.size());
  for (const Entry& product : model.products) uses[product.row] += 2, uses[product.column] += 2;
  for (const MipModel::LinearRow& row : model.rows) {
    for (const int v : row.weights.elements) ++uses[v];
  }
  for (MipModel::LinearRow& row : model.rows) {
    for (int k = 0; k < length(row.weights.elements); ++k) {
      MipModel::Variable& variable = model.variables[row.weights.elements[k]];
      double& weight = row.weights.values[k];
      if (variable.is_integer || weight == 0 || variable.lower >= variable.upper) continue;
      const double fixed = row.lower / weight;
      if (row.weights.elements.size() == 1 && row.lower == row.upper && fixed >= variable.lower &&
          fixed <= variable.upper) {
        variable.lower = variable.upper = fixed;
        row = {row.name};
      } else if (uses[row.weights.elements[k]] == 1 && variable.cost.value() == 0) {
        row.lower -= weight * (weight > 0 ? variable.upper : variable.lower);
        row.upper -= weight * (weight > 0 ? variable.lower : variable.upper);
        variable.lower = variable.upper = weight = 0;
      }
    }
  }
}

/// The element of each variable; -1 for a constant.
std::vector<int> add_elements(const Source& source, MipModel& model, Side& x) {
  std::vector<int> element;
  for (MipModel::Variable& variable : model.variables) {
    if (variable.is_binary)
      variable.lower = std::max(variable.lower, 0.0), variable.upper = std::min(variable.upper, 1.0);
    const double lower = variable.is_integer ? std::ceil(variable.lower - bound_noise) + 0.0 : variable.lower;
    const double upper = variable.is_integer ? std::floor(variable.upper + bound_noise) : variable.upper;
    const auto fail = [&](const std::string& cause) {
      source.fail_at(variable.name, fmt::format("the variable {} {}", in_quotes(variable.name), cause));
    };
    if (lower > upper || lower == infinity || upper == -infinity) fail("has no value within its bounds");
    const bool is_element = variable.is_integer && lower >= 0 && upper <= 1;
    if (!is_element && lower != upper) {
      fail(fmt::format("is {}, but copic takes only binary variables",
                       variable.is_integer ? fmt::format("an integer from {} to {}", lower, upper) : "continuous"));
    }
    variable.lower = lower;
    element.push_back(is_element ? length(x.cost) : -1);
    if (!is_element) continue;
    if (lower == upper) (lower == 1 ? x.include : x.exclude).push_back(element.back());
    x.cost.push_back(variable.cost.value());
    x.labels.emplace_back(variable.name);
  }
  x.family = Free{length(x.cost)};
  return element;
}

/// A constant's `lower` is its value.
void add_objective(MipModel& model, const std::vector<int>& element, Problem& problem) {
  Sparse q;
  for (auto [u, v, weight] : model.products) {
    if (element[u] < 0) std::swap(u, v);
    if (element[v] >= 0) {
      q.entries.push_back({element[u], element[v], weight});
    } else {
      model.variables[u].cost.add_product(weight, model.variables[v].lower);
    }
  }
  problem.interaction = std::move(q);
  std::vector<double> remainders;
  for (int v = 0; v < length(element); ++v) {
    const MipModel::Variable& variable = model.variables[v];
    if (element[v] < 0) {
      model.offset.add_product(variable.lower, variable.cost);
    } else {
      problem.x.cost[element[v]] = variable.cost.value();
      remainders.push_back(variable.cost.remainder());
    }
  }
  if (std::ranges::any_of(remainders, [](double rest) { return rest != 0; })) problem.remainders.x = remainders;
  problem.offset = model.offset.value();
  problem.remainders.offset = model.offset.remainder();
}

}  // namespace

int MipModel::variable(std::string_view name) {
  const auto [place, is_new] = numbers.try_emplace(name, length(variables));
  if (is_new) variables.push_back({name});
  return place->second;
}

MipModel read_mip(const Source& source, const ReadOptions& options) {
  const bool is_mps = is_mps_file(source);
  MipModel model = is_mps ? read_mps(source) : read_lp(source);
  Remarks remarks = remarks_in(source, is_mps ? CommentStyle::mps : CommentStyle::lp);
  if (model.sense) remarks.sense.reset();
  model.sense = remarked_sense(source, options, remarks, model.sense.value_or(Sense::minimize));
  // A comment may only repeat the constant that the objective has, as a number or as a fixed variable.
  const auto repeats = [&](double value) { return remarks.constant && remarks.constant->value == value; };
  const auto stands_for_it = [&](const MipModel::Variable& variable) {
    return !variable.is_integer && (repeats(variable.cost.value()) || repeats(variable.cost.value() * variable.lower));
  };
  if (repeats(model.offset.value()) || std::ranges::any_of(model.variables, stands_for_it)) remarks.constant.reset();
  if (remarks.constant && model.offset.value() != 0) remarks.constant->is_explicit = false;
  model.offset.add(remarked_constant(source, options, remarks));
  ask_about_scale(source, options, remarks);
  return model;
}

Problem binary_problem(const Source& source, MipModel model) {
  for (auto& variable : model.variables)
    variable.lower = as_limit(variable.lower), variable.upper = as_limit(variable.upper);
  for (auto& row : model.rows) row.lower = as_limit(row.lower), row.upper = as_limit(row.upper);
  settle_continuous(model);
  Problem problem{.sense = model.sense.value_or(Sense::minimize)};
  const std::vector<int> element = add_elements(source, model, problem.x);
  if (problem.x.cost.empty()) source.fail("the model has no binary variable");
  const auto value = [&](int v) { return model.variables[v].lower; };
  add_objective(model, element, problem);
  for (const MipModel::LinearRow& given : model.rows) {
    if (given.lower == -infinity && given.upper == infinity) continue;
    Constraint row{.name = std::string(given.name), .min = given.lower, .max = given.upper};
    if (row.name.empty()) row.name = fmt::format("row {}", &given - model.rows.data() + 1);
    for (int k = 0; k < length(given.weights.values); ++k) {
      const int v = given.weights.elements[k];
      const double weight = given.weights.values[k];
      if (element[v] >= 0) row.x.elements.push_back(element[v]), row.x.values.push_back(weight);
      if (element[v] < 0) row.min -= weight * value(v), row.max -= weight * value(v);
    }
    problem.constraints.push_back(std::move(row));
  }
  return problem;
}

}  // namespace copic
