#include "trees/sweep/whole_qubo.hpp"

#include <cmath>
#include <map>
#include <numeric>

namespace copic {

WholeQubo::WholeQubo(Instance given, const SparseCoupling& q, Meter& meter) : instance(std::move(given)) {
  // A cut's cost enters three weights, which are 4 times as large together.
  constexpr int sum_bits = 58;
  double total = 0;
  for (const Part* side : {&instance.x(), &instance.y()}) {
    for (const double cost : side->cost) total += std::abs(cost);
  }
  for (const Entry& entry : q.all()) total += std::abs(entry.value);
  if (!instance.numbers().integral && total > 0) shift = sum_bits - std::ilogb(total);
  const auto whole = [&](double cost) {
    const double scaled = std::ldexp(cost, shift);
    return static_cast<std::int64_t>(cost < 0 && scaled == 0 ? -1 : std::floor(scaled));
  };

  const Cut* cut = instance.x().system->as<Cut>();
  const int y_first = instance.tied() ? 0 : instance.x().size();
  linear.resize(cut ? cut->graph.nodes : y_first + instance.y().size());
  std::map<std::pair<int, int>, std::int64_t> products;
  const auto add = [&](int i, int j, std::int64_t weight) {
    meter.tick(150);
    if (!cut) {
      (i == j ? linear[i] : products[std::minmax(i, j)]) += weight;
    } else if (const auto [from, to] = cut->graph.edges[i]; from != to) {
      linear[from] += weight;
      linear[to] += weight;
      products[{std::min(from, to), std::max(from, to)}] -= 2 * weight;
    }
  };
  for (int e = 0; e < instance.x().size(); ++e) add(e, e, whole(instance.x().cost[e]));
  for (int e = 0; e < instance.y().size(); ++e) add(y_first + e, y_first + e, whole(instance.y().cost[e]));
  for (const auto [i, j, value] : q.all()) add(i, y_first + j, whole(value));

  for (const std::int64_t weight : linear) divisor = std::gcd(divisor, weight);
  for (const auto& [ends, weight] : products) divisor = std::gcd(divisor, weight);
  divisor = std::max<std::int64_t>(divisor, 1);
  for (std::int64_t& weight : linear) magnitude += std::abs(weight /= divisor);
  partners.resize(size());
  for (const auto& [ends, weight] : products) {
    if (weight == 0) continue;
    magnitude += std::abs(weight / divisor);
    partners[ends.first].push_back({ends.second, weight / divisor});
    partners[ends.second].push_back({ends.first, weight / divisor});
  }
}

Solution WholeQubo::solution(std::span<const char> values) const {
  Member x;
  if (const Cut* cut = instance.x().system->as<Cut>()) {
    for (int e = 0; e < instance.x().size(); ++e) {
      if (values[cut->graph.edges[e].from] != values[cut->graph.edges[e].to]) x.push_back(e);
    }
  } else {
    x = support(values.first(instance.x().size()));
  }
  return {x, instance.tied() ? x : support(values.subspan(instance.x().size()))};
}

Bound WholeQubo::bound(std::int64_t least) const {
  const std::int64_t scaled = least * divisor;
  auto value = static_cast<double>(scaled);
  if (static_cast<std::int64_t>(value) > scaled) value = std::nextafter(value, -infinity);
  return instance.numbers().rounded_down(add_down(instance.offset(), std::ldexp(value, -shift)));
}

}  // namespace copic
