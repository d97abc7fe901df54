#include "methods/diagonal/two_cardinalities.hpp"

#include "tools/min_heap.hpp"

namespace copic {
namespace {

struct Change {
  int from = 0;
  int to = 0;
};

/// The ways to add an element to x and keep the size of y. The changes of one way start from different states, so they
/// fall on different elements.
const std::vector<std::vector<Change>>& ways_to_grow_x() {
  static const std::vector<std::vector<Change>> ways{
      {{0, 1}},         {{2, 3}},         {{0, 3}, {2, 0}},         {{0, 3}, {3, 1}},
      {{2, 1}, {0, 2}}, {{2, 1}, {1, 3}}, {{0, 3}, {2, 1}, {1, 0}}, {{0, 3}, {2, 1}, {3, 2}}};
  return ways;
}

}  // namespace

States cheapest_with_counts(const WideCosts& costs, std::array<int, 2> counts, Meter& meter) {
  States states(costs.size());
  std::array<std::array<MinHeap<Wide>, 4>, 4> heaps;
  const auto enter = [&](int e, int state) {
    meter.tick(150);
    states[e] = state;
    for (int to = 0; to < 4; ++to) {
      if (to != state) heaps[state][to].push(costs.of_state(e, to) - costs.of_state(e, state), e);
    }
  };
  for (int e = 0; e < costs.size(); ++e) enter(e, 0);
  for (const int side : {0, 1}) {
    const auto mirrored = [side](int state) { return side == 0 || state == 0 || state == 3 ? state : 3 - state; };
    const auto heap_of = [&](Change change) -> MinHeap<Wide>& {
      return heaps[mirrored(change.from)][mirrored(change.to)];
    };
    for (int count = 0; count < counts[side]; ++count) {
      const std::vector<Change>* best = nullptr;
      Wide least = 0;
      for (const auto& way : ways_to_grow_x()) {
        Wide total = 0;
        const bool possible = std::all_of(way.begin(), way.end(), [&](Change change) {
          auto& heap = heap_of(change);
          while (!heap.empty() && states[heap.top().item] != mirrored(change.from)) heap.pop();
          if (!heap.empty()) total += heap.top().key;
          return !heap.empty();
        });
        if (possible && (!best || total < least)) best = &way, least = total;
      }
      std::array<int, 3> elements{};
      for (int k = 0; k < length(*best); ++k) elements[k] = heap_of((*best)[k]).pop().item;
      for (int k = 0; k < length(*best); ++k) enter(elements[k], mirrored((*best)[k].to));
    }
  }
  return states;
}

}  // namespace copic
