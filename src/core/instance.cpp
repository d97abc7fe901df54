#include "core/instance.hpp"

#include <utility>

namespace copic {
namespace {

/// Counts costs of which one solution takes at most `count`.
void add_terms(Numbers& numbers, const Mass& mass, double count) {
  numbers.positive += std::min(mass.positive, count * mass.highest);
  numbers.negative += std::min(mass.negative, -count * mass.lowest);
  numbers.largest = std::max(numbers.largest, mass.largest());
  numbers.integral = numbers.integral && mass.integral;
}

}  // namespace

Instance::Instance(Part x, std::optional<Part> y, std::shared_ptr<const Coupling> q, double offset, Sense sense)
    : x_(std::make_shared<Part>(std::move(x))),
      q_(std::move(q)),
      q_mass_(q_->mass()),
      offset_(offset),
      sense_(sense),
      tied_(!y) {
  y_ = std::make_shared<Part>(y ? std::move(*y) : Part{x_->system, std::vector<double>(x_->size()), x_->fix});
  const double x_count = std::max(1, x_->system->largest_member());
  const double y_count = std::max(1, y_->system->largest_member());
  add_terms(numbers_, mass_of(x_->cost), x_count);
  add_terms(numbers_, mass_of(y_->cost), y_count);
  add_terms(numbers_, q_mass_, x_count * y_count);
  add_terms(numbers_, mass_of({&offset, 1}), 1);
  numbers_.fixed_point_error = numbers_.integral ? 0 : 0x1p-77 * numbers_.largest * (x_count + 1) * (y_count + 1);
  if (x_->system->uses_fixed_point() || y_->system->uses_fixed_point())
    numbers_.oracle_error = numbers_.fixed_point_error;
}

Instance Instance::swapped() const {
  Instance result = *this;
  std::swap(result.x_, result.y_);
  result.flipped_ = !flipped_;
  return result;
}

double Instance::objective(Elements x, Elements y) const {
  Accumulator total = flipped_ ? q_->value(y, x) : q_->value(x, y);
  total.add(offset_);
  for (const int i : x) total.add(x_->cost[i]);
  for (const int j : y) total.add(y_->cost[j]);
  return total.value();
}

double Instance::response_costs(Elements x, std::vector<double>& cost, Meter& meter) const {
  meter.tick(q().row_steps(length(x)) + y_->size() / 2);
  cost = y_->cost;
  q().add_rows(x, cost);
  return offset_ + sum_over(x_->cost, x);
}

}  // namespace copic
