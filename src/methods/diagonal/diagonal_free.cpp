// Theorems 10 and 11: each element of a free y reacts to its own twin alone, so its reaction is a linear cost on x.
#include "core/exact_oracle.hpp"
#include "methods/diagonal/diagonal.hpp"

namespace copic {
namespace {

void solve_with_free_y(const Instance& instance, Costs diagonal, Run& run, Meter& meter) {
  const Part& y = instance.y();
  const auto takes = [&](int e, double cost) { return y.fix[e] == Fix::open ? cost < 0 : y.fix[e] == Fix::in; };
  const auto reaction = [&](int e, double cost) { return takes(e, cost) ? cost : 0; };
  std::vector<double> cost = instance.x().cost;
  Sum constant(instance.offset());
  for (int e = 0; e < y.size(); ++e) {
    const double alone = reaction(e, y.cost[e]);
    constant.add(alone);
    cost[e] = add_down(cost[e], add_down(reaction(e, add_down(y.cost[e], diagonal[e])), -alone));
  }
  const auto offer = [&](Elements x) {
    std::vector<char> chosen = indicator(y.size(), x);
    for (int e = 0; e < y.size(); ++e) chosen[e] = takes(e, y.cost[e] + (chosen[e] ? diagonal[e] : 0));
    run.offer(instance, x, support(chosen));
  };
  ExactOracle oracle(*instance.x().system, meter);
  const auto publish = [&](const Answer& answer) {
    if (answer.found) offer(answer.member);
    run.raise_bound(instance.numbers().rounded_down(add_down(constant.at_least(), answer.bound)), "diagonal-free");
    return answer.exact;
  };
  if (publish(oracle.plain().minimize(cost, instance.x().fix))) return;
  oracle.on_member = offer;
  publish(oracle.minimize(cost, instance.x().fix));
}

}  // namespace

Plan plan_diagonal_free(Structure& structure) {
  return plan_diagonal(structure, [](const Instance& view, const DiagonalCosts& diagonal) -> Plan {
    if (!view.y().is_free()) return refusal("neither side is free");
    return {.reason = "Q is diagonal and one side is free, so one oracle call is enough (Theorems 10 and 11)",
            .steps = view.x().system->oracle_steps() + 10.0 * view.y().size(),
            .run = [view, diagonal](Run& run, Meter& meter) { solve_with_free_y(view, *diagonal, run, meter); }};
  });
}

}  // namespace copic
