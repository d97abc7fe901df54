// Two spanning trees in one network. A link that both use costs extra, and their number may have limits.
#include <fmt/format.h>

#include <cmath>

#include "io/text/text.hpp"
#include "models/models.hpp"
#include "models/networks/route_network.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {
namespace {

Member shared_edges(const Solution& solution) {
  Member shared;
  std::set_intersection(solution.x.begin(), solution.x.end(), solution.y.begin(), solution.y.end(),
                        std::back_inserter(shared));
  return shared;
}

/// The least or the greatest sum of `counts` over the links that two trees share; empty if there are no two.
std::optional<double> extreme_sharing(const Problem& problem, std::vector<double> counts, double sign) {
  for (double& count : counts) count = count == infinity ? count : sign * count;
  Problem bare{problem.x, problem.y, Diagonal{std::move(counts)}};
  for (Side* side : {&bare.x, &*bare.y}) {
    for (double& weight : side->cost) weight = weight == infinity ? weight : 0;
  }
  const std::optional<double> least = solve(bare, {.threads = 1}).objective;
  return least ? std::optional(std::abs(*least)) : std::nullopt;
}

/// Two trees can share any number of links from the fewest to the most.
struct SharingRange {
  double fewest;
  double most;

  SharingRange(const Problem& problem, const std::vector<double>& counts)
      : fewest(extreme_sharing(problem, counts, 1).value()), most(extreme_sharing(problem, counts, -1).value()) {}
  bool misses(const Constraint& limits) const { return limits.min > most || limits.max < fewest; }
  std::string against(const Constraint& limits) const {
    return fmt::format("share between {} and {}, but {}", fewest, counted(static_cast<std::size_t>(most), "link"),
                       limits.min > most ? fmt::format("--min-shared is {}", limits.min)
                                         : fmt::format("--max-shared is {}", limits.max));
  }
};

/// Each cause that is enough by itself, or else the two that are together.
std::string why_no_trees(const Problem& problem) {
  std::vector<double> barred;
  std::vector<double> allowed;
  for (const double cost : std::get<Diagonal>(problem.interaction).values) {
    barred.push_back(cost == infinity ? 1 : 0);
    allowed.push_back(cost == infinity ? infinity : 1);
  }
  const std::optional<double> fewest_barred = extreme_sharing(problem, barred, 1);
  if (!fewest_barred) return "links of infinite weight leave no spanning tree";
  const std::string bar =
      std::ranges::count(barred, 0) == 0
          ? fmt::format("there are no two trees without a shared link, as any two share at least {}", *fewest_barred)
          : fmt::format("any two trees share at least {} of the links that may not be shared", *fewest_barred);
  const std::string remedy = "; give --share-cost with a number to allow sharing at that cost";
  if (problem.constraints.empty()) return bar + remedy;
  const Constraint& limits = problem.constraints[0];
  if (const SharingRange any(problem, std::vector<double>(barred.size(), 1)); any.misses(limits))
    return "two trees of this network " + any.against(limits) + (*fewest_barred > 0 ? "; and " + bar : "");
  if (*fewest_barred > 0) return bar + remedy;
  return "as some links may not be shared, two trees " + SharingRange(problem, allowed).against(limits) + remedy;
}

class TreesModel final : public Model {
 public:
  explicit TreesModel(Positions positions) : Model("trees"), positions_(std::move(positions)) {}

  const Positions& positions() const override { return positions_; }
  std::string side_name(int side) const override { return fmt::format("Tree {}", side + 1); }
  bool shows_constraints() const override { return false; }

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    const Graph& graph = *graph_of(problem.x.family);
    write_links(json.key("trees").begin_array(), graph, solution.x);
    write_links(json, graph, solution.y);
    write_links(json.end_array().key("shared"), graph, shared_edges(solution));
    json.field("weights", std::array{sum_over(problem.x.cost, solution.x), sum_over(problem.y->cost, solution.y)});
  }
  std::string headline(const Problem& /*problem*/, const Result& result) const override {
    return fmt::format("{} cost {} in all, and share {} of their {}.", superlative(result, "cheapest", "two trees"),
                       rounded_text(result.objective.value_or(0)), shared_edges({result.x, result.y}).size(),
                       counted(result.x.size(), "link"));
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    const auto listing = [&](std::string heading, const Member& edges) {
      Listing result{std::move(heading), {}};
      for (const int e : edges) result.items.push_back(element_name(problem.x, e));
      return result;
    };
    const auto tree = [&](int side, const Side& own, const Member& edges) {
      return listing(fmt::format("{} (weight {}, {})", side_name(side), rounded_text(sum_over(own.cost, edges)),
                                 counted(edges.size(), "link")),
                     edges);
    };
    return {tree(0, problem.x, solution.x), tree(1, *problem.y, solution.y),
            listing("Shared links", shared_edges(solution))};
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    const Graph& graph = *graph_of(problem.x.family);
    const auto is_shared = indicator(length(graph.edges), shared_edges(solution));
    AnswerTable table{{"tree", "from", "to", "weight", "shared"}};
    for (const int side : {0, 1}) {
      for (const int e : side == 0 ? solution.x : solution.y) {
        table.rows.push_back({side + 1.0, AnswerTable::name(graph.names, graph.edges[e].from),
                              AnswerTable::name(graph.names, graph.edges[e].to),
                              (side == 0 ? problem.x : *problem.y).cost[e], is_shared[e] ? "yes" : "no"});
      }
    }
    return table;
  }
  Solution identity(const Problem& problem, const Solution& solution) const override {
    return solution.y < solution.x && problem.x.cost == problem.y->cost ? Solution{solution.y, solution.x} : solution;
  }

  Advice advise(const Problem& problem) const override { return {why_no_trees(problem)}; }

 private:
  Positions positions_;
};

}  // namespace

Input models::trees(Links links) {
  complete(links);
  const std::size_t count = links.weight.size();
  const bool is_limited = links.min_shared || links.max_shared;
  if (links.weight2.empty()) links.weight2 = links.weight;
  if (links.share_cost.empty()) links.share_cost.assign(count, is_limited ? 0 : infinity);
  if (links.min_shared && links.max_shared && *links.min_shared > *links.max_shared)
    throw InputError(fmt::format("min-shared: {} is above max-shared, {}", *links.min_shared, *links.max_shared));
  DisjointSets components(links.graph.nodes);
  int parts = links.graph.nodes;
  for (const auto [from, to] : links.graph.edges) parts -= components.join(from, to);
  Input input{{{SpanningTree{links.graph}, std::move(links.weight)},
               Side{SpanningTree{links.graph}, std::move(links.weight2)},
               Diagonal{std::move(links.share_cost)}},
              std::make_shared<TreesModel>(std::move(links.positions))};
  if (is_limited) {
    input.problem.constraints.push_back({.name = "shared links",
                                         .shared = {std::vector<double>(count, 1)},
                                         .min = links.min_shared ? *links.min_shared : -infinity,
                                         .max = links.max_shared ? *links.max_shared : infinity});
  }
  if (parts > 1)
    input.notes.push_back(fmt::format("the graph falls into {} parts, so the trees are spanning forests", parts));
  if (links.directed) input.notes.emplace_back("trees have no direction, so each arc counts as a link of its own");
  return input;
}

}  // namespace copic
