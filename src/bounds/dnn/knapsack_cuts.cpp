#include "bounds/dnn/knapsack_cuts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tools/util.hpp"

namespace copic {

namespace {

constexpr int most_walk_steps = 12;
constexpr int highest_profit = 6;
/// Where more items fit, the knapsack's own row is nearly as good as its hull.
constexpr int most_packed = 12;
constexpr float least_share = 0.02F;

}  // namespace

/// For profits up to `highest`, of which no packing has more than `most` in all.
void KnapsackSeparator::start_table(int highest, int most) {
  margin_ = highest;
  stride_ = margin_ + (most + 4) / 4 * 4;
  rows_ = 0;
  table_.resize(std::max<std::size_t>(table_.size(), stride_));
  std::fill_n(table_.begin(), stride_, capacity_ + 1);
  std::fill_n(table_.begin(), margin_ + 1, 0);
}

void KnapsackSeparator::add_to_table(float weight, int profit) {
  meter_.tick(10 + stride_ / 3);
  table_.resize(std::max<std::size_t>(table_.size(), (rows_ + 2) * stride_));
  const float* without = row(rows_);
  float* with = row(++rows_);
  for (int p = -margin_; p < 0; ++p) with[p] = 0;
  for (int p = 0; p < stride_ - margin_; ++p) with[p] = std::min(without[p], without[p - profit] + weight);
}

int KnapsackSeparator::most_profit(float capacity) {
  const float* last = row(rows_);
  return static_cast<int>(
             std::count_if(last, last + stride_ - margin_, [=](float weight) { return weight <= capacity; })) -
         1;
}

int KnapsackSeparator::pack(std::span<const int> profits) {
  start_table(highest_profit, std::min(std::reduce(profits.begin(), profits.end()), highest_profit * most_items_));
  for (int k = 0; k < length(support_); ++k) {
    if (profits[k] > 0) add_to_table(support_[k].weight, profits[k]);
  }
  const int best = most_profit(capacity_);
  float room = capacity_;
  for (int k = length(support_) - 1, number = rows_, wanted = best; k >= 0; --k) {
    corner_[k] = profits[k] > 0 && row(number)[wanted] < row(number - 1)[wanted] ? 1 : 0;
    number -= profits[k] > 0 ? 1 : 0;
    room -= corner_[k] * support_[k].weight;
    if (corner_[k] > 0) wanted = std::max(0, wanted - profits[k]);
  }
  for (int k = 0; k < length(support_); ++k) {
    if (corner_[k] > 0 || support_[k].weight > room) continue;
    corner_[k] = 1;
    room -= support_[k].weight;
  }
  return best;
}

/// In the order of their shares, the items without a profit get the most that the others leave beside them.
void KnapsackSeparator::lift(std::span<const KnapsackItem> items, KnapsackCut& cut) {
  start_table(std::max(highest_profit, cut.limit), cut.limit);
  std::vector<int> profits(items.size());
  std::vector<int> order;
  for (int k = 0, place = 0; k < length(items); ++k) {
    if (items[k].share > least_share) profits[k] = cut.profits[place++];
    if (profits[k] > 0) add_to_table(items[k].weight, profits[k]);
    if (profits[k] == 0) order.push_back(k);
  }
  std::ranges::sort(order, std::greater(), [&](int k) { return std::pair(items[k].share, k); });
  for (const int k : order) {
    profits[k] = cut.limit - most_profit(capacity_ - items[k].weight);
    if (profits[k] > 0) add_to_table(items[k].weight, profits[k]);
  }
  cut.profits = std::move(profits);
}

void KnapsackSeparator::walk(KnapsackCut& best) {
  const int size = length(support_);
  std::vector<float> place(size);
  std::vector<float> above(size);
  std::vector<int> profits(size);
  corner_.resize(size);
  for (int step = 0; step < most_walk_steps; ++step) {
    meter_.tick(50 + 15 * size);
    float distance = 0;
    for (int k = 0; k < size; ++k) {
      above[k] = std::max(0.0F, support_[k].share - place[k]);
      distance += above[k] * above[k];
    }
    // No cut is deeper than the distance, and few come near it.
    if (!(distance > 2 * best.depth * best.depth)) return;
    const float factor = highest_profit / std::ranges::max(above);
    float value = 0;
    int squares = 0;
    for (int k = 0; k < size; ++k) {
      profits[k] = (static_cast<int>(2 * factor * above[k]) + 1) / 2;
      value += static_cast<float>(profits[k]) * support_[k].share;
      squares += profits[k] * profits[k];
    }
    const int limit = pack(profits);
    const float depth = (value - static_cast<float>(limit)) / std::sqrt(static_cast<float>(squares));
    if (depth > best.depth) best = {profits, limit, depth};
    float along = 0;
    float span = 1e-9F;
    for (int k = 0; k < size; ++k) {
      const float way = corner_[k] - place[k];
      along += way * above[k];
      span += above[k] > 0 || way < 0 ? way * way : 0;
    }
    if (!(along > 0)) return;
    const float part = std::min(1.0F, along / span);
    for (int k = 0; k < size; ++k) place[k] += part * (corner_[k] - place[k]);
  }
}

std::optional<KnapsackCut> KnapsackSeparator::separate(std::span<const KnapsackItem> items, float capacity,
                                                       float least_depth) {
  meter_.tick(100 + 20 * length(items));
  capacity_ = capacity;
  support_.clear();
  std::ranges::copy_if(items, std::back_inserter(support_), [](KnapsackItem item) { return item.share > least_share; });
  corner_.clear();
  for (const KnapsackItem& item : support_) corner_.push_back(item.weight);
  std::ranges::sort(corner_);
  most_items_ = 0;
  for (float room = capacity; most_items_ < length(corner_) && corner_[most_items_] <= room;)
    room -= corner_[most_items_++];
  if (most_items_ == length(support_) || most_items_ > most_packed) return std::nullopt;
  KnapsackCut best{.profits = {}, .depth = least_depth};
  walk(best);
  if (best.profits.empty()) return std::nullopt;
  lift(items, best);
  return best;
}

}  // namespace copic
