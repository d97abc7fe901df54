// Set covers. The oracle is Chvátal's greedy algorithm with redundant sets removed; its bound is a dual solution,
// started from the greedy prices and raised item by item. Branching picks the set that covers a scarce item.
#include <cmath>

#include "core/linear_system.hpp"
#include "core/numbers.hpp"
#include "families/families.hpp"
#include "tools/min_heap.hpp"

namespace copic {
namespace {

struct Incidence {
  Incidence(const SetCover& cover, Meter& meter) : sets(cover.sets.size()), holders(cover.items) {
    for (int e = 0; e < length(sets); ++e) {
      meter.tick(50 * length(cover.sets[e]) + 50);
      sets[e] = cover.sets[e];
      std::sort(sets[e].begin(), sets[e].end());
      sets[e].erase(std::unique(sets[e].begin(), sets[e].end()), sets[e].end());
      for (const int item : sets[e]) holders[item].push_back(e);
      entries += length(sets[e]);
    }
    scarce_first = indices(cover.items);
    std::stable_sort(scarce_first.begin(), scarce_first.end(),
                     [&](int a, int b) { return holders[a].size() < holders[b].size(); });
  }
  std::vector<int> times_covered(Elements member) const {
    std::vector<int> times(holders.size());
    for (const int e : member) {
      for (const int item : sets[e]) ++times[item];
    }
    return times;
  }

  std::vector<std::vector<int>> sets;
  std::vector<std::vector<int>> holders;
  std::vector<int> scarce_first;
  std::int64_t entries = 0;
};

class CoverOracle final : public Oracle {
 public:
  CoverOracle(const Incidence& incidence, Meter& meter) : Oracle(meter), incidence_(incidence) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    meter().tick(5 * (incidence_.entries + length(cost)));
    const int items = length(incidence_.holders);
    times_.assign(items, 0);
    price_.assign(items, 0);
    heap_.clear();
    for (int e = 0; e < length(cost); ++e) {
      if (fix[e] == Fix::in || (fix[e] == Fix::open && cost[e] < 0)) {
        take(e, 0, answer.member);
      } else if (fix[e] == Fix::open && !incidence_.sets[e].empty()) {
        heap_.push(cost[e] / length(incidence_.sets[e]), e);
      }
    }
    const int certain = length(answer.member);
    const double paid = sum_of(cost, answer.member).at_least();
    needed_.clear();
    std::copy_if(incidence_.scarce_first.begin(), incidence_.scarce_first.end(), std::back_inserter(needed_),
                 [&](int item) { return times_[item] == 0; });
    greedy(cost, answer.member);
    if (std::find(times_.begin(), times_.end(), 0) != times_.end()) return;
    drop_redundant(certain, answer.member);
    answer.found = true;
    answer.exact = needed_.empty();
    if (answer.exact) return;
    const double dual = std::max(dual_bound(cost, fix, true), dual_bound(cost, fix, false));
    const bool integral = mass_of(cost).integral;
    answer.bound = add_down(paid, integral ? std::ceil(dual) : dual);
  }

  void take(int e, double price, Member& member) {
    member.push_back(e);
    for (const int item : incidence_.sets[e]) {
      if (times_[item]++ == 0) price_[item] = price;
    }
  }
  void greedy(Costs cost, Member& member) {
    while (!heap_.empty()) {
      const auto [ratio, e] = heap_.pop();
      const auto& set = incidence_.sets[e];
      meter().tick(30 + 3 * length(set));
      const auto fresh = std::count_if(set.begin(), set.end(), [&](int item) { return times_[item] == 0; });
      if (fresh == 0) continue;
      const double now = cost[e] / static_cast<double>(fresh);
      now > ratio ? heap_.push(now, e) : take(e, now, member);
    }
  }
  void drop_redundant(int certain, Member& member) {
    for (int k = length(member) - 1; k >= certain; --k) {
      const auto& set = incidence_.sets[member[k]];
      if (!std::all_of(set.begin(), set.end(), [&](int item) { return times_[item] > 1; })) continue;
      for (const int item : set) --times_[item];
      member[k] = member.back();
      member.pop_back();
    }
  }
  /// Item prices that no set's cost falls short of. From the greedy prices, they are within H(n) of the greedy cover.
  double dual_bound(Costs cost, Fixes fix, bool from_greedy) {
    meter().tick(3 * incidence_.entries);
    slack_.assign(cost.begin(), cost.end());
    Sum total;
    if (from_greedy) {
      double scale = 1;
      for (int e = 0; e < length(cost); ++e) {
        const double load = sum_over(price_, incidence_.sets[e]);
        if (fix[e] == Fix::open && load > 0) scale = std::min(scale, cost[e] / load);
      }
      for (double& price : price_) price *= scale;
      for (const int item : needed_) total.add(price_[item]);
      for (int e = 0; e < length(cost); ++e) {
        if (fix[e] != Fix::open || cost[e] < 0) continue;
        slack_[e] = add_down(cost[e], -sum_of(price_, incidence_.sets[e]).at_most());
        // Where rounding has overloaded a set, the bound pays the excess.
        if (slack_[e] < 0) total.add(std::exchange(slack_[e], 0));
      }
    }
    for (const int item : needed_) {
      meter().tick(3 * length(incidence_.holders[item]));
      double raise = infinity;
      for (const int e : incidence_.holders[item]) {
        if (fix[e] == Fix::open) raise = std::min(raise, slack_[e]);
      }
      if (raise == 0) continue;
      for (const int e : incidence_.holders[item]) slack_[e] = add_down(slack_[e], -raise);
      total.add(raise);
    }
    return total.at_least();
  }

  const Incidence& incidence_;
  std::vector<int> times_;
  std::vector<int> needed_;
  std::vector<double> price_;
  std::vector<double> slack_;
  MinHeap<double> heap_;
};

class CoverSystem final : public SetSystem {
 public:
  CoverSystem(const Family& family, const SetCover& cover, Meter& meter)
      : SetSystem(family), incidence_(cover, meter) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<CoverOracle>(incidence_, meter);
  }
  bool contains(Elements elements) const override {
    const auto times = incidence_.times_covered(elements);
    return std::find(times.begin(), times.end(), 0) == times.end();
  }
  bool describe(LinearSystem& system, int first) const override {
    for (const auto& holders : incidence_.holders) system.require_sum(first, holders, '>', 1);
    return true;
  }
  bool always_exact() const override { return false; }
  double oracle_steps() const override { return 25.0 * static_cast<double>(incidence_.entries + size()) + 50; }
  std::vector<Branch> branch(Fixes fix, int element) const override {
    std::vector<int> fewest;
    std::vector<int> open;
    for (const auto& holders : incidence_.holders) {
      if (std::any_of(holders.begin(), holders.end(), [&](int e) { return fix[e] == Fix::in; })) continue;
      open.clear();
      std::copy_if(holders.begin(), holders.end(), std::back_inserter(open),
                   [&](int e) { return fix[e] == Fix::open; });
      if (open.empty()) return {};
      if (fewest.empty() || open.size() < fewest.size()) fewest = open;
    }
    if (fewest.empty()) return SetSystem::branch(fix, element);
    std::vector<Branch> branches;
    Branch refused;
    for (const int e : fewest) {
      branches.emplace_back(refused).push_back({e, Fix::in});
      refused.push_back({e, Fix::out});
    }
    return branches;
  }
  bool has_moves() const override { return true; }
  void moves(Elements member, std::vector<Move>& result, Meter& /*meter*/) const override {
    const auto times = incidence_.times_covered(member);
    const auto chosen = indicator(size(), member);
    std::vector<int> alone;
    for (int e = 0; e < size(); ++e) {
      if (!chosen[e]) {
        result.emplace_back().in[0] = e;
        continue;
      }
      alone.clear();
      const auto& set = incidence_.sets[e];
      std::copy_if(set.begin(), set.end(), std::back_inserter(alone), [&](int item) { return times[item] == 1; });
      if (alone.empty()) {
        result.emplace_back().out[0] = e;
        continue;
      }
      for (const int other : incidence_.holders[alone[0]]) {
        const auto& items = incidence_.sets[other];
        if (other != e && std::includes(items.begin(), items.end(), alone.begin(), alone.end())) {
          result.push_back({{e, -1, -1}, {other, -1, -1}});
        }
      }
    }
  }

 private:
  Incidence incidence_;
};

}  // namespace

SystemPointer make_system(const Family& family, const SetCover& kind, Meter& meter) {
  return std::make_shared<CoverSystem>(family, kind, meter);
}

}  // namespace copic
