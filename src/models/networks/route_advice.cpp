// Why there are no routes. Each claim is proven by itself: by a search of the network, or by solving with fewer rules.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/text/text.hpp"
#include "models/models.hpp"
#include "models/networks/route_obstacles.hpp"
#include "models/networks/route_rules.hpp"
#include "models/networks/routes.hpp"

namespace copic {
namespace {

/// Sharing is allowed, at a price above all else.
models::Links with_sharing(models::Links links) {
  double price = 1;
  const auto count = [&](double cost) {
    price += std::isfinite(cost) ? std::ceil(std::abs(cost)) * links.routes * links.routes : 0;
  };
  for (const auto* values : {&links.weight, &links.weight2, &links.share_cost}) std::ranges::for_each(*values, count);
  count(links.node_cost * links.graph.nodes);
  for (const auto& groups : links.risks) count(links.risk_cost * length(groups));
  for (double& cost : links.share_cost) cost = std::min(cost, price);
  links.node_cost = std::min(links.node_cost, price);
  links.risk_cost = std::min(links.risk_cost, price);
  return links;
}

/// The part of the overlap that may not be shared.
Overlap forbidden_part(const models::Links& links, Overlap overlap) {
  std::erase_if(overlap.links, [&](int e) { return links.share_cost[e] < infinity; });
  if (links.node_cost < infinity) overlap.nodes.clear();
  if (links.risk_cost < infinity) overlap.groups.clear();
  return overlap;
}

RouteRules rules_against(const Overlap& overlap) {
  return {.links = !overlap.links.empty(), .nodes = !overlap.nodes.empty(), .groups = !overlap.groups.empty()};
}

std::string none_under(RouteRules rules, std::size_t count) {
  const char* kind = rules.nodes ? "node-disjoint " : rules.links ? "disjoint " : "";
  return fmt::format("there {}{}{}", count == 1 ? "is no route" : fmt::format("are no {} {}routes", count, kind),
                     rules.groups ? " without a common risk group" : "", rules.caps ? " within the caps" : "");
}

std::string flags_that_lift(RouteRules rules) {
  std::vector<const char*> flags;
  if (rules.links) flags.push_back("--share-cost");
  if (rules.nodes) flags.push_back("--node-cost");
  if (rules.groups) flags.push_back("--risk-cost");
  return fmt::format("give {} with a number to allow sharing at that cost{}", fmt::join(flags, " and "),
                     rules.nodes ? ", and leave out any --disjoint nodes" : "");
}

std::string bottleneck_text(const RouteNetwork& network, const Overlap& unavoidable) {
  const auto is_a_bridge = [&](int link) { return is_bridge(network.links().graph, link); };
  const bool are_bridges =
      unavoidable.nodes.empty() && unavoidable.groups.empty() && std::ranges::all_of(unavoidable.links, is_a_bridge);
  const char* bridges = unavoidable.links.size() == 1 ? ", which is a bridge" : ", which are bridges";
  return "every route uses " + overlap_text(network, unavoidable) + (are_bridges ? bridges : "");
}

std::string via_text(const models::Links& links) {
  std::vector<std::string> names;
  for (const int v : links.via) names.push_back(name_at(links.graph.names, v));
  return names.empty() ? "" : fmt::format(" via {}", fmt::join(names, " and "));
}

/// The least limit of one cap at which there are routes under all the other rules, as far as brief runs find it.
std::string cap_that_can_be_met(const RouteNetwork& network, const std::vector<Edge>& ends, const RouteTrials& trials,
                                int number) {
  constexpr int most_descents = 8;
  models::Links links = network.links();
  models::Links::Cap& cap = links.caps[number];
  // Routes that use little of it in all come close to the least limit at once.
  for (auto* weights : {&links.weight, &links.weight2}) {
    for (int e = 0; e < length(*weights); ++e)
      (*weights)[e] = (*weights)[e] == infinity ? infinity : std::abs(cap.use[e]);
  }
  for (double& cost : links.share_cost) cost = cost == infinity ? infinity : 0;
  if (links.node_cost < infinity) links.node_cost = 0;
  if (links.risk_cost < infinity) links.risk_cost = 0;
  const bool is_whole = std::ranges::all_of(cap.use, [](double use) { return use == std::floor(use); });
  cap.limit = 0;
  for (const double use : cap.use) cap.limit += std::isfinite(use) ? std::abs(use) : 0;
  std::optional<double> met;
  Status status = Status::unknown;
  for (int descent = 0; descent < most_descents; ++descent) {
    const RouteNetwork trial(links);
    const Problem problem = trial.problem(ends, false);
    const Result result = trials.solve_briefly(problem, 2);
    status = result.status;
    if (!result.objective) break;
    met = -infinity;
    for (const Walk& walk : trial.walks(problem, ends, {result.x, result.y}))
      met = std::max(*met, sum_over(cap.use, walk.links));
    cap.limit = *met - (is_whole ? 1 : 1e-6 * std::max(1.0, std::abs(*met)));
  }
  if (!met) return "";
  return fmt::format("--cap {}={} can be met{}", cap.name, rounded_text(*met),
                     status == Status::infeasible ? ", and no lower one" : "");
}

Advice advice_on_sharing(const RouteNetwork& network, const std::vector<Edge>& ends, const RouteTrials& trials) {
  if (std::string why = obstacle_to_one(network, ends); !why.empty()) return {std::move(why)};
  const models::Links& links = network.links();
  auto relaxed =
      std::make_shared<const Input>(routes_in(std::make_shared<const RouteNetwork>(with_sharing(links)), ends));
  const Result nearest = trials.solve_briefly(relaxed->problem);
  if (nearest.status == Status::infeasible && !links.via.empty()) {
    return {fmt::format("there is no route{} that meets no node twice{}{}", via_text(links),
                        links.avoid_links.empty() ? "" : ", without what is avoided",
                        links.caps.empty() ? "" : ", within the caps")};
  }
  if (nearest.status == Status::infeasible) {
    return {fmt::format("{} all the caps at once",
                        ends.front() == ends.back() ? "no route keeps" : "one of the two routes cannot keep")};
  }
  if (!nearest.objective) return {none_under(trials.rules_to_blame(), ends.size()) + via_text(links)};

  const Solution solution{nearest.x, nearest.y};
  const Overlap shared = forbidden_part(
      links, network.overlap(static_cast<const RoutesModel&>(*relaxed->model).walks(relaxed->problem, solution), ends));
  const Overlap unavoidable = unavoidable_part(network, ends, shared);
  // Each rule against what no route can avoid is enough to leave no routes.
  const RouteRules certain = rules_against(unavoidable);
  const bool has_bottleneck = certain != RouteRules{};
  const char* least = nearest.status == Status::optimal ? "overlap least" : "overlap least of those found";
  const std::string why = has_bottleneck ? bottleneck_text(network, unavoidable)
                                         : fmt::format("those that {} share {}", least, overlap_text(network, shared));
  RouteRules blamed = has_bottleneck ? certain : trials.rules_to_blame();
  if (has_bottleneck && (certain.links || certain.nodes)) blamed.groups = false;
  return {fmt::format("{}{}: {}; {}", none_under(blamed, ends.size()), via_text(links), why,
                      flags_that_lift(trials.rules_to_lift(rules_against(shared), certain))),
          std::move(relaxed), solution, fmt::format("Advice: the routes that {}", least)};
}

}  // namespace

Advice advice_on_routes(const RouteNetwork& network, const std::vector<Edge>& ends, const Options& limits) {
  const RouteTrials trials(network, ends, limits);
  Advice advice = advice_on_sharing(network, ends, trials);
  for (int cap = 0; cap < length(network.links().caps); ++cap) {
    if (const std::string way_out = cap_that_can_be_met(network, ends, trials, cap); !way_out.empty())
      advice.why += "; " + way_out;
  }
  return advice;
}

}  // namespace copic
