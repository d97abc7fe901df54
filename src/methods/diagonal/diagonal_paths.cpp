// Theorem 22: two routes between the same ends, at the same costs, are a cheapest flow of two units in which an edge's
// second unit pays the diagonal too. As in Suurballe's algorithm, that is Dijkstra twice. All sums round down, so
// the flow is exactly the cheapest for costs that are no higher, and its cost is a bound.
#include <utility>

#include "methods/diagonal/diagonal.hpp"
#include "tools/adjacency.hpp"
#include "tools/min_heap.hpp"

namespace copic {
namespace {

class TwoUnitFlow {
 public:
  TwoUnitFlow(const Part& side, Costs diagonal, Meter& meter)
      : path_(*side.system->as<Path>()),
        diagonal_(diagonal),
        meter_(meter),
        nodes_(path_.graph.nodes),
        starts_(path_.graph.nodes + 2),
        flow_(side.size()) {
    // Lengths stand beside the heads, so that scanning a node reads one stretch of memory.
    const auto for_each_arc = [&](auto visit) {
      for (int e = 0; e < side.size(); ++e) {
        const auto [from, to] = path_.graph.edges[e];
        if (side.fix[e] == Fix::out || from == to) continue;
        visit(from, Arc{side.cost[e], to, e});
        if (!path_.directed) visit(to, Arc{side.cost[e], from, e});
      }
    };
    for_each_arc([&](int tail, const Arc&) { ++starts_[tail + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    arcs_.resize(starts_.back());
    for_each_arc([&](int tail, const Arc& arc) { arcs_[starts_[tail + 1]++] = arc; });
    meter.tick(10 * std::ssize(arcs_));
  }

  /// Returns the cost, or infinity if there is no such flow.
  double send() {
    if (!dijkstra()) return infinity;
    const double reach = nodes_[path_.target].distance;
    augment();
    for (Node& node : nodes_) node.potential = std::min(std::exchange(node.distance, infinity), reach);
    for (int v = path_.target; v != path_.source; v = nodes_[v].behind) {
      const int e = nodes_[v].edge_behind = nodes_[v].via;
      nodes_[v].behind = other_end(path_.graph.edges[e], v);
      for (Arc& arc : leaving(nodes_[v].behind)) arc.length = add_down(arc.length, arc.edge == e ? diagonal_[e] : 0);
    }
    if (!dijkstra()) return infinity;
    augment();
    return add_down(2 * reach, nodes_[path_.target].distance);
  }

  /// Takes one unit's route out of the flow, less any cycles on the way.
  Member take_route() {
    Member route;
    std::vector<int> place(nodes_.size(), -1);
    std::vector<int> visited{path_.source};
    place[path_.source] = 0;
    while (visited.back() != path_.target) {
      const int v = visited.back();
      const auto arcs = leaving(v);
      const Arc& arc =
          *std::find_if(arcs.begin(), arcs.end(), [&](const Arc& a) { return flow_[a.edge] * sense(a.edge, v) > 0; });
      flow_[arc.edge] -= sense(arc.edge, v);
      if (place[arc.head] < 0) {
        place[arc.head] = length(visited);
        visited.push_back(arc.head);
        route.push_back(arc.edge);
      }
      for (; visited.back() != arc.head; visited.pop_back(), route.pop_back()) place[visited.back()] = -1;
    }
    return route;
  }

 private:
  struct Arc {
    double length;
    int head;
    int edge;
  };
  struct Node {
    double distance = infinity;
    double potential = 0;
    int via = -1;
    int behind = -1;  // On the first route, the node before, and the edge to it.
    int edge_behind = -1;
  };

  std::span<Arc> leaving(int v) { return {arcs_.data() + starts_[v], arcs_.data() + starts_[v + 1]}; }
  int sense(int edge, int tail) const { return path_.graph.edges[edge].from == tail ? 1 : -1; }

  bool dijkstra() {
    MinHeap<double> heap;
    heap.push(nodes_[path_.source].distance = 0, path_.source);
    while (!heap.empty()) {
      const auto [distance, v] = heap.pop();
      if (v == path_.target) return true;
      const Node& node = nodes_[v];
      if (distance > node.distance) continue;
      const auto relax = [&](int head, int edge, double through) {
        if (!(through < nodes_[head].distance)) return;
        nodes_[head].via = edge;
        heap.push(nodes_[head].distance = through, head);
      };
      meter_.tick(40 + 5 * length(leaving(v)));
      // Going back along the first route cancels it, at a reduced cost of 0.
      if (node.behind >= 0) relax(node.behind, node.edge_behind, distance);
      for (const Arc& arc : leaving(v)) {
        const double slope = add_down(node.potential, -nodes_[arc.head].potential);
        // A reduced cost is never negative, but may round to just below zero.
        relax(arc.head, arc.edge, add_down(distance, std::max(0.0, add_down(arc.length, slope))));
      }
    }
    return false;
  }

  void augment() {
    for (int v = path_.target; v != path_.source;) {
      const int e = nodes_[v].via;
      v = other_end(path_.graph.edges[e], v);
      flow_[e] += sense(e, v);
    }
  }

  const Path& path_;
  Costs diagonal_;
  Meter& meter_;
  std::vector<Node> nodes_;
  std::vector<int> starts_;
  std::vector<Arc> arcs_;
  std::vector<int> flow_;  // Along each edge as it is listed.
};

}  // namespace

Plan plan_diagonal_paths(Structure& structure) {
  return plan_diagonal(structure, [](const Instance& view, const DiagonalCosts& diagonal) -> Plan {
    if (view.flipped()) return refusal("");
    if (std::string unmet = unmet_by_common_routes(view); !unmet.empty()) return refusal(std::move(unmet));
    return {
        .reason = "the two routes have the same ends and costs, so they are a cheapest flow of two units (Theorem 22)",
        .steps = 2 * view.x().system->oracle_steps(),
        .run = [view, diagonal](Run& run, Meter& meter) {
          TwoUnitFlow flow(view.x(), *diagonal, meter);
          const double cost = flow.send();
          if (cost < infinity) {
            const Member first = flow.take_route();
            run.offer(view, first, flow.take_route());
          }
          run.raise_bound(view.numbers().rounded_down(add_down(view.offset(), cost)), "diagonal-paths");
        }};
  });
}

}  // namespace copic
