#include "methods/diagonal/partition_flow.hpp"

#include "graphs/ticker.hpp"
#include "methods/diagonal/partition_prices.hpp"

namespace copic {
namespace {

/// The relaxation over the `open` elements, while the others keep their states.
class Circulation {
 public:
  Circulation(const WideCosts& costs, Partitions partitions, const States& states, Elements open, Meter& meter)
      : costs_(costs), partitions_(partitions), states_(states), open_(open) {
    has_gain_ = std::any_of(open.begin(), open.end(), [&](int e) { return costs.both[e] < 0; });
    copies_ = has_gain_ && std::any_of(open.begin(), open.end(), [&](int e) { return costs.both[e] > 0; }) ? 2 : 1;
    for (const int side : {0, 1}) add_blocks(side);
    for (int copy = 0; copy < copies_; ++copy) {
      for (const int e : open) {
        meter.tick(100);
        add_element(e, copy == 1);
      }
    }
  }

  std::optional<RelaxedPartitions> solve(Meter& meter) && {
    const auto flow = graphs::cheapest_circulation(nodes_, std::move(arcs_), ticker(meter));
    if (!flow) return std::nullopt;
    RelaxedPartitions result{.halves = {states_, states_}};
    for (const int half : {0, 1}) {
      for (int k = 0; k < length(open_); ++k) {
        const auto [x_arc, y_arc] = choice_arcs_[half % copies_ * length(open_) + k];
        result.halves[half][open_[k]] = flow->amount[x_arc] + 2 * flow->amount[y_arc];
      }
    }
    for (const int side : {0, 1}) {
      const auto price = [&](int place) {
        const auto potential = [&](int root) { return flow->potential[root < 0 ? ground : root + place]; };
        return (potential(root_[side][1]) - potential(root_[side][0])) / copies_;
      };
      result.total_price[side] = price(0);
      for (int b = 0; b < length(partitions_[side]->lower); ++b) result.block_price[side].push_back(price(1 + b));
    }
    return result;
  }

 private:
  static constexpr int ground = 0;

  int link(bool backwards, int from, int to, int lower, int upper, Wide cost) {
    arcs_.push_back({backwards ? to : from, backwards ? from : to, lower, upper, cost});
    return length(arcs_) - 1;
  }

  /// A side's root is followed by its blocks. A sink is a source with its arcs turned around.
  void add_blocks(int side) {
    const Partition& partition = *partitions_[side];
    std::vector<int> kept(partition.lower.size());
    for (int e = 0; e < length(states_); ++e) kept[partition.block[e]] += states_[e] >> side & 1;
    for (const int e : open_) kept[partition.block[e]] -= states_[e] >> side & 1;
    const int total = *partition.k - std::accumulate(kept.begin(), kept.end(), 0);
    for (const bool sink : {false, true}) {
      if (copies_ == 1 && sink != (side == 1 && has_gain_)) continue;
      const int top = root_[side][sink] = nodes_++;
      link(sink, ground, top, total, total, 0);
      // A lower limit may be negative: raising it to 0 would give prices that hold for this network only.
      for (int b = 0; b < length(kept); ++b)
        link(sink, top, nodes_++, partition.lower[b] - kept[b], partition.upper[b] - kept[b], 0);
    }
  }

  void add_element(int e, bool sink) {
    const int node = nodes_++;
    const Wide a = costs_.both[e];
    // With a gain, y's unit continues x's, and pays the gain back if it has to come from elsewhere.
    const bool gain = copies_ == 1 ? has_gain_ : a < 0;
    const auto block = [&](int side, bool as_sink) { return root_[side][as_sink] + 1 + partitions_[side]->block[e]; };
    choice_arcs_.push_back(
        {link(sink, block(0, sink), node, 0, 1, costs_.linear[0][e]),
         link(sink != gain, block(1, sink != gain), node, 0, 1, costs_.linear[1][e] + (gain ? a : 0))});
    link(sink, node, ground, 0, 1, 0);
    link(sink != gain, node, ground, 0, 1, gain ? -a : a);
  }

  const WideCosts& costs_;
  Partitions partitions_;
  const States& states_;
  Elements open_;
  bool has_gain_;
  int copies_;
  int nodes_ = 1;
  std::array<std::array<int, 2>, 2> root_{{{-1, -1}, {-1, -1}}};
  std::vector<graphs::FlowArc> arcs_;
  std::vector<std::array<int, 2>> choice_arcs_;
};

}  // namespace

Wide RelaxedPartitions::reduced(const WideCosts& costs, Partitions partitions, int e, int state) const {
  Wide value = costs.of_state(e, state);
  for (const int side : {0, 1}) value -= state >> side & 1 ? block_price[side][partitions[side]->block[e]] : 0;
  return value;
}

RelaxedPartitions relax_partitions(const WideCosts& costs, Partitions partitions, Meter& meter) {
  const GuessedStates guess = guess_states(costs, partitions, meter);
  std::vector<char> is_open(costs.size());
  for (int width = 2, round = 0;; ++round) {
    meter.tick(30 * costs.size());
    for (int e = 0; e < costs.size(); ++e) is_open[e] = is_open[e] || guess.doubt_rank[e] < width;
    const Member open = support(is_open);
    auto relaxed = Circulation(costs, partitions, guess.states, open, meter).solve(meter);
    if (length(open) == costs.size()) return std::move(relaxed.value());
    bool proven = relaxed.has_value();
    for (int e = 0; relaxed && e < costs.size(); ++e) {
      const Wide kept = relaxed->reduced(costs, partitions, e, guess.states[e]);
      for (int state = 0; state < 4 && !is_open[e]; ++state) {
        if (relaxed->reduced(costs, partitions, e, state) < kept) {
          is_open[e] = 1;
          proven = false;
        }
      }
    }
    if (proven) return std::move(*relaxed);
    if (!relaxed || round >= 2) width *= 2;
  }
}

}  // namespace copic
