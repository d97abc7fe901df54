#include "search/flip_state.hpp"

#include <cmath>

namespace copic {

std::shared_ptr<const SparseObjective> SparseObjective::of(const Instance& instance, Meter& meter,
                                                           const std::function<bool(int, int)>& is_left_out) {
  constexpr std::int64_t most_entries = 10'000'000;
  const auto entries = instance.q().entries(most_entries, meter);
  if (!entries) return nullptr;
  std::vector<double> linear = instance.x().cost;
  const int first_y = instance.tied() ? 0 : length(linear);
  if (!instance.tied()) linear.insert(linear.end(), instance.y().cost.begin(), instance.y().cost.end());
  const double penalty = forbidden_penalty(instance);
  std::vector<Entry> both_orders;
  for (const auto [i, column, given] : *entries) {
    meter.tick(30);
    const int j = first_y + column;
    const double value = std::min(given, penalty);
    if (i == j) {
      linear[i] += value;
    } else if (!is_left_out || !is_left_out(i, j)) {
      both_orders.insert(both_orders.end(), {{i, j, value}, {j, i, value}});
    }
  }
  auto pairs = std::make_shared<const SparseCoupling>(length(linear), length(linear), std::move(both_orders), &meter);
  return std::make_shared<const SparseObjective>(SparseObjective{instance.offset(), std::move(linear), pairs});
}

void FlipState::clear() {
  slopes_ = objective_.linear;
  meter_.tick(2 * length(slopes_) + 50);
  for (std::vector<char>* flags : {&chosen_, &record_, &is_listed_}) flags->assign(slopes_.size(), 0);
  flipped_.clear();
  value_ = objective_.offset;
  record_value_ = infinity;
}

void FlipState::flip(int element) {
  const double sign = has(element) ? -1 : 1;
  chosen_[element] ^= 1;
  value_ += sign * slopes_[element];
  const auto row = objective_.pairs->row(element);
  meter_.tick(10 + length(row));
  for (const Entry& entry : row) slopes_[entry.column] += sign * entry.value;
  if (!std::exchange(is_listed_[element], 1)) flipped_.push_back(element);
}

double FlipState::keep_record() {
  // Rounding must not pass for progress.
  if (!(value_ + 1e-12 * std::abs(value_) < record_value_)) return record_value_;
  for (const int e : flipped_) {
    record_[e] = chosen_[e];
    is_listed_[e] = 0;
  }
  flipped_.clear();
  return record_value_ = value_;
}

LogisticNoise::LogisticNoise(Random& random) : table_(size) {
  for (std::size_t k = 0; k < size; ++k) {
    const double below = static_cast<double>(k) + 0.5;
    table_[k] = static_cast<float>(std::log(below / (size - below)));
  }
  random.shuffle(table_);
}

}  // namespace copic
