#include "models/networks/route_rules.hpp"

#include <algorithm>

#include "copic/error.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// For the routes that overlap least: so much, and so much for each link. A trial gets a part of that.
constexpr std::int64_t advice_work = 300'000;
constexpr std::int64_t advice_work_per_link = 5;
constexpr int trial_share = 3;

/// The plainest come last, and so are the last to be cleared of blame.
constexpr std::array each_rule{&RouteRules::caps, &RouteRules::groups, &RouteRules::nodes, &RouteRules::links};

RouteRules without(RouteRules rules, RouteRules lifted) {
  for (const auto rule : each_rule) rules.*rule = rules.*rule && !(lifted.*rule);
  return rules;
}

/// Nothing has a price, so that the first solution ends a run.
models::Links only_with(RouteRules rules, models::Links links) {
  for (auto* weights : {&links.weight, &links.weight2}) {
    for (double& weight : *weights) weight = weight == infinity ? infinity : 0;
  }
  for (double& cost : links.share_cost) cost = rules.links && cost == infinity ? infinity : 0;
  if (!rules.nodes) links.node_cost = 0;
  if (!rules.groups) links.risks.clear();
  if (!rules.caps) links.caps.clear();
  return links;
}

}  // namespace

RouteTrials::RouteTrials(const RouteNetwork& network, const std::vector<Edge>& ends, const Options& limits)
    : network_(network), ends_(ends), limits_(limits) {
  const models::Links& links = network.links();
  const bool are_several = ends.size() > 1;
  all_ = {.links = are_several && std::ranges::count(links.share_cost, infinity) > 0,
          .nodes = are_several && links.node_cost == infinity,
          .groups = are_several && links.risk_cost == infinity && !network.groups().empty(),
          .caps = !links.caps.empty()};
}

Result RouteTrials::solve_briefly(const Problem& problem, int share) const {
  const std::int64_t links = std::ssize(network_.links().weight) * std::max(2, length(ends_)) / 2;
  Options options{.work_limit = advice_work / share + advice_work_per_link * links,
                  .threads = 1,
                  .interrupt = limits_.interrupt,
                  .find_conflict = false};
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  if (limits_.time_limit) options.time_limit = std::max(0.0, *limits_.time_limit - spent.count());
  try {
    return solve(problem, options);
  } catch (const InputError&) {
    // The price of sharing is beyond what adds up exactly.
    return {};
  }
}

Status RouteTrials::status_under(RouteRules rules) const {
  return solve_briefly(RouteNetwork(only_with(rules, network_.links())).problem(ends_, false), trial_share).status;
}

RouteRules RouteTrials::rules_to_blame() const {
  RouteRules blamed = all_;
  for (const auto rule : each_rule) {
    RouteRules fewer = blamed;
    fewer.*rule = false;
    if (fewer != blamed && fewer != RouteRules{} && status_under(fewer) == Status::infeasible) blamed = fewer;
  }
  return blamed;
}

RouteRules RouteTrials::rules_to_lift(RouteRules enough, RouteRules certain) const {
  for (const auto rule : each_rule) {
    RouteRules fewer = enough;
    fewer.*rule = certain.*rule;
    if (fewer == enough || fewer == RouteRules{}) continue;
    const Status status = status_under(without(all_, fewer));
    if (status == Status::optimal || status == Status::feasible) enough = fewer;
  }
  return enough;
}

}  // namespace copic
