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

}  // namespace

Advice advice_on_routes(const RouteNetwork& network, const std::vector<Edge>& ends, const Options& limits) {
  if (std::string why = obstacle_to_one(network, ends); !why.empty()) return {std::move(why)};
  const models::Links& links = network.links();
  RouteTrials trials(network, ends, limits);
  auto relaxed =
      std::make_shared<const Input>(routes_in(std::make_shared<const RouteNetwork>(with_sharing(links)), ends));
  const Result nearest = trials.solve_briefly(relaxed->problem);
  if (nearest.status == Status::infeasible) {
    return {fmt::format("{} all the caps at once",
                        ends.front() == ends.back() ? "no route keeps" : "one of the two routes cannot keep")};
  }
  if (!nearest.objective) return {none_under(trials.rules_to_blame(), ends.size())};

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
  return {fmt::format("{}: {}; {}", none_under(blamed, ends.size()), why,
                      flags_that_lift(trials.rules_to_lift(rules_against(shared), certain))),
          std::move(relaxed), solution, fmt::format("Advice: the routes that {}", least)};
}

}  // namespace copic
