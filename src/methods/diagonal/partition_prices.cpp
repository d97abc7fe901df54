#include "methods/diagonal/partition_prices.hpp"

#include <cmath>

#include "tools/random.hpp"

namespace copic {
namespace {

/// A number with `count` of the values below it. They are reordered.
double threshold(std::span<double> values, int count) {
  if (values.empty()) return 0;
  if (count <= 0) return *std::min_element(values.begin(), values.end()) - 1;
  if (count >= length(values)) return *std::max_element(values.begin(), values.end()) + 1;
  std::nth_element(values.begin(), values.begin() + count, values.end());
  return (*std::max_element(values.begin(), values.begin() + count) + values[count]) / 2;
}

class PriceAscent {
 public:
  PriceAscent(const WideCosts& costs, Partitions partitions, Meter& meter) : partitions_(partitions), meter_(meter) {
    const auto scaled = [&](Wide value) { return std::clamp(std::ldexp(static_cast<double>(value), -80), -1e3, 1e3); };
    Random random(1);
    for (int e = 0; e < costs.size(); ++e) {
      meter.tick(40);
      both_.push_back(scaled(costs.both[e]));
      // The noise breaks ties, so that a price can pick any number of a block's elements.
      for (const int side : {0, 1}) linear_[side].push_back(scaled(costs.linear[side][e]) + 1e-7 * random.unit());
    }
    for (const int side : {0, 1}) {
      price_[side].resize(partitions[side]->lower.size());
      members_[side].resize(price_[side].size());
      for (int e = 0; e < costs.size(); ++e) members_[side][partitions[side]->block[e]].push_back(e);
    }
  }

  /// Sets one side's prices so that its counts are met. Blocks with room share the price of the total.
  void balance(int side) {
    const Partition& partition = *partitions_[side];
    std::vector<std::array<double, 2>> range;
    std::vector<double> optional;
    int wanted = *partition.k;
    for (int b = 0; b < length(members_[side]); ++b) {
      meter_.tick(20 * length(members_[side][b]) + 10);
      values_.clear();
      for (const int e : members_[side][b]) values_.push_back(marginal(side, e));
      const int most = std::clamp(partition.upper[b], 0, length(values_));
      const int least = std::clamp(partition.lower[b], 0, most);
      const double highest = threshold(values_, most);
      range.push_back({least < most ? threshold(std::span(values_).first(most), least) : highest, highest});
      optional.insert(optional.end(), values_.begin() + least, values_.begin() + most);
      wanted -= least;
    }
    const double shared = threshold(optional, wanted);
    for (int b = 0; b < length(range); ++b) price_[side][b] = std::min(std::max(shared, range[b][0]), range[b][1]);
  }

  GuessedStates guess() const {
    GuessedStates result{States(both_.size()), std::vector<int>(both_.size(), length(both_))};
    std::vector<std::pair<double, int>> calls;
    for (const int side : {0, 1}) {
      for (int b = 0; b < length(members_[side]); ++b) {
        meter_.tick(50 * length(members_[side][b]) + 10);
        calls.clear();
        for (const int e : members_[side][b]) calls.emplace_back(marginal(side, e) - price_[side][b], e);
        std::sort(calls.begin(), calls.end());
        const int taken =
            static_cast<int>(std::lower_bound(calls.begin(), calls.end(), std::pair(0.0, 0)) - calls.begin());
        for (int k = 0; k < length(calls); ++k) {
          const int e = calls[k].second;
          if (k < taken) result.states[e] |= 1 << side;
          result.doubt_rank[e] = std::min(result.doubt_rank[e], k < taken ? taken - 1 - k : k - taken);
        }
      }
    }
    return result;
  }

 private:
  /// What it costs to put the element on this side, if the other side then does what is best at its prices.
  double marginal(int side, int e) const {
    const double other = linear_[1 - side][e] - price_[1 - side][partitions_[1 - side]->block[e]];
    return linear_[side][e] + std::min(0.0, other + both_[e]) - std::min(0.0, other);
  }

  Partitions partitions_;
  Meter& meter_;
  std::vector<double> both_;
  std::array<std::vector<double>, 2> linear_;
  std::array<std::vector<double>, 2> price_;
  std::array<std::vector<std::vector<int>>, 2> members_;
  std::vector<double> values_;
};

}  // namespace

GuessedStates guess_states(const WideCosts& costs, Partitions partitions, Meter& meter) {
  constexpr int rounds = 4;
  PriceAscent ascent(costs, partitions, meter);
  for (int turn = 0; turn < 2 * rounds; ++turn) ascent.balance(turn % 2);
  return ascent.guess();
}

}  // namespace copic
