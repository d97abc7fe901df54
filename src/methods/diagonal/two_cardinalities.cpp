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

using Way = std::vector<Change>;

/// The states of the elements, with each change of state in the order of its cost.
class StateHeaps {
 public:
  StateHeaps(const WideCosts& costs, States states, Meter& meter)
      : costs_(costs), meter_(meter), states_(std::move(states)) {
    for (int e = 0; e < costs.size(); ++e) enter(e, states_[e]);
  }

  /// One of the ways is possible.
  void take_cheapest(const std::vector<Way>& ways) {
    const Way* best = nullptr;
    Wide least = 0;
    for (const Way& way : ways) {
      Wide total = 0;
      const bool possible = std::all_of(way.begin(), way.end(), [&](Change change) {
        auto& heap = heaps_[change.from][change.to];
        while (!heap.empty() && states_[heap.top().item] != change.from) heap.pop();
        if (!heap.empty()) total += heap.top().key;
        return !heap.empty();
      });
      if (possible && (!best || total < least)) {
        best = &way;
        least = total;
      }
    }
    ensure(best != nullptr, "the counts can be reached");
    std::array<int, 3> elements{};
    for (int k = 0; k < length(*best); ++k) elements[k] = heaps_[(*best)[k].from][(*best)[k].to].pop().item;
    for (int k = 0; k < length(*best); ++k) enter(elements[k], (*best)[k].to);
  }
  States take_states() { return std::move(states_); }

 private:
  void enter(int e, int state) {
    meter_.tick(150);
    states_[e] = state;
    for (int to = 0; to < 4; ++to) {
      if (to != state) heaps_[state][to].push(costs_.of_state(e, to) - costs_.of_state(e, state), e);
    }
  }

  const WideCosts& costs_;
  Meter& meter_;
  States states_;
  std::array<std::array<MinHeap<Wide>, 4>, 4> heaps_;
};

std::vector<Way> with_sides_exchanged(std::vector<Way> ways) {
  const auto mirrored = [](int state) { return state == 0 || state == 3 ? state : 3 - state; };
  for (Way& way : ways) {
    for (Change& change : way) change = {mirrored(change.from), mirrored(change.to)};
  }
  return ways;
}

std::vector<Way> paths_between(int from, int to) {
  std::vector<Way> paths{{{from, to}}};
  for (int via = 0; via < 4; ++via) {
    if (via == from || via == to) continue;
    const int last = 6 - from - to - via;
    paths.push_back({{from, via}, {via, to}});
    paths.push_back({{from, via}, {via, last}, {last, to}});
  }
  return paths;
}

}  // namespace

States cheapest_with_counts(const WideCosts& costs, std::array<int, 2> counts, Meter& meter) {
  StateHeaps heaps(costs, States(costs.size()), meter);
  for (const int side : {0, 1}) {
    const std::vector<Way> ways = side == 0 ? ways_to_grow_x() : with_sides_exchanged(ways_to_grow_x());
    for (int count = 0; count < counts[side]; ++count) heaps.take_cheapest(ways);
  }
  return heaps.take_states();
}

States with_shared_count(const WideCosts& costs, States states, int shared, Meter& meter) {
  std::array<int, 4> in_state{};
  for (const auto state : states) ++in_state[state];
  const int more =
      std::clamp(shared - in_state[3], -std::min(in_state[0], in_state[3]), std::min(in_state[1], in_state[2]));
  StateHeaps heaps(costs, std::move(states), meter);
  const std::array paths = more > 0 ? std::array{paths_between(1, 0), paths_between(2, 3)}
                                    : std::array{paths_between(0, 1), paths_between(3, 2)};
  for (int step = 0; step < 2 * std::abs(more); ++step) heaps.take_cheapest(paths[step % 2]);
  return heaps.take_states();
}

}  // namespace copic
