// The listed sets. The oracle prices each of them.
#include <cmath>
#include <set>

#include "core/linear_system.hpp"
#include "families/families.hpp"
#include "families/oracle_hull.hpp"

namespace copic {
namespace {

class ListOracle final : public Oracle {
 public:
  ListOracle(const std::vector<Member>& sets, Meter& meter) : Oracle(meter), sets_(sets) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    const auto forced = std::count(fix.begin(), fix.end(), Fix::in);
    const Member* cheapest = nullptr;
    double least = infinity;
    for (const Member& set : sets_) {
      meter().tick(2 * length(set) + 5);
      Sum sum;
      auto missing = forced;
      for (const int e : set) {
        sum.add(fix[e] == Fix::out ? infinity : cost[e]);
        missing -= fix[e] == Fix::in;
      }
      if (missing == 0 && sum.at_least() < least) {
        least = sum.at_least();
        cheapest = &set;
      }
    }
    answer.found = cheapest != nullptr;
    if (cheapest) answer.member = *cheapest;
  }

  const std::vector<Member>& sets_;
};

class ExplicitSystem final : public SetSystem {
 public:
  ExplicitSystem(const Family& family, const Explicit& list, Meter& meter) : SetSystem(family), sets_(list.sets) {
    for (Member& set : sets_) {
      meter.tick(30 * length(set));
      std::sort(set.begin(), set.end());
      set.erase(std::unique(set.begin(), set.end()), set.end());
      largest_ = std::max(largest_, length(set));
    }
    std::sort(sets_.begin(), sets_.end());
    sets_.erase(std::unique(sets_.begin(), sets_.end()), sets_.end());
  }

  std::unique_ptr<Oracle> oracle(Meter& meter) const override { return std::make_unique<ListOracle>(sets_, meter); }
  bool contains(Elements elements) const override {
    return std::binary_search(sets_.begin(), sets_.end(), Member(elements.begin(), elements.end()));
  }
  /// One of the sets as they were given is chosen, and an element is the sum of those that hold it.
  bool describe(LinearSystem& system, int first) const override {
    const std::vector<Member>& sets = as<Explicit>()->sets;
    system.require_sum(length(system.columns), indices(length(sets)), '=', 1);
    const int first_row = length(system.rows);
    for (int e = 0; e < size(); ++e) system.require({{first + e, -1}}, '=', 0);
    for (const Member& set : sets) {
      const int chosen = system.add_helper("set", 1, true);
      for (const int e : std::set(set.begin(), set.end())) system.rows[first_row + e].terms.push_back({chosen, 1});
    }
    return true;
  }
  int largest_member() const override { return largest_; }
  double log2_members() const override { return std::log2(std::max(1, length(sets_))); }
  double oracle_steps() const override { return (2.0 * largest_ + 5) * length(sets_) + 2.0 * size() + 20; }
  /// Fixes what all the remaining sets agree on, so that branching always separates them.
  void propagate(std::span<Fix> fix) const override {
    const auto forced = std::count(fix.begin(), fix.end(), Fix::in);
    std::vector<int> holders(size());
    int remaining = 0;
    for (const Member& set : sets_) {
      const auto fixed = [&](Fix value) {
        return std::count_if(set.begin(), set.end(), [&](int e) { return fix[e] == value; });
      };
      if (fixed(Fix::in) != forced || fixed(Fix::out) > 0) continue;
      ++remaining;
      for (const int e : set) ++holders[e];
    }
    for (int e = 0; e < size(); ++e) {
      if (fix[e] == Fix::open && (holders[e] == 0 || holders[e] == remaining))
        fix[e] = holders[e] == 0 ? Fix::out : Fix::in;
    }
  }
  double hull_steps() const override { return size() * (2 * oracle_steps() + 1000.0 * size()); }
  Hull hull(Meter& meter) const override { return hull_by_oracle(*this, meter); }

 private:
  std::vector<Member> sets_;
  int largest_ = 0;
};

}  // namespace

SystemPointer make_system(const Family& family, const Explicit& kind, Meter& meter) {
  return std::make_shared<ExplicitSystem>(family, kind, meter);
}

}  // namespace copic
