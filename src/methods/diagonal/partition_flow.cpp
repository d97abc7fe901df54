#include "methods/diagonal/partition_flow.hpp"

#include "graphs/ticker.hpp"

namespace copic {

RelaxedPartitions relax_partitions(const WideCosts& costs, Partitions partitions, Meter& meter) {
  const bool has_gain = std::any_of(costs.both.begin(), costs.both.end(), [](Wide a) { return a < 0; });
  const bool has_toll = std::any_of(costs.both.begin(), costs.both.end(), [](Wide a) { return a > 0; });
  const int copies = has_gain && has_toll ? 2 : 1;
  constexpr int ground = 0;
  int nodes = 1;
  std::vector<graphs::FlowArc> arcs;
  const auto link = [&](bool backwards, int from, int to, int lower, int upper, Wide cost) {
    arcs.push_back({backwards ? to : from, backwards ? from : to, lower, upper, cost});
    return length(arcs) - 1;
  };
  // A side's root is followed by its blocks. A sink is a source with its arcs turned around.
  std::array<std::array<int, 2>, 2> root{{{-1, -1}, {-1, -1}}};
  for (const int side : {0, 1}) {
    const Partition& partition = *partitions[side];
    for (const bool sink : {false, true}) {
      if (copies == 1 && sink != (side == 1 && has_gain)) continue;
      const int top = root[side][sink] = nodes++;
      link(sink, ground, top, *partition.k, *partition.k, 0);
      for (int b = 0; b < length(partition.lower); ++b)
        link(sink, top, nodes++, partition.lower[b], partition.upper[b], 0);
    }
  }
  std::vector<std::array<int, 2>> choice_arcs;
  for (int copy = 0; copy < copies; ++copy) {
    for (int e = 0; e < costs.size(); ++e) {
      const int node = nodes++;
      const Wide a = costs.both[e];
      const bool sink = copy == 1;
      // With a gain, y's unit continues x's, and pays the gain back if it has to come from elsewhere.
      const bool gain = copies == 1 ? has_gain : a < 0;
      const auto block = [&](int side, bool as_sink) { return root[side][as_sink] + 1 + partitions[side]->block[e]; };
      choice_arcs.push_back(
          {link(sink, block(0, sink), node, 0, 1, costs.linear[0][e]),
           link(sink != gain, block(1, sink != gain), node, 0, 1, costs.linear[1][e] + (gain ? a : 0))});
      link(sink, node, ground, 0, 1, 0);
      link(sink != gain, node, ground, 0, 1, gain ? -a : a);
    }
  }
  const graphs::Flow flow = graphs::cheapest_circulation(nodes, arcs, ticker(meter)).value();

  RelaxedPartitions result;
  for (const int half : {0, 1}) {
    for (int e = 0; e < costs.size(); ++e) {
      const auto [x_arc, y_arc] = choice_arcs[half % copies * costs.size() + e];
      result.halves[half].push_back(flow.amount[x_arc] + 2 * flow.amount[y_arc]);
    }
  }
  for (int side = 0; side < 2 && copies == 2; ++side) {
    const auto price = [&](int place) {
      return (flow.potential[root[side][1] + place] - flow.potential[root[side][0] + place]) / 2;
    };
    result.total_price[side] = price(0);
    for (int b = 0; b < length(partitions[side]->lower); ++b) result.block_price[side].push_back(price(1 + b));
  }
  return result;
}

namespace {

/// The paper's gadget. An element has a port for each side, which a copy of its block takes if the element is chosen.
/// A free port pairs with the other port, or with the element's spare node. All but spare nodes must be matched.
class Gadget {
 public:
  Gadget(const WideCosts& costs, Elements core)
      : costs_(costs),
        core_(core),
        nodes_(3 * length(core)),
        reward_(costs.violation << (std::bit_width(core.size()) + 2)) {
    for (int k = 0; k < length(core); ++k) {
      edges_.push_back({3 * k, 3 * k + 1, 2 * reward_});
      for (const int side : {0, 1}) edges_.push_back({3 * k + side, 3 * k + 2, reward_ + costs.both[core[k]] / 2});
    }
    first_choice_ = length(edges_);
  }

  /// `states` holds the elements outside the core. False if the counts cannot be met.
  bool add_side(int side, const Partition& partition, const States& states, Meter& meter) {
    std::vector<int> frozen(partition.lower.size());
    std::vector<std::vector<int>> ports(frozen.size());
    for (int e = 0; e < length(states); ++e) frozen[partition.block[e]] += states[e] >> side & 1;
    for (int k = 0; k < length(core_); ++k) ports[partition.block[core_[k]]].push_back(k);
    int surplus = std::accumulate(frozen.begin(), frozen.end(), -*partition.k);
    std::vector<int> optional_copies;
    for (int b = 0; b < length(frozen); ++b) {
      const int least = std::max(0, partition.lower[b] - frozen[b]);
      const int most = std::min(length(ports[b]), partition.upper[b] - frozen[b]);
      if (least > most) return false;
      surplus += most;
      // Copies take ports in order, so each needs only a stretch of them.
      for (int copy = 0; copy < most; ++copy, ++nodes_) {
        if (copy >= least) optional_copies.push_back(nodes_);
        meter.tick(10 * (length(ports[b]) - least));
        for (int place = copy; place < length(ports[b]) && place <= copy + length(ports[b]) - least; ++place) {
          const int k = ports[b][place];
          edges_.push_back(
              {3 * k + side, nodes_, 2 * reward_ - costs_.linear[side][core_[k]] - costs_.both[core_[k]] / 2});
        }
      }
    }
    // The optional copies that the total has no room for go to nodes of their own.
    if (surplus < 0 || surplus > length(optional_copies)) return false;
    for (int taker = 0; taker < surplus; ++taker, ++nodes_) {
      meter.tick(10 * (length(optional_copies) - surplus));
      for (int place = taker; place <= taker + length(optional_copies) - surplus; ++place)
        edges_.push_back({optional_copies[place], nodes_, 2 * reward_});
    }
    return true;
  }

  bool match(States& states, Meter& meter) const {
    int unmatched = nodes_ - length(core_);
    for (const int number : graphs::heaviest_matching(nodes_, edges_, ticker(meter))) {
      const auto& edge = edges_[number];
      unmatched -= number < first_choice_ && edge.to % 3 == 2 ? 1 : 2;
      if (number >= first_choice_ && edge.from < 3 * length(core_)) states[core_[edge.from / 3]] |= 1 << edge.from % 3;
    }
    return unmatched == 0;
  }

 private:
  const WideCosts& costs_;
  Elements core_;
  int nodes_;
  Wide reward_;  // For each node that must be matched.
  std::vector<graphs::WeightedEdge> edges_;
  int first_choice_ = 0;
};

}  // namespace

std::optional<States> match_core(const WideCosts& costs, Partitions partitions, States states, Elements core,
                                 Meter& meter) {
  for (const int e : core) states[e] = 0;
  Gadget gadget(costs, core);
  const bool matched = gadget.add_side(0, *partitions[0], states, meter) &&
                       gadget.add_side(1, *partitions[1], states, meter) && gadget.match(states, meter);
  return matched ? std::optional(std::move(states)) : std::nullopt;
}

}  // namespace copic
