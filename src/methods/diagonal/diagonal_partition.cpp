// Theorem 12 and Corollary 13. The paper's matching problem is far too large to solve whole, but the linear relaxation
// decides nearly every element. Only the core of elements with the least reduced costs goes into the matching; the
// core doubles until the reduced costs prove that no element outside it could help.
#include <map>

#include "methods/diagonal/partition_flow.hpp"
#include "methods/diagonal/two_cardinalities.hpp"

namespace copic {
namespace {

class CoreSearch {
 public:
  CoreSearch(const WideCosts& costs, Partitions partitions, RelaxedPartitions relaxed)
      : costs_(costs), partitions_(partitions), relaxed_(std::move(relaxed)), states_(relaxed_.halves[0]) {
    round_halves();
  }

  States solve(const std::function<void(const States&)>& offer, Meter& meter) {
    const std::vector<Candidate> order = candidates();
    meter.tick(500 * std::ssize(order));
    for (std::size_t size = 16;; size *= 2) {
      std::vector<int> core;
      for (std::size_t k = 0; k < std::min(size, order.size()); ++k) core.push_back(order[k].element);
      const auto states = match_core(costs_, partitions_, states_, core, meter);
      if (size >= order.size()) return states.value();
      if (!states) continue;
      // A solution that changes an element outside the core is above the relaxation by that element's reduced cost.
      if (excess(*states) < order[size].reduced_cost + std::max<Wide>(costs_.unit, 1)) return *states;
      offer(*states);
    }
  }

 private:
  struct Candidate {
    Wide reduced_cost;  // What the element's next best state adds to the relaxation.
    bool settled;
    int twins_before;
    int element;
    auto operator<=>(const Candidate&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 misreads this.
  };

  Wide reduced(int e, int state) const { return relaxed_.reduced(costs_, partitions_, e, state); }

  /// Takes each element from the half that keeps the blocks closer to their counts in the relaxation.
  void round_halves() {
    std::array<std::vector<int>, 2> drift{std::vector<int>(partitions_[0]->lower.size()),
                                          std::vector<int>(partitions_[1]->lower.size())};
    const auto lean = [&](int e, int side) {
      return (relaxed_.halves[0][e] >> side & 1) - (relaxed_.halves[1][e] >> side & 1);
    };
    for (int e = 0; e < costs_.size(); ++e) {
      const int pressure =
          lean(e, 0) * drift[0][partitions_[0]->block[e]] + lean(e, 1) * drift[1][partitions_[1]->block[e]];
      states_[e] = relaxed_.halves[pressure > 0 ? 1 : 0][e];
      for (const int side : {0, 1})
        drift[side][partitions_[side]->block[e]] += pressure > 0 ? -lean(e, side) : lean(e, side);
    }
  }

  /// Among equal reduced costs, a variety of changes comes before more of the same.
  std::vector<Candidate> candidates() const {
    std::map<std::array<int, 4>, int> twins;
    std::vector<Candidate> order;
    for (int e = 0; e < costs_.size(); ++e) {
      int next_best = states_[e] ^ 1;
      for (const int flip : {2, 3})
        next_best = reduced(e, states_[e] ^ flip) < reduced(e, next_best) ? states_[e] ^ flip : next_best;
      const Wide reduced_cost = reduced(e, next_best) - reduced(e, states_[e]);
      const int flipped = next_best ^ states_[e];
      const int before = reduced_cost > 0
                             ? 0
                             : twins[{flipped & 1 ? partitions_[0]->block[e] : -1,
                                      flipped & 2 ? partitions_[1]->block[e] : -1, states_[e], next_best}]++;
      order.push_back({reduced_cost, before > 1 || relaxed_.halves[0][e] == relaxed_.halves[1][e], before, e});
    }
    std::sort(order.begin(), order.end());
    return order;
  }

  /// How far a solution is above the relaxation.
  Wide excess(const States& states) const {
    Wide total = 0;
    for (int e = 0; e < costs_.size(); ++e) total += reduced(e, states[e]) - reduced(e, states_[e]);
    for (const int side : {0, 1}) {
      const Partition& partition = *partitions_[side];
      std::vector<int> count(partition.lower.size());
      for (int e = 0; e < costs_.size(); ++e) count[partition.block[e]] += states[e] >> side & 1;
      for (int b = 0; b < length(count); ++b) {
        const Wide price = relaxed_.block_price[side][b] - relaxed_.total_price[side];
        total += price * (count[b] - (price > 0 ? partition.lower[b] : partition.upper[b]));
      }
    }
    return total;
  }

  const WideCosts& costs_;
  Partitions partitions_;
  RelaxedPartitions relaxed_;
  States states_;
};

bool are_uniform(Partitions partitions) { return partitions[0]->lower.size() == 1 && partitions[1]->lower.size() == 1; }

void solve_partitions(const Instance& instance, Costs diagonal, Partitions partitions, Run& run, Meter& meter) {
  const WideCosts costs(instance, diagonal, meter);
  if (are_uniform(partitions)) {
    return conclude_with(instance, cheapest_with_counts(costs, {*partitions[0]->k, *partitions[1]->k}, meter),
                         costs.error, run, "diagonal-partition");
  }
  RelaxedPartitions relaxed = relax_partitions(costs, partitions, meter);
  if (relaxed.halves[0] == relaxed.halves[1])
    return conclude_with(instance, relaxed.halves[0], costs.error, run, "diagonal-partition");
  const auto offer = [&](const States& states) { offer_states(instance, states, run); };
  conclude_with(instance, CoreSearch(costs, partitions, std::move(relaxed)).solve(offer, meter), costs.error, run,
                "diagonal-partition");
}

}  // namespace

Plan plan_diagonal_partition(Structure& structure) {
  return plan_diagonal(structure, [](const Instance& view, const DiagonalCosts& diagonal) -> Plan {
    const Partitions partitions{view.x().system->blocks(), view.y().system->blocks()};
    if (!partitions[0] || !partitions[1]) return refusal("both sides must be uniform or partition families");
    const double size = view.x().size();
    return {
        .reason =
            "Q is diagonal and both sides only count elements, so it is a matching problem (Theorem 12, Corollary 13)",
        .steps = are_uniform(partitions) ? 600 * size : 5000 + size * (2000 + size / 30),
        .run = [=](Run& run, Meter& meter) { solve_partitions(view, *diagonal, partitions, run, meter); }};
  });
}

}  // namespace copic
