#include "models/networks/route_network.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "copic/error.hpp"
#include "core/repeated_coupling.hpp"
#include "core/size_limits.hpp"
#include "io/results/model.hpp"
#include "models/networks/waypoints.hpp"
#include "tools/adjacency.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

constexpr int most_routes = 1000;
/// Groups that may not be shared are forbidden pairs of links, up to this many.
constexpr double most_group_pairs = 2e6;
/// Beyond this, Q holds only what one pair of routes pays. A smaller one is listed, as engines read that faster.
constexpr double most_listed_entries = 5e5;
/// Of all routes together; each takes about 80 bytes.
constexpr double most_elements = max_elements / 1.5;

Member repeated(Member values) {
  values = sorted(std::move(values));
  Member result;
  for (std::size_t k = 1; k < values.size(); ++k) {
    if (values[k] == values[k - 1] && (result.empty() || result.back() != values[k])) result.push_back(values[k]);
  }
  return result;
}

}  // namespace

/// The arcs of a route's graph are the links; if nodes are split, then the links' other directions unless they have
/// none, the nodes, and any arcs that lead to and from the links.
class RouteNetwork::Builder {
 public:
  Builder(const RouteNetwork& network, const std::vector<Edge>& ends)
      : network_(network),
        links_(network.links_),
        ends_(ends),
        count_(length(links_.graph.edges)),
        splits_(links_.node_cost != 0 && ends.size() > 1) {
    const bool crosses = ends.size() == 2 && ends[0].from == ends[1].to && ends[0].to == ends[1].from;
    // Routes that may not share a node cannot meet head-on, so two arcs will do for a link.
    copies_ = splits_ && !links_.directed && links_.node_cost == infinity && !crosses ? 2 : 1;
    double pairs = 0;
    for (const Member& group : network.links_of_) pairs += std::pow(1.0 * copies_ * length(group) * length(ends), 2);
    chooses_groups_ = !network.groups_.empty() && ends.size() > 1 && links_.risk_cost != 0 &&
                      (links_.risk_cost < infinity || pairs > most_group_pairs);
  }

  /// -1 for an arc that is no link.
  int link_of(int arc) const { return arc < copies_ * count_ ? arc % count_ : -1; }

  /// Empty if the first route has no node to pass besides its ends.
  std::optional<Waypoints> waypoints() const {
    std::vector<int> stops;
    for (const int v : links_.via) {
      if (!is_end(ends_[0], v)) stops.push_back(splits_ ? 2 * v : v);
    }
    if (stops.empty()) return std::nullopt;
    return Waypoints(path_of(0, splits_ ? split_graph() : Graph{links_.graph.nodes, links_.graph.edges}), stops);
  }

  /// Weights on the links, as weights on the arcs of a route.
  Weights on_arcs(const Weights& weights, int first) const {
    Weights result;
    for (int copy = 0; copy < copies_; ++copy) {
      for (int k = 0; k < length(weights.values); ++k) {
        result.elements.push_back(first + copy * count_ + (weights.elements.empty() ? k : weights.elements[k]));
        result.values.push_back(weights.values[k]);
      }
    }
    return result;
  }

  Problem build(bool with_names) && {
    const int routes = length(ends_);
    graph_ = splits_ ? split_graph() : with_names ? links_.graph : Graph{links_.graph.nodes, links_.graph.edges};
    arcs_ = length(graph_.edges);
    size_ = arcs_ + (chooses_groups_ ? length(network_.groups_) : 0);
    if (routes > 2 && 1.0 * size_ * routes > most_elements)
      throw InputError(fmt::format("{} routes are too many for a network of this size", routes));
    if (routes == 2) {
      problem_.x = side_of(0);
      problem_.y = side_of(1);
    } else {
      Product product;
      problem_.x.cost.reserve(static_cast<std::size_t>(routes) * size_);
      for (int route = 0; route < routes; ++route) {
        Side side = side_of(route);
        product.parts.push_back({std::move(side.family)});
        problem_.x.cost.insert(problem_.x.cost.end(), side.cost.begin(), side.cost.end());
      }
      problem_.x.family = std::move(product);
    }
    add_interaction();
    for (int route = 0; route < routes; ++route) add_rows(route);
    if (const auto stops = waypoints()) stops->apply(problem_);
    return std::move(problem_);
  }

 private:
  /// Node v is entered at 2v and left at 2v + 1.
  Graph split_graph() const {
    const bool has_middles = !links_.directed && copies_ == 1;
    const int first_middle = 2 * links_.graph.nodes;
    Graph graph{first_middle + (has_middles ? 2 * count_ : 0)};
    for (int arc = 0; arc < copies_ * count_; ++arc) {
      auto [from, to] = links_.graph.edges[link_of(arc)];
      if (arc >= count_) std::swap(from, to);
      graph.edges.push_back(has_middles ? Edge{first_middle + 2 * arc, first_middle + 2 * arc + 1}
                                        : Edge{2 * from + 1, 2 * to});
    }
    for (int v = 0; v < links_.graph.nodes; ++v) graph.edges.push_back({2 * v, 2 * v + 1});
    for (int e = 0; has_middles && e < count_; ++e) {
      for (const int end : {links_.graph.edges[e].from, links_.graph.edges[e].to})
        graph.edges.insert(graph.edges.end(),
                           {{2 * end + 1, first_middle + 2 * e}, {first_middle + 2 * e + 1, 2 * end}});
    }
    return graph;
  }

  Path path_of(int route, Graph graph) const {
    const auto [from, to] = ends_[route];
    return splits_ ? Path{std::move(graph), 2 * from, 2 * to + 1, true}
                   : Path{std::move(graph), from, to, links_.directed};
  }

  Side side_of(int route) {
    Side side{path_of(route, route + 1 == length(ends_) ? std::move(graph_) : graph_), std::vector<double>(size_)};
    for (int arc = 0; arc < copies_ * count_; ++arc)
      side.cost[arc] = network_.bars(ends_[route], link_of(arc)) ? infinity : network_.weights(route)[link_of(arc)];
    if (chooses_groups_) side.family = Product{{{std::move(side.family)}, {Free{size_ - arcs_}}}};
    return side;
  }

  Member arcs_of(int group) const {
    Member arcs;
    for (int copy = 0; copy < copies_; ++copy) {
      for (const int link : network_.links_of_[group]) arcs.push_back(copy * count_ + link);
    }
    return arcs;
  }

  void add_interaction() {
    std::vector<double> sharing(size_);
    for (int arc = 0; arc < copies_ * count_; ++arc) sharing[arc] = links_.share_cost[link_of(arc)];
    for (int v = 0; splits_ && v < links_.graph.nodes; ++v)
      sharing[copies_ * count_ + v] = is_end(ends_.front(), v) && is_end(ends_.back(), v) ? 0 : links_.node_cost;
    std::fill(sharing.begin() + arcs_, sharing.end(), links_.risk_cost);
    std::vector<Entry> pairs;
    for (int group = 0; group < length(network_.groups_) && !chooses_groups_ && links_.risk_cost != 0; ++group) {
      const Member arcs = arcs_of(group);
      for (const int e : arcs) {
        for (const int f : arcs) e == f ? void(sharing[e] = infinity) : pairs.push_back({e, f, infinity});
      }
    }
    if (problem_.y && pairs.empty()) return void(problem_.interaction = Diagonal{std::move(sharing)});
    for (int e = 0; e < size_; ++e) {
      if (sharing[e] != 0) pairs.push_back({e, e, sharing[e]});
    }
    const int routes = length(ends_);
    Sparse q{std::move(pairs), problem_.y ? 1 : routes};
    if (routes == 1) q.entries.clear();
    if (routes == 3 || 0.5 * routes * (routes - 1) * length(q.entries) <= most_listed_entries) {
      Sparse listed;
      for_each_repeated(q, routes * size_, routes * size_,
                        [&](const Entry& entry) { listed.entries.push_back(entry); });
      q = std::move(listed);
    }
    problem_.interaction = std::move(q);
  }

  int start_of(int route) const { return problem_.y ? 0 : route * size_; }

  void add_row(int route, std::string name, Weights weights, double most) {
    for (int& e : weights.elements) e += start_of(route);
    Constraint& row = problem_.constraints.emplace_back(
        Constraint{.name = fmt::format("{} of route {}", name, route + 1), .max = most});
    (problem_.y && route == 1 ? row.y : row.x) = std::move(weights);
  }

  void add_rows(int route) {
    for (const models::Links::Cap& cap : links_.caps) {
      Weights weights;
      for (int arc = 0; arc < copies_ * count_; ++arc) {
        if (cap.use[link_of(arc)] < infinity)
          weights.elements.push_back(arc), weights.values.push_back(cap.use[link_of(arc)]);
      }
      add_row(route, cap.name, std::move(weights), cap.limit);
    }
    for (int group = 0; group < size_ - arcs_; ++group) {
      Weights touched{{1}, {arcs_ + group}};
      for (const int arc : arcs_of(group)) {
        add_row(route, network_.groups_[group], {{1, -1}, {arc, arcs_ + group}}, 0);
        touched.values.push_back(-1), touched.elements.push_back(arc);
      }
      add_row(route, network_.groups_[group], std::move(touched), 0);
    }
  }

  const RouteNetwork& network_;
  const models::Links& links_;
  const std::vector<Edge>& ends_;
  int count_;
  bool splits_;
  int copies_ = 1;
  bool chooses_groups_ = false;
  Graph graph_;
  int arcs_ = 0;
  int size_ = 0;  // The elements of one route.
  Problem problem_;
};

void complete(models::Links& links) {
  const std::size_t count = links.graph.edges.size();
  if (links.weight.empty()) links.weight.assign(count, 1);
  if (!links.positions.empty() && length(links.positions) != links.graph.nodes)
    throw InputError("positions: there must be one for each node");
  const auto require_fit = [&](const std::string& name, const std::vector<double>& values) {
    if (values.size() != count)
      throw InputError(fmt::format("{}: length {}, but there are {} links", name, values.size(), count));
    const auto bad = std::find_if(values.begin(), values.end(), [](double value) { return !(value > -infinity); });
    if (bad != values.end())
      throw InputError(
          fmt::format("{}[{}]: {} is not a number that a link can have", name, bad - values.begin(), *bad));
  };
  require_fit("weight", links.weight);
  if (!links.weight2.empty()) require_fit("weight2", links.weight2);
  if (!links.share_cost.empty()) require_fit("share_cost", links.share_cost);
  for (const models::Links::Cap& cap : links.caps) require_fit(cap.name, cap.use);
  if (!links.risks.empty() && links.risks.size() != count)
    throw InputError("risks: there must be a list for each link");
  const auto is_node = [&](int v) { return v >= 0 && v < links.graph.nodes; };
  const auto fits = [&](const Edge& edge) { return is_node(edge.from) && is_node(edge.to); };
  if (links.graph.nodes < 0 || !std::all_of(links.graph.edges.begin(), links.graph.edges.end(), fits) ||
      (!links.graph.names.empty() && length(links.graph.names) != links.graph.nodes))
    throw InputError("graph: the edges and names do not fit the number of nodes");
}

std::string link_name(const Graph& graph, int link, bool directed) {
  return name_at(graph.names, graph.edges[link].from) + (directed ? "->" : "--") +
         name_at(graph.names, graph.edges[link].to);
}

RouteNetwork::RouteNetwork(models::Links links) : links_(std::move(links)) {
  complete(links_);
  if (links_.share_cost.empty()) links_.share_cost.assign(links_.weight.size(), infinity);
  if (links_.routes < 1 || links_.routes > most_routes)
    throw InputError(fmt::format("routes: must be between 1 and {}", most_routes));
  if (links_.routes != 2 && !links_.weight2.empty()) throw InputError("weight2 needs exactly two routes");
  if (!(links_.node_cost > -infinity) || !(links_.risk_cost > -infinity))
    throw InputError("the cost of a node or a risk must be a number or inf");
  std::map<std::string, int> number_of;
  groups_of_.resize(links_.risks.size());
  for (int e = 0; e < length(links_.risks); ++e) {
    for (const std::string& name : links_.risks[e]) {
      const auto [place, is_new] = number_of.try_emplace(name, length(groups_));
      if (is_new) groups_.push_back(name), links_of_.emplace_back();
      Member& group = links_of_[place->second];
      if (group.empty() || group.back() != e) group.push_back(e), groups_of_[e].push_back(place->second);
    }
  }
  close_avoided();
}

/// They get an infinite weight.
void RouteNetwork::close_avoided() {
  const auto require_range = [](const char* name, const std::vector<int>& values, int count) {
    for (const int value : values) {
      if (value < 0 || value >= count)
        throw InputError(fmt::format("{}: {} is not between 0 and {}", name, value, count - 1));
    }
  };
  require_range("via", links_.via, links_.graph.nodes);
  require_range("avoid_nodes", links_.avoid_nodes, links_.graph.nodes);
  require_range("avoid_links", links_.avoid_links, length(links_.weight));
  links_.via = sorted(std::move(links_.via));
  links_.via.erase(std::unique(links_.via.begin(), links_.via.end()), links_.via.end());
  const std::vector<char> is_avoided = indicator(links_.graph.nodes, links_.avoid_nodes);
  for (const int v : links_.via) {
    if (is_avoided[v])
      throw InputError(fmt::format("--via {0} contradicts --avoid {0}", name_at(links_.graph.names, v)));
  }
  Member closed = links_.avoid_links;
  for (int e = 0; e < length(links_.weight); ++e) {
    if (is_avoided[links_.graph.edges[e].from] || is_avoided[links_.graph.edges[e].to]) closed.push_back(e);
  }
  for (const std::string& name : links_.avoid_risks) {
    const auto group = std::ranges::find(groups_, name);
    if (group == groups_.end()) throw InputError("avoid: " + unknown_name("risk group", name, groups_));
    const Member& own = links_of_[group - groups_.begin()];
    closed.insert(closed.end(), own.begin(), own.end());
  }
  for (const int e : closed) {
    links_.weight[e] = infinity;
    if (!links_.weight2.empty()) links_.weight2[e] = infinity;
  }
  // Trials under fewer rules have no groups to look the names up in.
  links_.avoid_links = std::move(closed);
  links_.avoid_risks.clear();
}

Constraint RouteNetwork::restate(const Problem& problem, const std::vector<Edge>& ends, Constraint row) const {
  const Builder layout(*this, ends);
  const auto stops = layout.waypoints();
  if (!row.shared.values.empty() && (!problem.y || stops))
    throw InputError(row.name + ": weights on shared links need exactly two routes, and no via");
  if (!row.y.values.empty() && ends.size() < 2)
    throw InputError(row.name + ": y is the second route, but there is one");
  row.x = layout.on_arcs(row.x, 0);
  row.y =
      layout.on_arcs(row.y, problem.y ? 0 : (length(problem.x.cost) - (stops ? stops->growth() : 0)) / length(ends));
  row.shared = layout.on_arcs(row.shared, 0);
  if (!problem.y) {
    row.x.elements.insert(row.x.elements.end(), row.y.elements.begin(), row.y.elements.end());
    row.x.values.insert(row.x.values.end(), row.y.values.begin(), row.y.values.end());
    row.y = {};
  }
  if (stops) row.x = stops->lift(row.x);
  return row;
}

bool RouteNetwork::bars(const Edge& ends, int link) const {
  const auto is_barred = [&](int node) { return node < links_.zones && !is_end(ends, node); };
  const auto is_endless = [&](const models::Links::Cap& cap) { return cap.use[link] == infinity; };
  return is_barred(links_.graph.edges[link].from) || is_barred(links_.graph.edges[link].to) ||
         std::any_of(links_.caps.begin(), links_.caps.end(), is_endless);
}

Problem RouteNetwork::problem(const std::vector<Edge>& ends, bool with_names) const {
  for (const auto [from, to] : ends) {
    if (std::min(from, to) < 0 || std::max(from, to) >= links_.graph.nodes)
      throw InputError(
          fmt::format("the ends {} and {} are out of range: there are {} nodes", from, to, links_.graph.nodes));
  }
  return Builder(*this, ends).build(with_names);
}

std::vector<Walk> RouteNetwork::walks(const Problem& problem, const std::vector<Edge>& ends,
                                      const Solution& solution) const {
  const Builder layout(*this, ends);
  const auto stops = layout.waypoints();
  const Member x = stops ? stops->undo(solution.x) : solution.x;
  const int size = length(problem.y ? problem.y->cost : problem.x.cost) - (stops && !problem.y ? stops->growth() : 0);
  const int each = size / (problem.y ? 1 : length(ends));
  std::vector<Walk> result;
  for (int route = 0; route < length(ends); ++route) {
    const int first = problem.y ? 0 : route * each;
    // The two links at a node, summed, give the next from the last.
    std::map<int, std::int64_t> sum_at;
    for (const int element : problem.y&& route == 1 ? solution.y : x) {
      const int e = element >= first && element < first + each ? layout.link_of(element - first) : -1;
      if (e >= 0) sum_at[links_.graph.edges[e].from] += e, sum_at[links_.graph.edges[e].to] += e;
    }
    Walk& walk = result.emplace_back(Walk{{ends[route].from}, {}});
    while (walk.nodes.back() != ends[route].to) {
      const auto e = static_cast<int>(sum_at[walk.nodes.back()] - (walk.links.empty() ? 0 : walk.links.back()));
      if (e < 0 || e >= length(links_.graph.edges) || walk.links.size() >= sum_at.size() ||
          !is_end(links_.graph.edges[e], walk.nodes.back()))
        throw InputError("a solution's links do not form a route between its ends");
      walk.links.push_back(e);
      walk.nodes.push_back(other_end(links_.graph.edges[e], walk.nodes.back()));
    }
  }
  return result;
}

Member RouteNetwork::groups_of(const Walk& walk) const {
  Member groups;
  for (std::size_t k = 0; k < walk.links.size() && !groups_of_.empty(); ++k)
    groups.insert(groups.end(), groups_of_[walk.links[k]].begin(), groups_of_[walk.links[k]].end());
  groups = sorted(std::move(groups));
  groups.erase(std::unique(groups.begin(), groups.end()), groups.end());
  return groups;
}

Overlap RouteNetwork::overlap(const std::vector<Walk>& walks, const std::vector<Edge>& ends) const {
  Overlap all;
  for (const Walk& walk : walks) {
    const Member groups = groups_of(walk);
    all.links.insert(all.links.end(), walk.links.begin(), walk.links.end());
    all.nodes.insert(all.nodes.end(), walk.nodes.begin(), walk.nodes.end());
    all.groups.insert(all.groups.end(), groups.begin(), groups.end());
  }
  std::erase_if(all.nodes, [&](int v) { return is_end(ends.front(), v) && is_end(ends.back(), v); });
  return {repeated(std::move(all.links)), repeated(std::move(all.nodes)), repeated(std::move(all.groups))};
}

}  // namespace copic
