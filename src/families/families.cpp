#include "families/families.hpp"

#include <cmath>

#include "tools/stoppable_sort.hpp"

namespace copic {

std::shared_ptr<const SetSystem> make_set_system(const Family& family, Meter& meter) {
  return std::visit([&](const auto& kind) { return make_system(family, kind, meter); }, family);
}

void greedy_order(Costs cost, Fixes fix, std::vector<Priced>& order, Meter& meter) {
  order.clear();
  for (int e = 0; e < length(cost); ++e) {
    if (fix[e] != Fix::out) order.push_back({fix[e] == Fix::in ? -infinity : cost[e], e});
  }
  stoppable_sort(order.begin(), order.end(), meter);
}

double largest_cost(Costs cost, Fixes fix) {
  double largest = 0;
  for (int e = 0; e < length(cost); ++e) {
    if (fix[e] != Fix::out) largest = std::max(largest, std::abs(cost[e]));
  }
  return largest;
}

double conversion_error(const FixedPoint& exact, Costs cost, Fixes fix, int count) {
  const double whole_from = 0x1p52 * exact.unit();
  for (int e = 0; e < length(cost); ++e) {
    const bool may_round = fix[e] != Fix::out && cost[e] != 0 && std::abs(cost[e]) < whole_from;
    if (may_round && std::fmod(cost[e], exact.unit()) != 0) return 2.0 * count * exact.unit();
  }
  return 0;
}

}  // namespace copic
