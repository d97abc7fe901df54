#include "models/networks/waypoints.hpp"

#include "core/repeated_coupling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// Each stop with layers doubles the graph. Those that would take it beyond this many arcs only get a row.
constexpr double most_layered_arcs = 4e5;
constexpr int most_layered_stops = 8;

Path& first_path(Family& family) {
  auto* product = std::get_if<Product>(&family);
  return product ? first_path(product->parts[0].family) : std::get<Path>(family);
}

}  // namespace

Waypoints::Waypoints(const Path& path, const std::vector<int>& stops) : copies_(path.graph.edges.size()) {
  const int nodes = path.graph.nodes;
  std::vector<int> bit_of(nodes);
  int layers = 1;
  for (int k = 0; k < std::min(length(stops), most_layered_stops); ++k) {
    if (k > 0 && 4.0 * layers * length(path.graph.edges) > most_layered_arcs) break;
    bit_of[stops[k]] = layers;
    layers *= 2;
  }
  layered_ = {{layers * nodes}, path.source, (layers - 1) * nodes + path.target, true};
  std::vector<int> ways_in(nodes);
  for (int e = 0; e < length(path.graph.edges); ++e) {
    const auto [from, to] = path.graph.edges[e];
    add_arc({from, to}, e, path, bit_of, layers);
    ++ways_in[to];
    if (path.directed) continue;
    add_arc({to, from}, e, path, bit_of, layers);
    ++ways_in[from];
  }
  std::vector<Member> entering(nodes);
  for (int arc = 0; arc < length(origins_); ++arc) entering[layered_.graph.edges[arc].to % nodes].push_back(arc);
  const std::vector<char> is_stop = indicator(nodes, stops);
  for (int v = 0; v < nodes; ++v) {
    // A node with one way in is met twice only if the one before it is.
    if (bit_of[v] != 0 || v == path.source || v == path.target || (ways_in[v] < 2 && !is_stop[v])) continue;
    if (entering[v].empty() && !is_stop[v]) continue;
    // A row needs an element, even if no arc leads to the stop.
    Weights visits =
        entering[v].empty() ? Weights{{0}, {0}} : Weights{std::vector(entering[v].size(), 1.0), entering[v]};
    rows_.push_back(
        {.name = "visits of route 1 to a node", .x = std::move(visits), .min = is_stop[v] ? 1 : -infinity, .max = 1});
  }
}

void Waypoints::add_arc(Edge arc, int origin, const Path& path, const std::vector<int>& bit_of, int layers) {
  const auto [from, to] = arc;
  if (from == to || to == path.source || from == path.target) return;
  for (int passed = 0; passed < layers; ++passed) {
    const int next = passed | bit_of[to];
    const bool can_be_here = (passed & bit_of[from]) == bit_of[from] && (from != path.source || passed == 0);
    const bool can_go_on = (passed & bit_of[to]) == 0 && (to != path.target || next == layers - 1);
    if (!can_be_here || !can_go_on) continue;
    copies_[origin].push_back(length(origins_));
    origins_.push_back(origin);
    layered_.graph.edges.push_back({passed * path.graph.nodes + from, next * path.graph.nodes + to});
  }
}

template <class Visit>
void Waypoints::for_each_copy(int element, Visit visit) const {
  if (element >= length(copies_)) return visit(element + growth());
  for (const int copy : copies_[element]) visit(copy);
}

Weights Waypoints::lift(const Weights& weights) const {
  Weights lifted;
  for (int k = 0; k < length(weights.values); ++k) {
    for_each_copy(weights.elements.empty() ? k : weights.elements[k], [&](int copy) {
      lifted.elements.push_back(copy);
      lifted.values.push_back(weights.values[k]);
    });
  }
  return lifted.values.empty() && !weights.values.empty() ? Weights{{0}, {0}} : lifted;
}

void Waypoints::apply(Problem& problem) const {
  const int size = length(problem.x.cost);
  Sparse q;
  const auto add = [&](const Entry& entry) {
    if (entry.value == 0) return;
    for_each_copy(entry.row, [&](int i) {
      if (problem.y) return q.entries.push_back({i, entry.column, entry.value});
      for_each_copy(entry.column, [&](int j) { q.entries.push_back({i, j, entry.value}); });
    });
  };
  if (const auto* diagonal = std::get_if<Diagonal>(&problem.interaction)) {
    for (int e = 0; e < size; ++e) add({e, e, diagonal->values[e]});
  } else {
    for_each_repeated(std::get<Sparse>(problem.interaction), size, size, add);
  }
  problem.interaction = std::move(q);
  std::vector<double> cost(size + growth());
  for (int e = 0; e < size; ++e) for_each_copy(e, [&](int copy) { cost[copy] = problem.x.cost[e]; });
  problem.x.cost = std::move(cost);
  first_path(problem.x.family) = layered_;
  for (Constraint& row : problem.constraints) row.x = lift(row.x);
  problem.constraints.insert(problem.constraints.end(), rows_.begin(), rows_.end());
}

Member Waypoints::undo(const Member& x) const {
  Member before;
  for (const int e : x) before.push_back(e < length(origins_) ? origins_[e] : e - growth());
  return before;
}

}  // namespace copic
