#include <fmt/core.h>

#include <array>
#include <cmath>

#include "copic/error.hpp"
#include "core/spelling.hpp"
#include "io/instance_json.hpp"
#include "models/models.hpp"

namespace copic {
namespace {

struct ModelEntry {
  const char* name;
  Input (*read)(const Source&, const ReadOptions&);
};

constexpr std::array models{ModelEntry{"qap", read_qap}, ModelEntry{"bell", read_bell}};

}  // namespace

void require_finite(const Matrix& values, const std::string& what) {
  for (int i = 0; i < values.rows(); ++i) {
    for (int j = 0; j < values.columns(); ++j) {
      if (!std::isfinite(values(i, j))) {
        throw InputError(fmt::format("{}: row {}, column {} is {}, but this model needs finite numbers", what, i + 1, j + 1, values(i, j)));
      }
    }
  }
}

std::vector<std::string> model_names() {
  std::vector<std::string> names;
  for (const ModelEntry& model : models) names.emplace_back(model.name);
  return names;
}

Input read_input(const std::string& path, const ReadOptions& options) {
  const auto* model = std::find_if(models.begin(), models.end(), [&](const auto& m) { return m.name == options.model; });
  if (!options.model.empty() && model == models.end()) throw InputError("--model: " + unknown_name("model", options.model, model_names()));
  const Source source = load_source(path);
  Input input = options.model.empty() ? Input{read_instance(source)} : model->read(source, options);
  input.notes.insert(input.notes.begin(), source.notes.begin(), source.notes.end());
  return input;
}

}  // namespace copic
