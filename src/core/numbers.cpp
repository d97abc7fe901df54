#include "core/numbers.hpp"

namespace copic {

Mass mass_of(std::span<const double> values, double sign) {
  Mass mass;
  for (const double value : values) mass.add(sign * value);
  return mass;
}

double Numbers::cutoff(double best) const {
  if (best == infinity) return integral ? positive : positive + 1e-6 * magnitude();
  if (integral) return best - 1;
  // Half of the promised 1e-9; the other half is left for rounding.
  return std::nextafter(best - 0.5e-9 * std::max(std::min(1.0, largest), std::abs(best)), -infinity);
}

}  // namespace copic
