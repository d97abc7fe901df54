#include "trees/cuts/point_rounding.hpp"

#include <cmath>

#include "lp/separator.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {

void PointRounding::offer_nearest(std::span<const double> point) {
  const Instance& instance = model_.instance;
  meter_.tick(10 * model_.columns());
  std::array<Member, 2> members;
  for (int column = 0; column < model_.elements; ++column) {
    const int side = column < instance.x().size() ? 0 : 1;
    if (point[column] > 0.5) members[side].push_back(column - side * model_.y_first);
  }
  if (instance.x().system->contains(members[0]) && (instance.tied() || instance.y().system->contains(members[1])))
    run_.offer(instance, members[0], members[instance.tied() ? 0 : 1]);
}

void PointRounding::round(std::span<const double> point) {
  if (model_.is_cut_problem) {
    round_parities(point);
  } else {
    round_by_oracles(point);
  }
}

void PointRounding::round_by_oracles(std::span<const double> point) {
  constexpr int most_responses = 6;
  const Instance& instance = model_.instance;
  const int sides = instance.tied() ? 1 : 2;
  std::array<Member, 2> members;
  std::vector<double> cost;
  const auto choose = [&](int side) {
    if (!oracles_[side]) oracles_[side] = instance.oracle(side, meter_);
    const Answer& answer = oracles_[side]->minimize(cost, (side == 0 ? instance.x() : instance.y()).fix);
    if (answer.found) members[side] = answer.member;
    return answer.found;
  };
  for (int side = 0; side < sides; ++side) {
    const Part& part = side == 0 ? instance.x() : instance.y();
    // The distance from the point; or where negative costs would mislead the oracle, its part within the member.
    const double level = part.system->takes_any_signs() || part.system->as<SetCover>() ? 0.5 : 1;
    cost.clear();
    for (const double value : point.subspan(side * model_.y_first, part.size())) cost.push_back(level - value);
    if (!choose(side)) return;
  }
  run_.offer(instance, members[0], members[sides - 1]);
  if (instance.tied()) return;
  double value = instance.objective(members[0], members[1]);
  for (int step = 0, failures = 0; step < most_responses && failures < 2; ++step) {
    const int side = step % 2;
    (side == 0 ? instance.swapped() : instance).response_costs(members[1 - side], cost, meter_);
    const Member before = members[side];
    const double next = choose(side) ? instance.objective(members[0], members[1]) : infinity;
    failures = next < value ? 0 : failures + 1;
    if (next < value) {
      value = next;
      run_.offer(instance, members[0], members[1]);
    } else {
      members[side] = before;
    }
  }
}

/// The most decided parities that form a forest are rounded, and settle the others.
void PointRounding::round_parities(std::span<const double> point) {
  const int hub = model_.columns();
  std::vector<Formulation::Pair> edges = model_.pairs;
  std::vector<char> is_node(hub, 1);
  for (const Formulation::Pair& pair : model_.pairs) is_node[pair.column] = 0;
  for (const int v : support(is_node)) {
    if (model_.is_anchored[v] || model_.fix[v] != Fix::open) edges.push_back({v, hub, v, true});
  }
  meter_.tick(150 * std::ssize(edges));
  std::ranges::stable_sort(edges, {}, [&](const Formulation::Pair& edge) {
    return model_.fix[edge.column] == Fix::open ? fractionality(point[edge.column]) : -1;
  });
  DisjointSets copies(2 * hub + 2);
  const auto relate = [&](int u, int v, int differs) {
    if (copies.together(2 * u, 2 * v + 1 - differs)) return;
    copies.join(2 * u, 2 * v + differs);
    copies.join(2 * u + 1, 2 * v + 1 - differs);
  };
  for (const Formulation::Pair& edge : edges) relate(edge.first, edge.second, point[edge.column] > 0.5 ? 1 : 0);
  std::vector<double> whole(hub);
  for (const int v : support(is_node)) {
    relate(v, hub, 0);
    whole[v] = copies.together(2 * v, 2 * hub) ? 0 : 1;
  }
  descend(whole);
  for (const Formulation::Pair& pair : model_.pairs)
    whole[pair.column] = std::abs(whole[pair.first] - whole[pair.second]);
  offer_nearest(whole);
}

/// Flips single nodes while that gains.
void PointRounding::descend(std::vector<double>& whole) {
  constexpr int most_sweeps = 20;
  bool has_moved = true;
  for (int sweep = 0; sweep < most_sweeps && std::exchange(has_moved, false); ++sweep) {
    meter_.tick(10 * model_.columns());
    for (int v = 0; v < model_.columns(); ++v) {
      if (model_.fix[v] != Fix::open || model_.partners.leaving(v).empty()) continue;
      double change = model_.cost[v] * (1 - 2 * whole[v]);
      for (const auto [head, pair] : model_.partners.leaving(v))
        change += model_.cost[model_.pairs[pair].column] * (whole[v] == whole[head] ? 1 : -1);
      if (change >= 0) continue;
      whole[v] = 1 - whole[v];
      has_moved = true;
    }
  }
}

}  // namespace copic
