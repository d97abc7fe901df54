#include "core/numbers.hpp"

namespace copic {

Mass mass_of(std::span<const double> values, double sign) {
  Mass mass;
  for (const double value : values) mass.add(sign * value);
  mass.allow_for_rounding(static_cast<double>(values.size()));
  return mass;
}

void Mass::allow_for_rounding(double count) {
  for (double* sum : {&positive, &negative}) {
    if (!integral || *sum >= 0x1p53) *sum += rounding_error(count + 2, *sum);
  }
}

}  // namespace copic
