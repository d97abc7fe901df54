// Two matroids and a diagonal of one sign, with any linear costs: Theorems 16 and 17, and the paper's open question 4
// for that case.
//
// For a ≥ 0, an element has two slots, priced 0 and a, and each base that holds it takes one. The algorithm keeps a
// price λ for each element, under which both bases are cheapest on their own. At first all slots are so dear that any
// bases will do. Then each slot in turn drops to its true price, and one Dijkstra search lowers λ's until either the
// slot is not wanted, or a chain of exchanges fills it and vacates another. At the end the λ's prove the pair optimal.
// For a ≤ 0, the complement of y is a base of the dual matroid, and the diagonal changes sign.
#include <cmath>

#include "methods/diagonal/diagonal.hpp"
#include "methods/diagonal/priced_base.hpp"
#include "tools/min_heap.hpp"
#include "tools/stoppable_sort.hpp"

namespace copic {
namespace {

class SlotAuction {
 public:
  /// `costs` has a diagonal ≥ 0; with `dual`, its y stands for the complement.
  SlotAuction(const Instance& instance, const WideCosts& costs, bool dual, Meter& meter)
      : costs_(costs), meter_(meter), elements_(costs.size()) {
    for (int e = 0; e < costs.size(); ++e) {
      // Dear slots that leave all elements about equally heavy end most searches at their first step.
      const Wide dear = 8 * costs.violation - mean_cost(e);
      elements_[e].price = dear;
      elements_[e].slot_price = {dear, dear};
      for (const int side : {0, 1}) weight_[side].push_back(costs.linear[side][e] + dear);
    }
    for (const int side : {0, 1}) {
      const SetSystem& system = *(side == 0 ? instance.x() : instance.y()).system;
      bases_.emplace_back(system, lightest_base(system, side, dual && side == 1), dual && side == 1, weight_[side],
                          meter);
    }
  }

  States solve() {
    std::vector<std::pair<Wide, int>> slots;
    for (int e = 0; e < costs_.size(); ++e) {
      slots.emplace_back(mean_cost(e), 2 * e);
      slots.emplace_back(mean_cost(e) + costs_.both[e], 2 * e + 1);
    }
    meter_.tick(100 * std::ssize(slots));
    stoppable_sort(slots.begin(), slots.end(), meter_);
    for (const auto& slot : slots) release(slot.second / 2, slot.second % 2);
    States states;
    for (int e = 0; e < costs_.size(); ++e)
      states.push_back((bases_[0].holds(e) ? 1 : 0) + (bases_[1].holds(e) ? 2 : 0));
    return states;
  }

 private:
  struct Element {
    Wide price = 0;
    std::array<Wide, 2> slot_price{};
    Wide distance = 0;
    int replaced_by = -1;  // In this search; -1 if it has not been reached.
    int side = 0;
    bool settled = false;
  };

  Wide mean_cost(int e) const { return (costs_.linear[0][e] + costs_.linear[1][e]) / 2; }
  int holders(int e) const { return (bases_[0].holds(e) ? 1 : 0) + (bases_[1].holds(e) ? 1 : 0); }

  /// The greedy algorithm needs only the order of the weights.
  Member lightest_base(const SetSystem& system, int side, bool dual) {
    std::vector<int> order = indices(costs_.size());
    meter_.tick(200 * std::ssize(order));
    stoppable_sort(order.begin(), order.end(), meter_, [&](int a, int b) {
      return std::pair(weight_[side][a], mean_cost(a)) < std::pair(weight_[side][b], mean_cost(b));
    });
    std::vector<double> rank(order.size());
    for (int k = 0; k < length(order); ++k) rank[order[k]] = dual ? -k : k;
    return system.oracle(meter_)->minimize(rank, std::vector<Fix>(rank.size())).member;
  }

  void release(int source, int slot) {
    Element& first = elements_[source];
    first.slot_price[slot] = slot == 0 ? 0 : costs_.both[source];
    if (holders(source) != slot || first.price <= first.slot_price[slot]) return;
    limit_ = first.price - first.slot_price[slot];
    end_ = -1;
    first.distance = now_ = 0;
    first.replaced_by = source;
    reached_ = {source};
    queue_.clear();
    heap_.clear();
    settle(source);
    search();
    for (PricedBase& base : bases_) base.end_search();
    for (const int e : queue_) {
      const Wide drop = limit_ - elements_[e].distance;
      if (drop == 0) continue;
      elements_[e].price -= drop;
      for (PricedBase& base : bases_) base.reweigh(e, drop);
    }
    // From the far end, so that each exchange is valid when it is made.
    for (int e = end_; e >= 0 && e != source; e = elements_[e].replaced_by)
      bases_[elements_[e].side].exchange(e, elements_[e].replaced_by);
    for (const int e : reached_) elements_[e].replaced_by = -1, elements_[e].settled = false;
  }

  void search() {
    for (std::size_t next = 0; now_ < limit_;) {
      if (next < queue_.size()) {
        const int e = queue_[next++];
        for (const int side : {0, 1}) {
          if (!bases_[side].holds(e))
            bases_[side].scan(e, now_ + weight_[side][e], reach_on(side), open_hub_on(side), meter_);
        }
        continue;
      }
      if (heap_.empty() || heap_.top().key >= limit_) return;
      meter_.tick(40);
      const auto [distance, item] = heap_.pop();
      now_ = distance;
      if (item < 0) {
        const int side = ~item % 2;
        bases_[side].advance_hub(~item / 2, now_, reach_on(side), open_hub_on(side));
      } else if (!elements_[item].settled) {
        settle(item);
      }
    }
  }

  struct Reach {
    SlotAuction& auction;
    int side;
    void operator()(int e, Wide distance, int entering) const { auction.reach(side, e, distance, entering); }
  };
  struct OpenHub {
    SlotAuction& auction;
    int side;
    void operator()(int block, Wide distance) const {
      if (distance < auction.limit_) auction.heap_.push(distance, ~(2 * block + side));
    }
  };
  Reach reach_on(int side) { return {*this, side}; }
  OpenHub open_hub_on(int side) { return {*this, side}; }

  /// Only a strictly shorter way replaces an earlier one, which keeps chains free of shortcuts.
  void reach(int side, int e, Wide distance, int entering) {
    if (distance >= limit_) return;
    Element& element = elements_[e];
    if (element.replaced_by >= 0 && element.distance <= distance) return;
    if (element.replaced_by < 0) reached_.push_back(e);
    element.distance = distance;
    element.replaced_by = entering;
    element.side = side;
    const Wide vacating = distance + element.price - element.slot_price[holders(e) - 1];
    if (vacating < limit_) limit_ = vacating, end_ = e;
    distance == now_ ? settle(e) : heap_.push(distance, e);
  }

  void settle(int e) {
    elements_[e].settled = true;
    queue_.push_back(e);
    for (PricedBase& base : bases_) base.settle(e);
  }

  const WideCosts& costs_;
  Meter& meter_;
  std::vector<Element> elements_;
  std::array<std::vector<Wide>, 2> weight_;
  std::vector<PricedBase> bases_;

  Wide now_ = 0;
  Wide limit_ = 0;  // The distance of the nearest way to end the search.
  int end_ = -1;    // The element that then gives up a slot.
  std::vector<int> reached_;
  std::vector<int> queue_;  // The settled elements, in order.
  MinHeap<Wide> heap_;      // Elements, and hubs as negative numbers.
};

States solve_one_signed(const Instance& instance, WideCosts costs, bool gains, Meter& meter) {
  for (int e = 0; gains && e < costs.size(); ++e) {
    costs.linear[0][e] += costs.both[e];
    costs.linear[1][e] = -costs.linear[1][e];
    costs.both[e] = -costs.both[e];
  }
  States states = SlotAuction(instance, costs, gains, meter).solve();
  for (auto& state : states) state ^= gains ? 2 : 0;
  return states;
}

/// Lemma 15: some optimum shares a cheapest common independent set, and then no other element with a gain.
States solve_without_linear_costs(const Instance& instance, WideCosts costs, Meter& meter) {
  WideCosts gains = costs;
  for (Wide& a : gains.both) a = std::min<Wide>(a, 0);
  const States shared = solve_one_signed(instance, std::move(gains), true, meter);
  for (int e = 0; e < costs.size(); ++e) {
    if (costs.both[e] >= 0) continue;
    costs.both[e] = 0;
    for (auto& linear : costs.linear) {
      if (shared[e] == 3 && linear[e] == 0) linear[e] = -costs.violation;
    }
  }
  return solve_one_signed(instance, std::move(costs), false, meter);
}

}  // namespace

Plan plan_diagonal_matroid(Structure& structure) {
  return plan_diagonal(structure, [](const Instance& view, const DiagonalCosts& diagonal) -> Plan {
    if (std::string unmet = unmet_by_matroids(view, *diagonal); !unmet.empty()) return refusal(std::move(unmet));
    const Mass mass = mass_of(*diagonal);
    const bool gains = mass.negative > 0;
    const bool mixed = gains && (mass.positive > 0 || mass.forbids);
    const SetSystem& x = *view.x().system;
    const SetSystem& y = *view.y().system;
    // A dual costs more, except that of a partition matroid.
    const double steps =
        (x.oracle_steps() + y.oracle_steps() * (gains && !y.blocks() ? 4 : 1)) * (10 + x.size() / 100.0);
    return {.reason = mixed ? "Q is diagonal between two matroids with no linear costs (Lemma 15, Theorem 16)"
                            : "Q is diagonal with one sign, between two matroids, so augmenting paths are exact "
                              "(Theorem 17, extended)",
            .steps = steps,
            .run = [=](Run& run, Meter& meter) {
              const WideCosts costs(view, *diagonal, meter);
              conclude_with(
                  view,
                  mixed ? solve_without_linear_costs(view, costs, meter) : solve_one_signed(view, costs, gains, meter),
                  costs.error, run, "diagonal-matroid");
            }};
  });
}

}  // namespace copic
