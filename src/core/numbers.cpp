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

double Numbers::cutoff(double best, double strictness) const {
  if (best == infinity) return integral ? positive : positive + 1e-6 * magnitude();
  if (integral) return best - 1;
  // Half of the promised 1e-9; the other half is left for rounding.
  return std::nextafter(best - 0.5e-9 / strictness * std::max(std::min(1.0, largest), std::abs(best)), -infinity);
}

}  // namespace copic
