// All subsets. The oracle takes what is negative, in O(n).
#include "families/families.hpp"

namespace copic {
namespace {

class FreeOracle final : public Oracle {
 public:
  using Oracle::Oracle;

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    answer.member.resize(cost.size());
    int count = 0;
    for (int e = 0; e < length(cost); ++e) {
      answer.member[count] = e;
      count += int{fix[e] == Fix::in} | (int{fix[e] == Fix::open} & int{cost[e] < 0});
    }
    answer.member.resize(count);
    answer.found = true;
  }
  void find_reduced_costs(Costs cost, Fixes /*fix*/, const Answer& /*answer*/, ReducedCosts& result) override {
    for (int e = 0; e < length(cost); ++e) {
      result.in[e] = std::max(cost[e], 0.0);
      result.out[e] = std::max(-cost[e], 0.0);
    }
  }
};

class FreeSystem final : public SetSystem {
 public:
  using SetSystem::SetSystem;

  std::unique_ptr<Oracle> oracle(Meter& meter) const override { return std::make_unique<FreeOracle>(meter); }
  bool contains(Elements /*elements*/) const override { return true; }
  bool describe(LinearSystem& /*system*/, int /*first*/) const override { return true; }
  double oracle_steps() const override { return 3.0 * size() + 20; }
  Hull hull(Meter& /*meter*/) const override { return Hull::everything(size(), true); }
  bool has_moves() const override { return true; }
  void moves(Elements member, std::vector<Move>& result, Meter& /*meter*/) const override {
    const auto chosen = indicator(size(), member);
    for (int e = 0; e < size(); ++e) (chosen[e] ? result.emplace_back().out : result.emplace_back().in)[0] = e;
  }
};

}  // namespace

SystemPointer make_system(const Family& family, const Free& /*kind*/, Meter& /*meter*/) {
  return std::make_shared<FreeSystem>(family);
}

}  // namespace copic
