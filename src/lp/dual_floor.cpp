#include "lp/dual_floor.hpp"

#include <cmath>

namespace copic {

void DualFloor::compute(Costs cost, double offset, std::span<const SharedRow> rows, Costs multipliers, Fixes fix,
                        Meter& meter) {
  // A product of smaller numbers might lose bits to underflow, which no rounding step would see.
  constexpr double least_multiplier = 1e-140;
  slope.assign(cost.begin(), cost.end());
  slope.resize(fix.size());
  Sum total(offset);
  std::int64_t steps = 5 * std::ssize(fix) + 3 * std::ssize(rows);
  for (int k = 0; k < length(rows); ++k) {
    const double multiplier = multipliers[k];
    const double limit = multiplier > 0 ? rows[k]->lower : rows[k]->upper;
    if (!(std::abs(multiplier) > least_multiplier) || std::isinf(limit)) continue;
    total.add(multiply_down(multiplier, limit));
    steps += 4 * std::ssize(rows[k]->terms);
    for (const auto [column, weight] : rows[k]->terms) {
      const double change = std::abs(weight) == 1 ? -multiplier * weight : multiply_down(-multiplier, weight);
      slope[column] = add_down(slope[column], change);
    }
  }
  bool is_finite = true;
  for (int column = 0; column < length(fix); ++column) {
    is_finite = is_finite && std::isfinite(slope[column]);
    if (fix[column] == Fix::in || (fix[column] == Fix::open && slope[column] < 0)) total.add(slope[column]);
  }
  value = total.at_least();
  if (!is_finite || !std::isfinite(value)) {
    value = -infinity;
    std::ranges::fill(slope, 0);
  }
  meter.tick(steps);
}

}  // namespace copic
