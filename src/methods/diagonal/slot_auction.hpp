// Two matroids and a diagonal a ≥ 0.
//
// An element has two slots, priced 0 and a, and each base that holds it takes one. The algorithm keeps a
// price λ for each element, under which both bases are cheapest on their own. At first all slots are so dear that any
// bases will do. Then each slot in turn drops to its true price, and one Dijkstra search lowers λ's until either the
// slot is not wanted, or a chain of exchanges fills it and vacates another. At the end the λ's prove the pair optimal.
#pragma once

#include "methods/diagonal/diagonal.hpp"
#include "methods/diagonal/priced_base.hpp"
#include "tools/min_heap.hpp"
#include "tools/stoppable_sort.hpp"

namespace copic {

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

  /// Where an auction has ended.
  struct Outcome {
    States states;
    std::vector<Wide> prices;
    Wide surcharge;
  };
  /// Goes on from there.
  SlotAuction(const Instance& instance, const WideCosts& costs, bool dual, const Outcome& from, Meter& meter)
      : costs_(costs), meter_(meter), elements_(costs.size()), surcharge_(from.surcharge) {
    meter.tick(100 * costs.size());
    std::array<Member, 2> members;
    for (int e = 0; e < costs.size(); ++e) {
      elements_[e].price = from.prices[e];
      elements_[e].slot_price = {0, costs.both[e] + surcharge_};
      shared_ += from.states[e] == 3;
      for (const int side : {0, 1}) {
        weight_[side].push_back(costs.linear[side][e] + from.prices[e]);
        if (((from.states[e] >> side & 1) != 0) != (dual && side == 1)) members[side].push_back(e);
      }
    }
    for (const int side : {0, 1})
      bases_.emplace_back(*(side == 0 ? instance.x() : instance.y()).system, members[side], dual && side == 1,
                          weight_[side], meter);
  }

  /// The surcharge is added to the whole diagonal.
  States solve(Wide surcharge = 0) {
    surcharge_ = surcharge;
    std::vector<std::pair<Wide, int>> slots;
    for (int e = 0; e < costs_.size(); ++e) {
      slots.emplace_back(mean_cost(e), 2 * e);
      slots.emplace_back(mean_cost(e) + costs_.both[e] + surcharge, 2 * e + 1);
    }
    meter_.tick(100 * std::ssize(slots));
    stoppable_sort(slots.begin(), slots.end(), meter_);
    for (const auto& slot : slots) release(slot.second / 2, slot.second % 2);
    for (int e = 0; e < costs_.size(); ++e) shared_ += holders(e) == 2;
    return states();
  }

  /// Lowers the surcharge on one element after another, each of which shares at most one more, and stops early once
  /// `most_shared` are.
  void lower_surcharge(Wide surcharge, int most_shared) {
    surcharge_ = surcharge;
    std::vector<std::pair<Wide, int>> order;
    order.reserve(costs_.size());
    for (int e = 0; e < costs_.size(); ++e) order.emplace_back(costs_.both[e] - elements_[e].price, e);
    // Only those that the new price concerns need an order.
    const auto rest =
        std::partition(order.begin(), order.end(), [&](const auto& slot) { return slot.first + surcharge < 0; });
    meter_.tick(20 * std::ssize(order));
    stoppable_sort(order.begin(), rest, meter_);
    for (auto slot = order.begin(); slot != order.end() && shared_ < most_shared; ++slot) {
      const int before = holders(slot->second);
      end_ = -1;
      release(slot->second, 1);
      if (before == 1 && end_ >= 0 && holders(end_) == 0) ++shared_;
    }
  }

  int shared() const { return shared_; }
  States states() const {
    States result;
    for (int e = 0; e < costs_.size(); ++e)
      result.push_back((bases_[0].holds(e) ? 1 : 0) + (bases_[1].holds(e) ? 2 : 0));
    return result;
  }
  Outcome outcome() const {
    Outcome result{states(), {}, surcharge_};
    for (const Element& element : elements_) result.prices.push_back(element.price);
    return result;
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
    first.slot_price[slot] = slot == 0 ? 0 : costs_.both[source] + surcharge_;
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
    for (const int e : reached_) {
      elements_[e].replaced_by = -1;
      elements_[e].settled = false;
    }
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
    if (vacating < limit_) {
      limit_ = vacating;
      end_ = e;
    }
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
  Wide surcharge_ = 0;
  int shared_ = 0;

  Wide now_ = 0;
  Wide limit_ = 0;  // The distance of the nearest way to end the search.
  int end_ = -1;    // The element that then gives up a slot.
  std::vector<int> reached_;
  std::vector<int> queue_;  // The settled elements, in order.
  MinHeap<Wide> heap_;      // Elements, and hubs as negative numbers.
};

/// For a diagonal ≤ 0. The complement of y is a base of the dual matroid, and against that the diagonal changes sign.
inline void complement_y(WideCosts& costs) {
  for (int e = 0; e < costs.size(); ++e) {
    costs.linear[0][e] += costs.both[e];
    costs.linear[1][e] = -costs.linear[1][e];
    costs.both[e] = -costs.both[e];
  }
}

}  // namespace copic
