#include "io/mip/mip_model.hpp"

#include <algorithm>

#include "io/text/remarks.hpp"
#include "tools/util.hpp"

namespace copic {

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

}  // namespace copic
