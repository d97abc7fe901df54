#include "models/networks/route_obstacles.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/results/model.hpp"
#include "io/text/text.hpp"
#include "tools/adjacency.hpp"
#include "tools/disjoint_sets.hpp"
#include "tools/min_heap.hpp"

namespace copic {
namespace {

/// Each costs a search of the network.
constexpr std::size_t most_suspects = 8;

/// For one of the routes, which passes no zone and no link of infinite weight.
class RouteFinder {
 public:
  RouteFinder(const RouteNetwork& network, const std::vector<Edge>& ends, int route)
      : links_(network.links()),
        weights_(network.weights(route)),
        ends_(ends[route]),
        adjacency_(links_.graph, links_.directed) {}

  /// The least sum of `lengths`, none of them negative, of a route that keeps off some links and a node.
  double shortest(std::span<const double> lengths, const Member& without = {}, int closed_node = -1) const {
    const auto is_closed = indicator(length(weights_), without);
    std::vector<double> distance(adjacency_.nodes(), infinity);
    MinHeap<double> heap;
    heap.push(distance[ends_.from] = 0, ends_.from);
    while (!heap.empty()) {
      const auto [reach, v] = heap.pop();
      if (v == ends_.to) return v == closed_node ? infinity : reach;
      if (reach > distance[v] || v == closed_node || (v < links_.zones && v != ends_.from)) continue;
      for (const auto [head, e] : adjacency_.leaving(v)) {
        const double through = reach + (lengths.empty() ? 0 : lengths[e]);
        if (!is_closed[e] && weights_[e] < infinity && through < distance[head])
          heap.push(distance[head] = through, head);
      }
    }
    return infinity;
  }

  /// Why it does not exist; empty if it may.
  std::string obstacle() const {
    const auto& names = links_.graph.names;
    const std::string between = fmt::format("from {} to {}", name_at(names, ends_.from), name_at(names, ends_.to));
    const char* finite = !links_.avoid_links.empty()                  ? " without what is avoided"
                         : std::ranges::count(weights_, infinity) > 0 ? " over links of finite weight"
                                                                      : "";
    const std::string route = fmt::format("{}{}{}", between, finite, links_.zones > 0 ? " outside the zones" : "");
    if (shortest({}) == infinity) return "there is no route at all " + route;
    for (const models::Links::Cap& cap : links_.caps) {
      if (std::ranges::any_of(cap.use, [](double use) { return use < 0; })) continue;
      const double least = shortest(cap.use);
      if (least > cap.limit + 1e-9 * std::abs(cap.limit))
        return fmt::format("no route {} has {} within {}; the least is {}", route, cap.name, rounded_text(cap.limit),
                           rounded_text(least));
    }
    return "";
  }

 private:
  const models::Links& links_;
  const std::vector<double>& weights_;
  Edge ends_;
  Adjacency adjacency_;
};

/// One for each kind of route.
std::vector<RouteFinder> finders_for(const RouteNetwork& network, const std::vector<Edge>& ends) {
  std::vector<RouteFinder> finders{RouteFinder(network, ends, 0)};
  if (ends.front() != ends.back() || !network.links().weight2.empty()) finders.emplace_back(network, ends, 1);
  return finders;
}

}  // namespace

std::string obstacle_to_one(const RouteNetwork& network, const std::vector<Edge>& ends) {
  const std::vector<RouteFinder> finders = finders_for(network, ends);
  const bool weights_differ = network.weights(0) != network.weights(1);
  for (int route = 0; route < length(finders); ++route) {
    const std::string why = finders[route].obstacle();
    if (!why.empty()) return weights_differ ? fmt::format("by the weights of route {}, {}", route + 1, why) : why;
  }
  return "";
}

Overlap unavoidable_part(const RouteNetwork& network, const std::vector<Edge>& ends, Overlap overlap) {
  const std::vector<RouteFinder> finders = finders_for(network, ends);
  const auto can_avoid = [&](const Member& links, int node) {
    return std::ranges::any_of(finders,
                               [&](const RouteFinder& own) { return own.shortest({}, links, node) < infinity; });
  };
  for (Member* suspects : {&overlap.links, &overlap.nodes, &overlap.groups})
    suspects->resize(std::min(suspects->size(), most_suspects));
  std::erase_if(overlap.links, [&](int e) { return can_avoid({e}, -1); });
  std::erase_if(overlap.nodes, [&](int v) { return can_avoid({}, v); });
  std::erase_if(overlap.groups, [&](int group) { return can_avoid(network.links_of(group), -1); });
  return overlap;
}

bool is_bridge(const Graph& graph, int link) {
  DisjointSets components(graph.nodes);
  for (int e = 0; e < length(graph.edges); ++e) {
    if (e != link) components.join(graph.edges[e].from, graph.edges[e].to);
  }
  return !components.together(graph.edges[link].from, graph.edges[link].to);
}

}  // namespace copic
