#include "trees/sweep/sweep_order.hpp"

#include <cmath>

#include "tools/disjoint_sets.hpp"
#include "tools/min_heap.hpp"

namespace copic {

SweepOrderSearch::SweepOrderSearch(const WholeQubo& qubo, int most_width)
    : qubo_(qubo), most_width_(most_width), position_(qubo.size(), -1) {
  DisjointSets components(qubo.size());
  for (int v = 0; v < qubo.size(); ++v) {
    for (const auto partner : qubo.partners[v]) components.join(v, partner.variable);
  }
  component_ = components.labels();
  // The first positions are the distances from a variable that is far from another.
  std::vector<char> is_reached(qubo.size());
  const auto last_reached_from = [&](int start, char mark) {
    std::vector<int> queue{start};
    position_[start] = 0;
    is_reached[start] = mark;
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const auto partner : qubo.partners[queue[next]]) {
        if (std::exchange(is_reached[partner.variable], mark) == mark) continue;
        position_[partner.variable] = position_[queue[next]] + 1;
        queue.push_back(partner.variable);
      }
    }
    return queue.back();
  };
  for (int v = 0; v < qubo.size(); ++v) {
    if (component_[v] == v) last_reached_from(last_reached_from(v, 1), 2);
  }
}

void SweepOrderSearch::smooth(Meter& meter) {
  constexpr int passes = 10;
  for (int pass = 0; pass < passes; ++pass) {
    for (int v = 0; v < qubo_.size(); ++v) {
      meter.tick(5 + length(qubo_.partners[v]));
      double sum = position_[v];
      for (const auto partner : qubo_.partners[v]) sum += position_[partner.variable];
      position_[v] = sum / (1 + length(qubo_.partners[v]));
    }
  }
  std::vector<std::pair<double, double>> ranges(qubo_.size(), {infinity, -infinity});
  for (int v = 0; v < qubo_.size(); ++v) {
    auto& [low, high] = ranges[component_[v]];
    low = std::min(low, position_[v]);
    high = std::max(high, position_[v]);
  }
  for (int v = 0; v < qubo_.size(); ++v) {
    const auto [low, high] = ranges[component_[v]];
    position_[v] = high > low ? (position_[v] - low) / (high - low) : 0;
  }
}

/// The next variable is the one that widens the front least, plus `pull` times its rank by position.
SweepOrder SweepOrderSearch::greedy_order(double pull, Meter& meter) {
  const int size = qubo_.size();
  meter.tick(200 * size + 100);
  std::vector<int> ranked = indices(size);
  std::ranges::stable_sort(ranked, {}, [&](int v) { return std::pair(component_[v], position_[v]); });
  std::vector<double> key(size);
  MinHeap<double> heap;
  for (int rank = 0; rank < size; ++rank) {
    const int v = ranked[rank];
    key[v] = length(qubo_.partners[v]) + pull * rank + 0.1 * random_.unit();
    heap.push(key[v], v);
  }
  std::vector<char> is_met(size);
  std::vector<char> is_eliminated(size);
  int front = 0;
  const auto meet = [&](int v) {
    if (std::exchange(is_met[v], 1)) return;
    meter.tick(40 * length(qubo_.partners[v]));
    ++front;
    heap.push(--key[v], v);
    for (const auto partner : qubo_.partners[v]) heap.push(--key[partner.variable], partner.variable);
  };
  SweepOrder order{{}, 0, 0};
  while (!heap.empty()) {
    const int v = heap.pop().item;
    if (std::exchange(is_eliminated[v], 1)) continue;
    meet(v);
    const int before = front;
    for (const auto partner : qubo_.partners[v]) meet(partner.variable);
    // A new partner takes the place of the variable in the table.
    const int width = std::max(before, --front);
    order.variables.push_back(v);
    order.width = std::max(order.width, width);
    order.cells += std::ldexp(1, width);
    if (width > most_width_ || order.cells >= best_.cells) return {};
  }
  return order;
}

void SweepOrderSearch::try_another(Meter& meter) {
  smooth(meter);
  SweepOrder order = greedy_order(std::exp2(-7 * random_.unit()), meter);
  if (order.cells < best_.cells) best_ = std::move(order);
}

}  // namespace copic
