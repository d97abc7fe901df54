#include "core/set_system.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tools/disjoint_sets.hpp"
#include "tools/invariant.hpp"

namespace copic {

bool obeys(Elements member, Fixes fix) {
  auto missing = std::count(fix.begin(), fix.end(), Fix::in);
  for (const int e : member) {
    if (fix[e] == Fix::out) return false;
    missing -= fix[e] == Fix::in;
  }
  return missing == 0;
}

std::vector<Count> SetSystem::counts(Fixes /*fix*/) const {
  const std::optional<int> k = cardinality();
  return k ? std::vector<Count>{{indices(size()), *k, *k}} : std::vector<Count>();
}

bool meets(double bound, Costs cost, Elements member) {
  // Far below the tolerance of a result, and never as much as lies between two integers.
  constexpr double relative_slack = 0x1p-42;
  constexpr double largest_slack = 0.25;
  double size = 0;
  for (const int e : member) size += std::abs(cost[e]);
  return sum_over(cost, member) <= bound + std::min(relative_slack * size, largest_slack);
}

const Answer& Oracle::minimize(Costs cost, Fixes fix) {
  ensure(cost.size() == fix.size(), "an oracle gets a cost and a fixing for each element");
  meter_.tick(2 * length(cost) + 20);
  answer_.bound = answer_.value = infinity;
  answer_.found = answer_.breaks_rows = false;
  answer_.doubtful = -1;
  answer_.exact = true;
  answer_.member.clear();
  if (std::find(cost.begin(), cost.end(), infinity) != cost.end()) {
    narrowed_.assign(fix.begin(), fix.end());
    for (int e = 0; e < length(cost); ++e) {
      if (cost[e] != infinity) continue;
      if (fix[e] == Fix::in) return answer_;
      narrowed_[e] = Fix::out;
    }
    fix = narrowed_;
  }
  solve(last_cost_ = cost, last_fix_ = fix, answer_);
  if (!answer_.found) {
    ensure(!answer_.exact || answer_.bound == infinity, "an exact answer without a member says that there is none");
    return answer_;
  }
  const Sum sum = sum_of(cost, answer_.member);
  answer_.value = sum.value();
  if (!answer_.exact && !answer_.breaks_rows)
    answer_.exact = meets(answer_.bound, cost, answer_.member) && obeys(answer_.member, fix);
  if (answer_.exact) answer_.bound = std::min(answer_.bound, sum.at_least());
  ensure(!std::isnan(answer_.bound), "an oracle's bound is a number");
  return answer_;
}

const ReducedCosts& Oracle::reduced_costs() {
  meter_.tick(2 * length(last_cost_));
  reduced_costs_.in.assign(last_cost_.size(), 0);
  reduced_costs_.out.assign(last_cost_.size(), 0);
  find_reduced_costs(last_cost_, last_fix_, answer_, reduced_costs_);
  return reduced_costs_;
}

Hull Hull::everything(int size, bool tight) {
  Hull hull;
  hull.tight = tight;
  for (int e = 0; e < size; ++e) hull.add({{e, 1}});
  return hull;
}

Hull Hull::constant_sums(Elements group_of_element) {
  Hull hull;
  std::vector<int> first(group_of_element.size(), -1);
  for (int e = 0; e < length(group_of_element); ++e) {
    int& leader = first[group_of_element[e]];
    if (leader < 0) {
      leader = e;
    } else {
      hull.add({{e, 1}, {leader, -1}});
    }
  }
  return hull;
}

double SetSystem::log2_members() const {
  const auto k = cardinality();
  return k ? log2_binomial(size(), *k) : size();
}

std::vector<Branch> SetSystem::branch(Fixes /*fix*/, int element) const {
  return {{{element, Fix::in}}, {{element, Fix::out}}};
}

void SetSystem::moves(Elements member, std::vector<Move>& result, Meter& meter) const {
  if (!is_matroid()) return;
  const auto base = basis(member, meter);
  const auto chosen = indicator(size(), member);
  std::vector<int> circuit;
  for (int entering = 0; entering < size(); ++entering) {
    if (chosen[entering]) continue;
    base->circuit(entering, circuit);
    for (const int leaving : circuit) result.push_back({{leaving, -1, -1}, {entering, -1, -1}});
  }
}

Hull SetSystem::hull(Meter& meter) const {
  if (!is_matroid()) return Hull::everything(size(), false);
  // One equation for each connected component, and the fundamental circuits of any base connect those.
  const Member member = oracle(meter)->minimize(std::vector<double>(size()), std::vector<Fix>(size())).member;
  const auto base = basis(member, meter);
  const auto chosen = indicator(size(), member);
  DisjointSets components(size());
  std::vector<int> circuit;
  for (int entering = 0; entering < size(); ++entering) {
    if (chosen[entering]) continue;
    base->circuit(entering, circuit);
    meter.tick(10 * length(circuit) + 10);
    for (const int e : circuit) components.join(entering, e);
  }
  return Hull::constant_sums(components.labels());
}

std::vector<Branch> choose_one(Elements candidates) {
  constexpr int widest = 256;
  if (length(candidates) > widest) return {{{candidates[0], Fix::in}}, {{candidates[0], Fix::out}}};
  std::vector<Branch> branches;
  for (const int chosen : candidates) {
    Branch& branch = branches.emplace_back();
    for (const int e : candidates) branch.push_back({e, e == chosen ? Fix::in : Fix::out});
  }
  return branches;
}

double log2_binomial(int n, int k) {
  // lgamma_r, since std::lgamma writes a global.
  int sign = 0;
  const auto log_factorial = [&](int value) { return lgamma_r(value + 1.0, &sign); };
  return k <= 0 || k >= n ? 0 : (log_factorial(n) - log_factorial(k) - log_factorial(n - k)) / std::numbers::ln2;
}

}  // namespace copic
