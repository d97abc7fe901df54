#include "search/row_penalty.hpp"

#include <utility>

namespace copic {
namespace {

constexpr double rise = 1.15;
constexpr double fall = 1.05;
constexpr double price_range = 1e4;
/// Running sums drift by less than this. The run has the last word on what holds.
constexpr double drift = 1e-11;
/// Any breach costs this much more than its size, so that a near miss of an equation does not pass for a hit.
constexpr double least_breach = 0.05;

double breach(double excess) { return excess > 0 ? excess + least_breach : 0; }

}  // namespace

RowPenalty::RowPenalty(const Instance& instance)
    : rows_(instance.rows()), columns_(instance.columns()), change_(rows_.size()) {
  for (int r = 0; r < length(rows_); ++r) scales_.push_back(columns_.largest(r) > 0 ? 1 / columns_.largest(r) : 1);
}

void RowPenalty::clear() {
  chosen_.assign(columns_.variables(), 0);
  excess_.clear();
  for (int r = 0; r < length(rows_); ++r) excess_.push_back(-rows_[r].allowed * scales_[r] - drift);
  broken_ = static_cast<int>(std::ranges::count_if(excess_, [](double excess) { return excess > 0; }));
}

void RowPenalty::set_price(double price) { prices_.assign(excess_.size(), usual_price_ = price); }

void RowPenalty::change(int variable, int sign) {
  chosen_[variable] = sign > 0 ? 1 : 0;
  for (const auto [row, partner, weight] : columns_.of(variable)) {
    if (partner >= 0 && !chosen_[partner]) continue;
    broken_ -= excess_[row] > 0;
    excess_[row] += sign * weight * scales_[row];
    broken_ += excess_[row] > 0;
  }
}

void RowPenalty::adapt_prices() {
  // Among many rows each is rarely broken, and should be remembered for longer.
  const double decay = holds() ? fall : 1 + (fall - 1) / length(prices_);
  for (int r = 0; r < length(prices_); ++r)
    prices_[r] = std::clamp(excess_[r] > 0 ? prices_[r] * rise : prices_[r] / decay, usual_price_ / price_range,
                            usual_price_ * price_range);
}

RowPenalty::Effect RowPenalty::effect_of(const Move& move) {
  touched_.clear();
  for (const auto& [variables, sign] : {std::pair(&move.out, -1), std::pair(&move.in, 1)}) {
    for (int k = 0; k < 3 && (*variables)[k] >= 0; ++k) {
      for (const auto [row, partner, weight] : columns_.of((*variables)[k])) {
        if (partner >= 0 && !chosen_[partner]) continue;
        change_[row] += sign * weight;
        touched_.push_back(row);
      }
    }
  }
  double penalty = 0;
  int broken = broken_;
  for (const int row : touched_) {
    const double after = excess_[row] + std::exchange(change_[row], 0) * scales_[row];
    penalty += prices_[row] * (breach(after) - breach(excess_[row]));
    broken += int{after > 0} - int{excess_[row] > 0};
  }
  return {penalty, broken == 0};
}

}  // namespace copic
