// Linear orderings. Each pair prefers one of its two orders, and has a regret for the other, which is infinite where
// the fixings or their transitive closure rule it out. The oracle places the item with the least regret next, and then
// moves items to their best places. Its bound packs cycles: an order goes against one of three preferences that form a
// cycle, so each such cycle can take the same amount from the three regrets, and add it to the bound. That is a dual
// solution for the 3-cycle rows of Grötschel, Jünger and Reinelt (1984).
#include <cmath>

#include "core/item_pairs.hpp"
#include "core/linear_system.hpp"
#include "families/families.hpp"

namespace copic {
namespace {

/// Later passes gain next to nothing.
constexpr int most_insertion_passes = 8;
/// Packing all cycles takes cubic time, so it ends after this many steps for each pair. That is enough for 300 items.
constexpr int packing_steps = 400;
/// Beyond this there are over ten million rows.
constexpr int most_described_items = 310;

/// Which items the fixings put before which, with all that follows from it.
class Precedence {
 public:
  Precedence(int items, Fixes fix) : items_(items), words_((items + 63) / 64), after_(items * words_) {
    std::vector<char> has_earlier(items);
    for (int i = 0, e = 0; i < items; ++i) {
      for (int j = i + 1; j < items; ++j, ++e) {
        if (fix[e] == Fix::open) continue;
        const auto [a, b] = fix[e] == Fix::in ? std::pair(i, j) : std::pair(j, i);
        after_[a * words_ + b / 64] |= std::uint64_t{1} << b % 64;
        has_earlier[b] = 1;
      }
    }
    middles_ = support(has_earlier);
  }

  /// Warshall's algorithm. False if there is a cycle.
  bool close(Meter& meter) {
    for (const int middle : middles_) {
      meter.tick(items_ * (2 + words_ / 2));
      for (int a = 0; a < items_; ++a) {
        if (!before(a, middle)) continue;
        for (int w = 0; w < words_; ++w) after_[a * words_ + w] |= after_[middle * words_ + w];
      }
    }
    return std::ranges::none_of(middles_, [&](int item) { return before(item, item); });
  }
  bool before(int a, int b) const { return (after_[a * words_ + b / 64] >> b % 64 & 1) != 0; }

 private:
  int items_;
  int words_;
  std::vector<std::uint64_t> after_;
  std::vector<int> middles_;
};

class OrderingOracle final : public Oracle {
 public:
  OrderingOracle(int items, Meter& meter) : Oracle(meter), pairs_(items), items_(items), regret_(items * items) {}

 private:
  /// For not putting a before b.
  double& regret(int a, int b) { return regret_[a * items_ + b]; }

  void solve(Costs cost, Fixes fix, Answer& answer) override {
    Precedence fixed(items_, fix);
    if (!fixed.close(meter())) return;
    Sum bound;
    for (int i = 0, e = 0; i < items_; ++i) {
      meter().tick(10 * items_);
      for (int j = i + 1; j < items_; ++j, ++e) {
        const bool is_fixed = fixed.before(i, j) || fixed.before(j, i);
        const bool is_chosen = is_fixed ? fixed.before(i, j) : cost[e] < 0;
        if (is_chosen) bound.add(cost[e]);
        regret(i, j) = regret(j, i) = 0;
        (is_chosen ? regret(i, j) : regret(j, i)) = is_fixed ? infinity : std::abs(cost[e]);
      }
    }
    place_greedily();
    for (int pass = 0; pass < most_insertion_passes && reinsert_each();) ++pass;
    answer.member = pairs_.member_of(order_);
    answer.doubtful = most_regretted();
    answer.found = true;
    answer.exact = answer.doubtful < 0;
    if (answer.exact) return;
    pack_cycles(bound);
    answer.bound = bound.at_least();
  }
  void find_reduced_costs(Costs /*cost*/, Fixes /*fix*/, const Answer& /*answer*/, ReducedCosts& result) override {
    for (int i = 0, e = 0; i < items_; ++i) {
      for (int j = i + 1; j < items_; ++j, ++e) {
        if (regret(j, i) < infinity) result.in[e] = regret(j, i);
        if (regret(i, j) < infinity) result.out[e] = regret(i, j);
      }
    }
  }

  void place_greedily() {
    struct Wait {
      int fixed = 0;
      int preferred = 0;
      double lead = 0;
    };
    std::vector<Wait> waits(items_);
    const auto count = [&](int a, int b, int sign) {
      waits[b].preferred += regret(a, b) > 0 ? sign : 0;
      waits[b].fixed += regret(a, b) == infinity ? sign : 0;
      if (const double lead = regret(a, b) - regret(b, a); std::isfinite(lead)) waits[b].lead += sign * lead;
    };
    order_ = indices(items_);
    for (const int a : order_) {
      meter().tick(8 * items_);
      for (const int b : order_) count(a, b, 1);
    }
    for (auto next = order_.begin(); next != order_.end(); ++next) {
      meter().tick(8 * items_);
      std::iter_swap(next, std::ranges::min_element(next, order_.end(), {}, [&](int item) {
                       return std::tuple(waits[item].fixed > 0, waits[item].preferred > 0, waits[item].lead);
                     }));
      for (auto later = next + 1; later != order_.end(); ++later) count(*next, *later, -1);
    }
  }
  /// Whether an item has moved.
  bool reinsert_each() {
    bool has_moved = false;
    for (int from = 0; from < items_; ++from) {
      meter().tick(3 * items_);
      std::pair best(0.0, from);
      for (const int step : {-1, 1}) {
        double change = 0;
        for (int to = from + step; to >= 0 && to < items_; to += step) {
          change += step * (regret(order_[from], order_[to]) - regret(order_[to], order_[from]));
          if (change < best.first) best = {change, to};
        }
      }
      reinsert(order_, from, best.second);
      has_moved = has_moved || best.second != from;
    }
    return has_moved;
  }
  /// -1 if the order goes against no preference.
  int most_regretted() {
    std::pair most(0.0, -1);
    for (int p = 0; p < items_; ++p) {
      for (int q = 0; q < p; ++q) {
        if (const double own = regret(order_[p], order_[q]); own > most.first)
          most = {own, pairs_.element(order_[p], order_[q])};
      }
    }
    return most.second;
  }

  /// Each cycle has a preference that the order goes against. Those with few items between their ends have the least
  /// choice, and go first.
  void pack_cycles(Sum& bound) {
    const std::int64_t last_step = meter().steps() + packing_steps * std::ssize(regret_) / 2;
    for (int span = 1; span < items_ && meter().steps() < last_step; ++span) {
      for (int p = span; p < items_; ++p) {
        const int a = order_[p];
        const int b = order_[p - span];
        meter().tick(regret(a, b) > 0 ? 3 * items_ : 2);
        for (int k = 0; k < items_ && regret(a, b) > 0; ++k) {
          const int c = order_[(p - span + k) % items_];
          const double amount = std::min({regret(a, b), regret(b, c), regret(c, a)});
          if (amount == 0) continue;
          bound.add(amount);
          for (double* left : {&regret(a, b), &regret(b, c), &regret(c, a)}) *left = add_down(*left, -amount);
        }
      }
    }
  }

  ItemPairs pairs_;
  int items_;
  std::vector<double> regret_;
  std::vector<int> order_;
};

class OrderingSystem final : public SetSystem {
 public:
  OrderingSystem(const Family& family, int items) : SetSystem(family), pairs_(items), items_(items) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<OrderingOracle>(items_, meter);
  }
  /// A tournament is transitive just if its scores all differ.
  bool contains(Elements elements) const override { return sorted(pairs_.places(elements)) == indices(items_); }
  bool describe(LinearSystem& system, int first) const override {
    if (items_ > most_described_items) return false;
    for (int i = 0; i < items_; ++i) {
      for (int j = i + 1; j < items_; ++j) {
        for (int k = j + 1; k < items_; ++k) {
          const LinearSystem::Terms cycle{
              {first + pairs_.element(i, j), 1}, {first + pairs_.element(i, k), -1}, {first + pairs_.element(j, k), 1}};
          system.require(cycle, '<', 1);
          system.require(cycle, '>', 0);
        }
      }
    }
    return true;
  }
  bool always_exact() const override { return items_ < 3; }
  bool takes_any_signs() const override { return true; }
  double log2_members() const override {
    double bits = 0;
    for (int k = 2; k <= items_; ++k) bits += std::log2(k);
    return bits;
  }
  double oracle_steps() const override { return (70.0 + std::min(items_, packing_steps)) * size() + 200; }
  Hull hull(Meter& /*meter*/) const override { return Hull::everything(size(), true); }
  void propagate(std::span<Fix> fix) const override {
    Precedence fixed(items_, fix);
    if (Meter unlimited; !fixed.close(unlimited)) return;
    for (int i = 0, e = 0; i < items_; ++i) {
      for (int j = i + 1; j < items_; ++j, ++e)
        fix[e] = fixed.before(i, j) ? Fix::in : fixed.before(j, i) ? Fix::out : Fix::open;
    }
  }

  bool has_moves() const override { return true; }
  /// An item passes as many of its neighbours as a move can hold.
  void moves(Elements member, std::vector<Move>& result, Meter& /*meter*/) const override {
    const std::vector<int> order = pairs_.order_of(member);
    for (int from = 0; from < items_; ++from) {
      for (const int step : {-1, 1}) {
        Move move;
        for (int to = from + step; to >= 0 && to < items_ && std::abs(to - from) <= length(move.in); to += step) {
          const bool is_chosen = (order[from] < order[to]) == (from < to);
          *std::ranges::find(is_chosen ? move.out : move.in, -1) = pairs_.element(order[from], order[to]);
          if (to != from - 1) result.push_back(move);
        }
      }
    }
  }

 private:
  ItemPairs pairs_;
  int items_;
};

}  // namespace

SystemPointer make_system(const Family& family, const Ordering& kind, Meter& /*meter*/) {
  return std::make_shared<OrderingSystem>(family, kind.items);
}

}  // namespace copic
