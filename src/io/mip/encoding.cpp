// An integer from l to u is l plus bits with the steps 1, 2, 4, …, the last of which is cut so that they add up to u −
// l.
#include "io/mip/encoding.hpp"

#include <fmt/format.h>

#include "core/exact_costs.hpp"
#include "io/mip/domains.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

double as_limit(double value) { return std::abs(value) >= no_limit ? std::copysign(infinity, value) : value; }

[[noreturn]] void refuse(const Source& source, const MipModel::Variable& variable, const std::string& cause) {
  source.fail_at(variable.name, fmt::format("the variable {} {}", in_quotes(variable.name), cause));
}

void round_inwards(MipModel::Variable& variable) {
  variable.lower = std::ceil(variable.lower - bound_noise) + 0.0;
  variable.upper = std::floor(variable.upper + bound_noise);
}

void settle_limits(const Source& source, MipModel& model) {
  for (auto& row : model.rows) row.lower = as_limit(row.lower), row.upper = as_limit(row.upper);
  for (MipModel::Variable& variable : model.variables) {
    variable.lower = std::max(as_limit(variable.lower), variable.is_binary ? 0 : -infinity);
    variable.upper = std::min(as_limit(variable.upper), variable.is_binary ? 1 : infinity);
    if (variable.is_integer) round_inwards(variable);
    if (variable.lower > variable.upper || variable.lower == infinity || variable.upper == -infinity)
      refuse(source, variable, "has no value within its bounds");
    variable.is_binary = variable.is_integer && variable.lower >= 0 && variable.upper <= 1;
  }
}

/// Moves the cost of a variable that one row defines to the row's other variables, if that is exact. An inequality
/// defines a free variable that the objective presses against it.
bool pass_on_cost(MipModel& model, MipModel::LinearRow& row, int v, double weight) {
  const MipModel::Variable& variable = model.variables[v];
  const double rate = variable.cost.value() / weight;
  if (rate == 0) return variable.cost.value() == 0;
  const double limit = (model.sense == Sense::maximize ? -rate : rate) > 0 ? row.lower : row.upper;
  const bool is_free = variable.lower == -infinity && variable.upper == infinity;
  const bool is_exact = variable.cost.remainder() == 0 && std::fma(rate, weight, -variable.cost.value()) == 0;
  if (!is_exact || std::isinf(limit) || (row.lower != row.upper && !is_free)) return false;
  row.lower = row.upper = limit;
  model.offset.add_product(rate, limit);
  for (int k = 0; k < length(row.weights.values); ++k)
    model.variables[row.weights.elements[k]].cost.add_product(-rate, row.weights.values[k]);
  return true;
}

/// Modelling tools write a constant as a variable that a row or its bounds fix, a range as a row with a slack, and the
/// objective as a variable that a row defines.
std::vector<Encoding::Slack> take_out_slacks(MipModel& model) {
  std::vector<int> uses(model.variables.size());
  for (const Entry& product : model.products) uses[product.row] += 2, uses[product.column] += 2;
  for (const MipModel::LinearRow& row : model.rows) {
    for (const int v : row.weights.elements) ++uses[v];
  }
  std::vector<Encoding::Slack> slacks;
  for (MipModel::LinearRow& row : model.rows) {
    // A row that has a slack is not exact any more, so no cost may pass through it.
    bool has_slack = false;
    for (int k = 0; k < length(row.weights.elements); ++k) {
      const int v = row.weights.elements[k];
      MipModel::Variable& variable = model.variables[v];
      const double weight = row.weights.values[k];
      if (variable.is_integer || weight == 0 || variable.lower >= variable.upper) continue;
      const double fixed = row.lower / weight;
      if (row.weights.elements.size() == 1 && row.lower == row.upper && fixed >= variable.lower &&
          fixed <= variable.upper) {
        variable.lower = variable.upper = fixed;
        row = {.name = row.name, .is_premise = uses[v] > 1};
      } else if (uses[v] == 1 && (has_slack ? variable.cost.value() == 0 : pass_on_cost(model, row, v, weight))) {
        slacks.push_back({v, weight, variable.lower, variable.upper, row.weights, row.lower, row.upper});
        row.lower -= weight * (weight > 0 ? variable.upper : variable.lower);
        row.upper -= weight * (weight > 0 ? variable.lower : variable.upper);
        variable.lower = variable.upper = 0;
        has_slack = true;
      }
    }
  }
  return slacks;
}

void require_encodable(const Source& source, const MipModel& model) {
  for (const MipModel::Variable& variable : model.variables) {
    if (variable.is_integer || variable.is_whole || variable.lower == variable.upper) continue;
    refuse(source, variable,
           "is continuous, and may need a fractional value. copic takes binary and integer variables, and continuous "
           "ones that are whole at an optimum, such as products of binaries; for any others, use a MIP solver such as "
           "HiGHS or SCIP");
  }
  for (const MipModel::Variable& variable : model.variables) {
    const bool is_above = variable.upper > largest_exact_sum;
    if (variable.lower == variable.upper || (!is_above && variable.lower >= -largest_exact_sum)) continue;
    refuse(source, variable,
           fmt::format("has no {} bound{}, and the rows imply none. State one, since copic writes integers in bits",
                       is_above ? "upper" : "lower",
                       std::isinf(is_above ? variable.upper : variable.lower) ? "" : " within 2^50"));
  }
}

/// A weight times an integer. One with a few decimals stays so, which lets its row hold exactly.
double decimal_multiple(double weight, double times) {
  constexpr double scale = 1e6;
  const double scaled = std::nearbyint(weight * scale);
  const bool is_decimal = scaled / scale == weight && std::abs(scaled * times) <= largest_exact_sum;
  return is_decimal ? scaled * times / scale : weight * times;
}

class Encoder {
 public:
  explicit Encoder(EncodedModel& result) : problem_(result.problem), encoding_(result.encoding) {}

  void add_variable(MipModel::Variable given) {
    using enum Encoding::Kind;
    if (given.is_whole) round_inwards(given);
    Encoding::Variable& variable =
        encoding_.variables.emplace_back(Encoding::Variable{std::string(given.name), given.is_binary    ? binary
                                                                                     : given.is_integer ? integer
                                                                                                        : continuous});
    variable.first = length(encoding_.steps);
    // Whole bounds that cross leave no solution, which an element that is both in and out says.
    if (given.is_binary || given.lower > given.upper || (given.lower == 0 && given.upper == 1)) {
      if (given.lower == 1 || given.lower > given.upper) problem_.x.include.push_back(variable.first);
      if (given.upper == 0 || given.lower > given.upper) problem_.x.exclude.push_back(variable.first);
      add_element(variable.name, 1);
      variable.bits = 1;
      return;
    }
    variable.base = given.lower;
    for (double left = given.upper - given.lower; left > 0; left -= encoding_.steps.back(), ++variable.bits)
      add_element(fmt::format("{} bit {}", variable.name, variable.bits), std::min(left, std::ldexp(1, variable.bits)));
    if (variable.bits == 0 || variable.base == 0) return;
    // The base goes into rows by an element that is always chosen, so that their sums and limits stay the user's.
    problem_.x.include.push_back(length(encoding_.steps));
    add_element(variable.name + " base", variable.base);
  }

  void add_objective(MipModel& model) {
    ExactCosts costs{.offset = model.offset};
    Sparse q;
    for (const auto [u, v, weight] : model.products) {
      const Encoding::Variable& first = encoding_.variables[u];
      const Encoding::Variable& second = encoding_.variables[v];
      // With values a + s and b + t, the product is (a + s)·b + a·t + s·t; and a·t is a·(b + t) − a·b.
      if (second.base != 0) model.variables[u].cost.add_product(weight, second.base);
      if (first.base != 0) {
        Accumulator rate;
        rate.add_product(weight, first.base);
        model.variables[v].cost.add(rate);
        costs.offset.add_product(-second.base, rate);
      }
      for (int i = first.first; i < first.first + first.bits; ++i) {
        for (int j = second.first; j < second.first + second.bits; ++j) add_entry(q, i, j, weight);
      }
    }
    costs.of_side[0].resize(encoding_.steps.size());
    for (int v = 0; v < length(model.variables); ++v) {
      const Encoding::Variable& variable = encoding_.variables[v];
      if (variable.base != 0) costs.offset.add_product(variable.base, model.variables[v].cost);
      for (int e = variable.first; e < variable.first + variable.bits; ++e)
        costs.of_side[0][e].add_product(encoding_.steps[e], model.variables[v].cost);
    }
    problem_.interaction = std::move(q);
    costs.store_in(problem_);
  }

  void add_row(const MipModel::LinearRow& given, int number) {
    Constraint row{.name = std::string(given.name), .min = given.lower, .max = given.upper};
    if (row.name.empty()) row.name = fmt::format("row {}", number);
    if (given.is_premise) encoding_.premises.push_back(row.name);
    if (given.lower == -infinity && given.upper == infinity) return;
    for (int k = 0; k < length(given.weights.values); ++k) {
      const Encoding::Variable& variable = encoding_.variables[given.weights.elements[k]];
      const double weight = given.weights.values[k];
      if (variable.bits == 0) {
        row.min -= weight * variable.base, row.max -= weight * variable.base;
        continue;
      }
      for (int e = variable.first; e < variable.first + variable.bits + (variable.base != 0 ? 1 : 0); ++e) {
        row.x.elements.push_back(e);
        row.x.values.push_back(encoding_.steps[e] == 1 ? weight : decimal_multiple(weight, encoding_.steps[e]));
      }
    }
    problem_.constraints.push_back(std::move(row));
  }

 private:
  void add_element(std::string label, double step) {
    problem_.x.labels.push_back(std::move(label));
    encoding_.steps.push_back(step);
  }
  /// What rounding takes from the entry goes into a second one, since repeated cells add up exactly.
  void add_entry(Sparse& q, int i, int j, double weight) const {
    if (encoding_.steps[i] == 1 && encoding_.steps[j] == 1) return q.entries.push_back({i, j, weight});
    Accumulator half;
    half.add_product(weight, encoding_.steps[i]);
    Accumulator entry;
    entry.add_product(encoding_.steps[j], half);
    q.entries.push_back({i, j, entry.value()});
    if (entry.remainder() != 0) q.entries.push_back({i, j, entry.remainder()});
  }

  Problem& problem_;
  Encoding& encoding_;
};

}  // namespace

std::vector<double> Encoding::values(std::span<const char> chosen) const {
  std::vector<double> result;
  for (const Variable& variable : variables) {
    double& value = result.emplace_back(variable.base);
    for (int e = variable.first; e < variable.first + variable.bits; ++e) value += chosen[e] ? steps[e] : 0;
  }
  // A later slack's limits leave room for the earlier ones of its row, which still count as 0.
  for (auto slack = slacks.rbegin(); slack != slacks.rend(); ++slack) {
    Accumulator sum;
    for (int k = 0; k < length(slack->row.values); ++k)
      sum.add_product(slack->row.values[k], result[slack->row.elements[k]]);
    const double nearest = std::clamp(0.0, slack->least, slack->most) * slack->weight;
    const double part = std::min(std::max(nearest, slack->lower - sum.value()), slack->upper - sum.value());
    result[slack->variable] = std::clamp(quotient(part, slack->weight), slack->least, slack->most) + 0.0;
  }
  for (const MipModel::Definition& definition : definitions) {
    Accumulator rest;
    rest.add(definition.limit);
    for (int k = 0; k < length(definition.weights.values); ++k)
      rest.add_product(-definition.weights.values[k], result[definition.weights.elements[k]]);
    for (const auto [u, v, weight] : definition.products) rest.add_product(-weight, result[u] * result[v]);
    result[definition.variable] = rest.value() / definition.weight + 0.0;
  }
  return result;
}

Member Encoding::identity(std::span<const char> chosen) const {
  Member bits;
  for (const Variable& variable : variables) {
    if (variable.kind == Kind::continuous) continue;
    std::int64_t value = 0;
    for (int e = variable.first; e < variable.first + variable.bits; ++e)
      value += chosen[e] ? static_cast<std::int64_t>(steps[e]) : 0;
    for (int bit = 0; bit < variable.bits; ++bit) {
      if ((value >> bit & 1) != 0) bits.push_back(variable.first + bit);
    }
  }
  return bits;
}

EncodedModel encode_model(const Source& source, MipModel model) {
  settle_limits(source, model);
  EncodedModel result{{.sense = model.sense.value_or(Sense::minimize)}, {}};
  result.encoding.definitions = std::move(model.definitions);
  result.encoding.slacks = take_out_slacks(model);
  narrow_bounds(model);
  find_whole_variables(model);
  require_encodable(source, model);
  Encoder encoder(result);
  for (const MipModel::Variable& variable : model.variables) encoder.add_variable(variable);
  if (result.encoding.steps.empty())
    source.fail("the model has no binary variable, and no other with a choice of values");
  result.problem.x.family = Free{length(result.encoding.steps)};
  encoder.add_objective(model);
  for (int r = 0; r < length(model.rows); ++r) encoder.add_row(model.rows[r], r + 1);
  return result;
}

}  // namespace copic
