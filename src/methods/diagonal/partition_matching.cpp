#include "graphs/ticker.hpp"
#include "methods/diagonal/partition_flow.hpp"

namespace copic {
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
