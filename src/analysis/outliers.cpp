#include "analysis/outliers.hpp"

#include <cmath>

#include "tools/random.hpp"

namespace copic {

double typical_size(std::vector<double> values) {
  std::erase_if(values, [](double value) { return value == 0 || !std::isfinite(value); });
  if (values.empty()) return 0;
  for (double& value : values) value = std::abs(value);
  const auto middle = values.begin() + (length(values) - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

double typical_entry(const Coupling& q) {
  constexpr int sample_size = 500;
  const auto* sparse = dynamic_cast<const SparseCoupling*>(&q);
  if (q.rows() == 0 || q.columns() == 0 || (sparse && sparse->all().empty())) return 0;
  Random random(1);
  std::vector<double> sample;
  for (int k = 0; k < sample_size; ++k) {
    const int row = random.below(sparse ? length(sparse->all()) : q.rows());
    sample.push_back(sparse ? sparse->all()[row].value : q.at(row, random.below(q.columns())));
  }
  return typical_size(std::move(sample));
}

}  // namespace copic
