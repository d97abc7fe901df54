#include "core/row_oracle.hpp"

#include <cmath>
#include <utility>

namespace copic {
namespace {

/// The mixture is dense, so further rows are left to branching.
constexpr int most_priced = 40;
constexpr int most_added = 8;
constexpr int least_rounds = 24;
constexpr int rounds_per_row = 3;
/// A price this far above the costs leaves only the rows to matter, which shows that they cannot hold.
constexpr double price_ceiling = 1e5;
constexpr double least_relative_gain = 1e-12;

}  // namespace

RowOracle::RowOracle(const SetSystem& system, std::shared_ptr<const Rows> rows, Meter& meter)
    : Oracle(meter), family_(system.oracle(meter)), rows_(std::move(rows)), best_prices_(rows_->size()) {}

double RowOracle::relax(Costs cost, Fixes fix, const std::vector<double>& prices) {
  cost_.assign(cost.begin(), cost.end());
  double collected = 0;
  for (int r = 0; r < length(prices); ++r) {
    if (prices[r] == 0) continue;
    const Row& row = (*rows_)[r];
    meter().tick(3 * length(row.terms[0]));
    for (const auto [e, weight] : row.terms[0]) cost_[e] = just_below(cost_[e] + just_below(prices[r] * weight));
    collected = add_down(collected, multiply_down(-prices[r], row.limit));
  }
  last_ = &family_->minimize(cost_, fix);
  return add_down(last_->bound, collected);
}

void RowOracle::record(Costs cost, Fixes fix, Answer& answer) {
  const auto chosen = indicator(length(cost), last_->member);
  Point& point = points_.emplace_back(Point{last_->member, sum_over(cost, last_->member), {}});
  bool keeps = true;
  for (const Row& row : *rows_) {
    meter().tick(5 + length(row.terms[0]));
    double excess = -row.limit;
    for (const auto [e, weight] : row.terms[0]) excess += weight * chosen[e];
    keeps = keeps && excess <= 0;
    point.excess.push_back(excess);
  }
  const bool is_solution = keeps && (last_->exact || obeys(point.member, fix));
  const bool has_solution = answer.found && !answer.breaks_rows;
  if (has_solution && (!is_solution || point.value >= answer.value)) return;
  answer.found = true;
  answer.breaks_rows = !is_solution;
  answer.member = point.member;
  answer.value = point.value;
}

bool RowOracle::choose_prices(double unit, double bound) {
  const std::vector<double>& excess = points_.back().excess;
  const std::size_t before = priced_.size();
  for (int r = 0, added = 0; r < length(excess) && length(priced_) < most_priced; ++r) {
    const bool is_wanted = prices_[r] > 0 || (excess[r] > 0 && added < most_added);
    if (!is_wanted || std::find(priced_.begin(), priced_.end(), r) != priced_.end()) continue;
    added += prices_[r] == 0;
    priced_.push_back(r);
    const double largest = (*rows_)[r].largest();
    unit_.push_back(largest > 0 ? largest : 1);
  }
  if (priced_.empty()) return false;
  if (priced_.size() > before) master_.reset(length(priced_), price_ceiling);
  std::vector<double> scaled(priced_.size());
  for (const Point& point : std::span(points_).last(priced_.size() > before ? points_.size() : 1)) {
    for (int k = 0; k < length(priced_); ++k) scaled[k] = point.excess[priced_[k]] / unit_[k];
    master_.add((point.value - points_[0].value) / unit, scaled);
  }
  master_.solve(meter());
  const double hope = points_[0].value + master_.value() * unit;
  bool changed = false;
  for (int k = 0; k < length(priced_); ++k) {
    const double price = master_.price(k) * unit / unit_[k];
    changed = std::exchange(prices_[priced_[k]], price) != price || changed;
  }
  return changed && hope - bound > least_relative_gain * (unit + std::abs(bound));
}

void RowOracle::solve(Costs cost, Fixes fix, Answer& answer) {
  double dearest = 0;  // No member costs more.
  double unit = 0;
  for (int e = 0; e < length(cost); ++e) {
    if (fix[e] != Fix::out) {
      dearest += std::max(cost[e], 0.0);
      unit = std::max(unit, std::abs(cost[e]));
    }
  }
  dearest += rounding_error(length(cost), dearest);
  prices_ = best_prices_;
  points_.clear();
  priced_.clear();
  unit_.clear();
  answer.exact = false;
  answer.bound = -infinity;
  for (int round = 0; round < least_rounds + rounds_per_row * length(priced_); ++round) {
    const double bound = relax(cost, fix, prices_);
    if (bound > dearest) {
      std::fill(best_prices_.begin(), best_prices_.end(), 0.0);
      answer = {};
      return;
    }
    if (bound > answer.bound) {
      answer.bound = bound;
      best_prices_ = prices_;
    }
    if (!last_->found) break;
    record(cost, fix, answer);
    if ((is_enough && is_enough(answer.bound)) || (!answer.breaks_rows && meets(answer.bound, cost, answer.member)))
      return;
    if (!choose_prices(unit > 0 ? unit : 1, last_->exact ? answer.bound : answer.bound + last_->value - last_->bound))
      break;
  }
  answer.doubtful = doubtful_element(fix);
}

/// One that the mixture takes by half; or else one that helps to break a row.
int RowOracle::doubtful_element(Fixes fix) const {
  constexpr double least_doubt = 1e-6;
  if (priced_.empty() || !last_->exact) return last_->doubtful;
  const std::vector<double> shares = master_.shares();
  std::vector<double> taken(fix.size());
  for (std::size_t k = 0; k < shares.size(); ++k) {
    if (shares[k] <= 0) continue;
    for (const int e : points_[k].member) taken[e] += shares[k];
  }
  int doubtful = -1;
  double most = 0;
  for (int r = 0; r < length(*rows_); ++r) {
    const bool is_broken = points_.back().excess[r] > 0;
    if (!is_broken && best_prices_[r] == 0) continue;
    for (const auto [e, weight] : (*rows_)[r].terms[0]) {
      const double doubt = std::min(taken[e], 1 - taken[e]) + ((taken[e] > 0) == (weight > 0) ? least_doubt : 0);
      if (fix[e] == Fix::open && doubt > most) {
        most = doubt;
        doubtful = e;
      }
    }
  }
  return doubtful;
}

void RowOracle::find_reduced_costs(Costs cost, Fixes fix, const Answer& answer, ReducedCosts& result) {
  // An oracle that keeps something between calls need not give the same bound again.
  if (relax(cost, fix, best_prices_) >= answer.bound && last_->bound < infinity) result = family_->reduced_costs();
}

}  // namespace copic
