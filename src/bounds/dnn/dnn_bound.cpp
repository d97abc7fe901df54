#include "bounds/dnn/dnn_bound.hpp"

#include <cmath>

#include "bounds/dnn/product_separation.hpp"

namespace copic {
namespace {

constexpr int iterations_per_round = 6;
/// A cold start makes no headway at first.
constexpr int cold_start_rounds = 2;
constexpr int most_rounds = 200;
constexpr double rounds_to_catch_up = 4;

// The doubt is how far the estimate of the bound lags behind the Lagrangian.

/// How a bound is followed: while it is far from the level, and once only the doubt is in the way.
struct Pursuit {
  int rounds_in_pace;
  double least_horizon;
  double longest_lag;  ///< In rounds. Beyond this the splitting is sharpened, which trades the primal's accuracy for
                       ///< the dual's.
};
constexpr Pursuit from_afar{2, 0, 8};
constexpr Pursuit closing_in{4, 150, 4};
/// Of the doubt: the Lagrangian's gap where closing in begins, and its lead where the incumbent is the better place.
constexpr double closing_gap = 0.2;
constexpr double lead_for_moving = 0.3;
constexpr int rounds_before_moving = 3;
constexpr float sharpening = 1.4;
/// With a lag beyond this it is sharpened twice, and below the second it is blunted.
constexpr double great_lag = 16;
constexpr double shortest_lag = 2.5;
constexpr double most_sharpness = 100;
constexpr double least_sharpness = 0.2;

}  // namespace

DnnBound::DnnBound(const LiftedModel& model, const Run* run, Meter& meter)
    : model_(model), run_(run), meter_(meter), splitting_(meter), proof_(meter) {
  for (int side = 0; side < model.sides(); ++side) {
    oracles_.push_back(model.system(side).oracle(meter));
    has_cardinality_ = has_cardinality_ && model.system(side).cardinality();
  }
}

double DnnBound::minimize(const std::vector<double>& prices) {
  double total = 0;
  for (int side = 0; side < model_.sides(); ++side) {
    const double least = oracles_[side]->minimize(model_.on(side, prices), model_.on(side, problem_->fix)).bound;
    if (least == infinity) return infinity;
    total = add_down(total, least);
  }
  return total;
}

void DnnBound::load(Fixes fix, const WarmState* warm) {
  problem_.emplace(model_, fix, meter_);
  estimates_.clear();
  fresh_from_ = 0;
  tried_incumbent_ = infinity;
  proven_.reset();
  reduced_costs_.clear();
  std::vector<double> gains(fix.size());
  for (const int e : problem_->open) gains[e] = has_cardinality_ ? 0 : -1;
  const double most = problem_->constant == infinity ? -infinity : -minimize(gains);
  if (most == -infinity) proven_ = Bound::infeasible();
  if (!has_cardinality_ && !proven_)
    problem_->most_to_come = static_cast<int>(std::clamp<double>(most, 0, problem_->most_to_come));
  can_iterate_ = !proven_ && !problem_->open.empty() && splitting_.load(*problem_, warm);
}

bool DnnBound::separate() {
  if (!can_iterate_) return false;
  splitting_.drop_idle_cuts();
  fresh_from_ = length(estimates_);
  return separate_products(*problem_, splitting_.lifted(), splitting_.stride, splitting_.pool, meter_) > 0;
}

void DnnBound::sharpen(float factor) {
  splitting_.sharpen(factor);
  for (float& value : best_.total.all()) value *= factor;
  for (PricedCut& priced : best_.cuts) priced.price *= factor;
  best_.lowest *= factor;
}

/// Where the relaxation is nearly exact, the lifted matrix takes hundreds of iterations to creep from the centre to a
/// corner. Once it stands there, only the multipliers have to move.
bool DnnBound::move_to_incumbent() {
  if (!run_ || !(run_->best() < tried_incumbent_)) return false;
  tried_incumbent_ = run_->best();
  const Member chosen = model_.joined(run_->incumbent().value());
  if (model_.instance.flipped() || !obeys(chosen, problem_->fix)) return false;
  splitting_.move_to(indicator(model_.size(), chosen));
  sharpen(static_cast<float>(1 / splitting_.sharpness()));
  fresh_from_ = length(estimates_);
  return true;
}

bool DnnBound::take_round() {
  const int rounds = estimates_.empty() && !splitting_.is_warm() ? 1 + cold_start_rounds : 1;
  for (int k = 0; k < rounds * iterations_per_round; ++k) splitting_.iterate();
  const double lagrangian = problem_->constant + splitting_.lagrangian();
  const float lowest = splitting_.lowest_eigenvalue(splitting_.reduced);
  const double corner = splitting_.reduced[0] - splitting_.pool.constant();
  double squares = 1 + problem_->most_to_come;
  for (int s = 0; s < length(problem_->slacks); ++s)
    squares += problem_->slack_tops[s] * splitting_.mean_product(0, problem_->binaries() + s);
  const double estimate = problem_->constant + splitting_.scale * (corner + lowest * squares);
  if (!std::isfinite(estimate + lagrangian)) return false;
  if (estimates_.empty() || estimate > best_estimate_) {
    best_estimate_ = estimate;
    best_.lowest = lowest;
    best_.total.assign(splitting_.reduced.all().size());
    std::ranges::copy(splitting_.reduced.all(), best_.total.data());
    best_.cuts = splitting_.pool.cuts();
    proven_.reset();
  }
  estimates_.push_back(length(estimates_) == fresh_from_ ? estimate : std::max(estimate, estimates_.back()));
  lagrangian_ = std::max(lagrangian, estimates_.back());
  return true;
}

void DnnBound::balance(double doubt, double longest_lag) {
  const double rise = estimates_.back() - estimates_.end()[-2];
  if (doubt > longest_lag * rise && splitting_.sharpness() < most_sharpness) {
    sharpen(doubt > great_lag * rise ? sharpening * sharpening : sharpening);
  } else if (doubt < shortest_lag * rise && splitting_.sharpness() > least_sharpness) {
    sharpen(1 / sharpening);
  }
}

bool DnnBound::advance(double level, double horizon, double precision) {
  const double before = lagrangian_;
  can_iterate_ = can_iterate_ && take_round();
  if (!can_iterate_ || (best_estimate_ > level && prove() > level)) return false;
  const int round = length(estimates_) - 1;
  const double doubt = lagrangian_ - estimates_[round];
  if (round >= rounds_before_moving && lagrangian_ - level > lead_for_moving * doubt && move_to_incumbent())
    return true;
  if (round == fresh_from_) return true;
  const bool is_hopeless = lagrangian_ + rounds_to_catch_up * std::max(0.0, lagrangian_ - before) < level;
  if (is_hopeless && doubt < precision * (level - estimates_[round])) return false;
  const bool is_closing = level - lagrangian_ < closing_gap * doubt;
  const auto [window, least_horizon, longest_lag] = is_closing ? closing_in : from_afar;
  if (is_closing || (round > 2 && round % 2 == 1)) balance(doubt, longest_lag);
  if (round < fresh_from_ + window) return true;
  const double pace = (estimates_[round] - estimates_[round - window]) / (window * iterations_per_round);
  const double gap = std::min(level - estimates_[round], splitting_.scale * (1 + problem_->most_to_come));
  return round - fresh_from_ < most_rounds && pace * std::max(horizon, least_horizon) > gap && pace > 0;
}

bool DnnBound::trails(double rival) const {
  return length(estimates_) > fresh_from_ + 1 &&
         best_estimate_ + rounds_to_catch_up * (estimates_.back() - estimates_.end()[-2]) < rival;
}

Bound DnnBound::prove() {
  if (proven_) return *proven_;
  proven_ = Bound();
  reduced_costs_.clear();
  if (estimates_.empty()) return *proven_;
  splitting_.project_costs_less(best_.total);
  if (!proof_.find(*problem_, splitting_, best_, has_cardinality_)) return *proven_;
  least_prices_ = minimize(proof_.prices());
  for (int side = 0; side < model_.sides() && least_prices_ < infinity; ++side)
    reduced_costs_.push_back(&oracles_[side]->reduced_costs());
  proven_ = bound_with(least_prices_, proof_.curvature());
  return *proven_;
}

Bound DnnBound::bound_with(double prices, double curvature) const {
  const double value = add_down(add_down(problem_->constant, proof_.constant()), add_down(prices, curvature));
  // The proof has paid for its own rounding, and the steps above round down. On its way into C or the constant, a
  // term is rounded once in the model's costs, in a Sum over the chosen variables, and in a Sum of those; 3 are spare.
  return model_.instance.numbers().safe(value, 2 * Sum::roundings + 4);
}

std::array<Bound, 2> DnnBound::bounds_if(int place) {
  if (reduced_costs_.empty()) return {};
  const int e = problem_->open[place - 1];
  const int side = e < model_.first(1) ? 0 : 1;
  const int element = e - model_.first(side);
  const auto [with, without] = proof_.curvatures_at(place);
  const double chosen =
      proof_.prices()[e] == infinity ? infinity : add_down(least_prices_, reduced_costs_[side]->in[element]);
  return {bound_with(std::max(chosen, proof_.prices_with(place)), with),
          bound_with(add_down(least_prices_, reduced_costs_[side]->out[element]), without)};
}

}  // namespace copic
