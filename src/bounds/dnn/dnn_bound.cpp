#include "bounds/dnn/dnn_bound.hpp"

#include <cmath>

namespace copic {
namespace {

constexpr int iterations_per_round = 6;
/// The pace is that of so many rounds; and a cold start makes no headway at first.
constexpr int rounds_in_pace = 2;
constexpr int cold_start_rounds = 2;
constexpr int most_rounds = 200;
constexpr double rounds_to_catch_up = 4;
/// Where the relaxation is nearly exact, the multipliers lag. If by this many rounds, their steps are lengthened.
constexpr double longest_lag = 8;
constexpr double most_sharpness = 8;
constexpr float sharpening = 1.4;

}  // namespace

DnnBound::DnnBound(const Instance& instance, const Matrix& symmetric, Meter& meter)
    : instance_(instance),
      symmetric_(symmetric),
      meter_(meter),
      oracle_(instance.x().system->oracle(meter)),
      splitting_(meter) {}

bool DnnBound::suits(const Instance& instance, int most_elements) {
  return instance.tied() && instance.x().system->cardinality() && instance.x().size() <= most_elements;
}

void DnnBound::load(Fixes fix, const WarmState* warm) {
  problem_.emplace(instance_, symmetric_, fix, meter_);
  estimates_.clear();
  proven_.reset();
  reduced_costs_ = nullptr;
  floor_ = {-infinity, std::vector<double>(fix.size())};
  if (problem_->constant == infinity || oracle_->minimize(floor_.prices, problem_->fix).bound == infinity)
    proven_ = Bound::infeasible();
  can_iterate_ = !proven_ && splitting_.load(*problem_, warm);
}

bool DnnBound::advance(double level, double horizon, double precision) {
  if (!can_iterate_) return false;
  const int rounds = estimates_.empty() && !splitting_.is_warm() ? 1 + cold_start_rounds : 1;
  for (int k = 0; k < rounds * iterations_per_round; ++k) splitting_.iterate();
  const double lowest = splitting_.lowest_eigenvalue(splitting_.reduced);
  const double estimate =
      problem_->constant + splitting_.scale * (splitting_.reduced[0] + lowest * (1 + problem_->most_to_come));
  can_iterate_ = std::isfinite(estimate);
  if (!can_iterate_) return false;
  const bool is_best = estimates_.empty() || estimate > estimates_.back();
  estimates_.push_back(is_best ? estimate : estimates_.back());
  if (is_best) {
    best_.assign(splitting_.reduced.all().size());
    std::ranges::copy(splitting_.reduced.all(), best_.data());
    proven_.reset();
    if (estimate > level && prove() > level) return false;
  }
  const int round = length(estimates_) - 1;
  // Without the eigenvalue the estimate comes down to the relaxation's value, and much sooner than it rises to it.
  const double ceiling = problem_->constant + splitting_.scale * splitting_.reduced[0];
  const double doubt = ceiling - estimates_[round];
  const double rise = std::max(0.0, ceiling - ceiling_);
  ceiling_ = ceiling;
  const bool is_hopeless = round > 0 && ceiling + rounds_to_catch_up * rise < level;
  if (is_hopeless && doubt < precision * (level - estimates_[round])) return false;
  if (round > 2 && round % 2 == 1 && doubt > longest_lag * (estimates_[round] - estimates_[round - 1]) &&
      splitting_.sharpness() < most_sharpness) {
    splitting_.sharpen(sharpening);
    for (float& value : best_.all()) value *= sharpening;
  }
  if (round < rounds_in_pace) return true;
  const double pace =
      (estimates_[round] - estimates_[round - rounds_in_pace]) / (rounds_in_pace * iterations_per_round);
  const double gap = std::min(level - estimates_[round], splitting_.scale * (1 + problem_->most_to_come));
  return round < most_rounds && pace * horizon > gap && pace > 0;
}

bool DnnBound::trails(double rival) const {
  return length(estimates_) > 1 &&
         estimates_.back() + rounds_to_catch_up * (estimates_.back() - estimates_.end()[-2]) < rival;
}

Bound DnnBound::prove() {
  if (proven_) return *proven_;
  proven_ = Bound();
  reduced_costs_ = nullptr;
  if (estimates_.empty()) return *proven_;
  const double shift = -splitting_.lowest_eigenvalue(best_);
  auto floor =
      prove_floor(*problem_, splitting_, best_, shift, instance_.x().system->cardinality().has_value(), meter_);
  if (!floor) return *proven_;
  floor_ = std::move(*floor);
  least_prices_ = oracle_->minimize(floor_.prices, problem_->fix).bound;
  if (least_prices_ < infinity) reduced_costs_ = &oracle_->reduced_costs();
  proven_ = bound_with(0);
  return *proven_;
}

Bound DnnBound::bound_with(double reduced_cost) const {
  const double value = add_down(add_down(problem_->constant, floor_.constant), add_down(least_prices_, reduced_cost));
  // The floor has paid for its own rounding, and the steps above round down. On its way into C or the constant, a
  // term is rounded once in `symmetric_costs`, in a Sum over the chosen elements, and in a Sum of those; 3 are spare.
  return instance_.numbers().safe(value, 2 * Sum::roundings + 4);
}

Bound DnnBound::bound_if(int element, Fix fix) {
  if (fix == Fix::in && (problem_->fix[element] == Fix::out || (reduced_costs_ && floor_.prices[element] == infinity)))
    return Bound::infeasible();
  return reduced_costs_ ? bound_with((fix == Fix::in ? reduced_costs_->in : reduced_costs_->out)[element]) : Bound();
}

}  // namespace copic
