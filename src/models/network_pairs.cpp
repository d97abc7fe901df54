// Two routes, or two spanning trees, in one network. A link that both use costs extra.
#include <fmt/core.h>

#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/adjacency.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {
namespace {

Member shared_edges(const Solution& solution) {
  Member shared;
  std::set_intersection(solution.x.begin(), solution.x.end(), solution.y.begin(), solution.y.end(),
                        std::back_inserter(shared));
  return shared;
}

/// Whether the side has a member on its own.
bool is_feasible(const Side& side) { return solve({side}, {.threads = 1}).status != Status::infeasible; }

class PairModel : public Model {
 public:
  PairModel(std::string name, Positions positions) : Model(std::move(name)), positions_(std::move(positions)) {}

  const Positions& positions() const override { return positions_; }
  std::string side_name(int side) const override {
    return fmt::format("{} {}", name() == "routes" ? "Route" : "Tree", side + 1);
  }
  std::string explain_infeasible(const Problem& problem) const override {
    for (const Side* side : {&problem.x, &*problem.y}) {
      Side alone{side->family, side->cost};
      for (double& cost : alone.cost) cost = cost == infinity ? cost : 0;
      if (is_feasible(alone)) continue;
      const auto* path = std::get_if<Path>(&side->family);
      if (!path) return "links of infinite weight leave no spanning tree";
      return fmt::format("there is no route at all from {} to {}", name_at(path->graph.names, path->source),
                         name_at(path->graph.names, path->target));
    }
    return fmt::format(
        "there are no two {} without a shared link; give --share-cost with a number to allow sharing at that cost",
        name());
  }

 protected:
  std::string heading(const Problem& problem, const Solution& solution, int side) const {
    const Member& edges = side == 0 ? solution.x : solution.y;
    const auto& cost = (side == 0 ? problem.x : *problem.y).cost;
    return fmt::format("{} (weight {}, {} link{})", side_name(side), rounded_text(sum_over(cost, edges)), edges.size(),
                       edges.size() == 1 ? "" : "s");
  }
  static Listing links(std::string heading, const Side& side, const Member& edges) {
    Listing listing{std::move(heading), {}};
    for (const int e : edges) listing.items.push_back(element_name(side, e));
    return listing;
  }

 private:
  Positions positions_;
};

class TreesModel final : public PairModel {
 public:
  explicit TreesModel(Positions positions) : PairModel("trees", std::move(positions)) {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    const Graph& graph = *graph_of(problem.x.family);
    write_links(json.key("trees").begin_array(), graph, solution.x);
    write_links(json, graph, solution.y);
    write_links(json.end_array().key("shared"), graph, shared_edges(solution));
    json.field("weights", std::array{sum_over(problem.x.cost, solution.x), sum_over(problem.y->cost, solution.y)});
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    return {links(heading(problem, solution, 0), problem.x, solution.x),
            links(heading(problem, solution, 1), problem.x, solution.y),
            links("Shared links", problem.x, shared_edges(solution))};
  }
};

class RoutesModel final : public PairModel {
 public:
  explicit RoutesModel(Positions positions) : PairModel("routes", std::move(positions)) {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    const Graph& graph = *graph_of(problem.x.family);
    const std::array walks{walk(problem.x, solution.x), walk(*problem.y, solution.y)};
    write_chosen(json.key("routes").begin_array(), graph.names, walks[0].nodes);
    write_chosen(json, graph.names, walks[1].nodes);
    write_links(json.end_array().key("shared"), graph, shared_edges(solution));
    json.field("weights", std::array{sum_over(problem.x.cost, solution.x), sum_over(problem.y->cost, solution.y)});
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    const Member shared = shared_edges(solution);
    const auto& names = graph_of(problem.x.family)->names;
    std::vector<Listing> listings;
    for (const int side : {0, 1}) {
      const Walk route = side == 0 ? walk(problem.x, solution.x) : walk(*problem.y, solution.y);
      Listing& listing =
          listings.emplace_back(Listing{heading(problem, solution, side), {name_at(names, route.nodes[0])}, " "});
      for (int k = 0; k < length(route.edges); ++k) {
        const bool is_shared = std::binary_search(shared.begin(), shared.end(), route.edges[k]);
        listing.items.push_back((is_shared ? "=shared⇒ " : "→ ") + name_at(names, route.nodes[k + 1]));
      }
    }
    listings.push_back(links("Shared links", problem.x, shared));
    return listings;
  }

 private:
  struct Walk {
    std::vector<int> nodes;
    std::vector<int> edges;
  };

  static Walk walk(const Side& side, const Member& edges) {
    const Path& path = std::get<Path>(side.family);
    // The two edges at a node, summed, give the next from the last.
    std::vector<std::int64_t> sum_at(path.graph.nodes);
    for (const int e : edges) sum_at[path.graph.edges[e].from] += e, sum_at[path.graph.edges[e].to] += e;
    Walk result{{path.source}, {}};
    while (result.nodes.back() != path.target) {
      const auto e = static_cast<int>(sum_at[result.nodes.back()] - (result.edges.empty() ? 0 : result.edges.back()));
      result.edges.push_back(e);
      result.nodes.push_back(other_end(path.graph.edges[e], result.nodes.back()));
    }
    return result;
  }
};

Problem pair_problem(Family first, Family second, models::Links& links) {
  const std::size_t count = graph_of(first)->edges.size();
  if (links.weight.empty()) links.weight.assign(count, 1);
  if (links.weight2.empty()) links.weight2 = links.weight;
  if (links.share_cost.empty()) links.share_cost.assign(count, infinity);
  if (!links.positions.empty() && length(links.positions) != graph_of(first)->nodes)
    throw InputError("positions: there must be one for each node");
  Problem problem{{std::move(first), std::move(links.weight)},
                  Side{std::move(second), std::move(links.weight2)},
                  Diagonal{std::move(links.share_cost)}};
  validate(problem);
  return problem;
}

}  // namespace

Input models::routes(Links links, Edge ends, std::optional<Edge> ends2) {
  const Edge second = ends2.value_or(ends);
  Path first{links.graph, ends.from, ends.to, links.directed};
  Problem problem =
      pair_problem(std::move(first), Path{std::move(links.graph), second.from, second.to, links.directed}, links);
  return {std::move(problem), std::make_shared<RoutesModel>(std::move(links.positions))};
}

Input models::trees(Links links) {
  SpanningTree first{links.graph};
  Input input{pair_problem(std::move(first), SpanningTree{std::move(links.graph)}, links),
              std::make_shared<TreesModel>(std::move(links.positions))};
  const Graph& graph = *graph_of(input.problem.x.family);
  DisjointSets components(graph.nodes);
  int parts = graph.nodes;
  for (const auto [from, to] : graph.edges) parts -= components.join(from, to);
  if (parts > 1)
    input.notes.push_back(fmt::format("the graph falls into {} parts, so the trees are spanning forests", parts));
  if (links.directed) input.notes.emplace_back("trees have no direction, so each arc counts as a link of its own");
  return input;
}

}  // namespace copic
