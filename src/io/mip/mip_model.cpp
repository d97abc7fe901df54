#include "io/mip/mip_model.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/remarks.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// SCIP has only linear objectives. It writes a quadratic one as a free variable, which the objective presses against a
/// row with the products.
bool move_into_objective(MipModel& model, MipModel::LinearRow& row, const std::vector<int>& uses) {
  for (int k = 0; k < length(row.weights.elements); ++k) {
    const int v = row.weights.elements[k];
    MipModel::Variable& variable = model.variables[v];
    const double weight = row.weights.values[k];
    const double rate = variable.cost.value() / weight;
    const double limit = (model.sense == Sense::maximize ? -rate : rate) > 0 ? row.lower : row.upper;
    const bool is_free = !variable.is_integer && variable.lower <= -no_limit && variable.upper >= no_limit;
    const bool is_exact = variable.cost.remainder() == 0 && std::fma(rate, weight, -variable.cost.value()) == 0;
    if (!is_free || uses[v] != 1 || rate == 0 || !is_exact || !(std::abs(limit) < no_limit)) continue;
    model.offset.add_product(rate, limit);
    for (int j = 0; j < length(row.weights.values); ++j)
      model.variables[row.weights.elements[j]].cost.add_product(-rate, row.weights.values[j]);
    for (const auto [first, second, value] : row.products) {
      const double product = -rate * value;
      model.products.push_back({first, second, product});
      if (const double rest = std::fma(-rate, value, -product); rest != 0)
        model.products.push_back({first, second, rest});
    }
    variable.lower = variable.upper = 0;
    model.definitions.push_back({v, weight, limit, std::move(row.weights), std::move(row.products)});
    row = {row.name};
    return true;
  }
  return false;
}

void take_quadratic_rows(const Source& source, MipModel& model) {
  if (std::ranges::all_of(model.rows, [](const MipModel::LinearRow& row) { return row.products.empty(); })) return;
  std::vector<int> uses(model.variables.size());
  const auto count = [&](const std::vector<Entry>& products) {
    for (const Entry& product : products) {
      uses[product.row] += 2;
      uses[product.column] += 2;
    }
  };
  count(model.products);
  for (const MipModel::LinearRow& row : model.rows) {
    for (const int v : row.weights.elements) ++uses[v];
    count(row.products);
  }
  for (MipModel::LinearRow& row : model.rows) {
    if (!row.products.empty() && !move_into_objective(model, row, uses))
      source.fail_at(row.place,
                     "the row is quadratic, but copic takes only linear rows; give it to a solver such as SCIP");
  }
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
  take_quadratic_rows(source, model);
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

}  // namespace copic
