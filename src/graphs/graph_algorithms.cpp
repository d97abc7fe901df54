#include "graphs/graph_algorithms.hpp"

#include <lemon/matching.h>
#include <lemon/nagamochi_ibaraki.h>
#include <lemon/network_simplex.h>
#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <future>
#include <new>
#include <system_error>
#include <thread>
#include <utility>

namespace copic::graphs {
namespace {

using lemon::SmartDigraph;
using lemon::SmartGraph;

/// Weights by edge number. LEMON has no way to stop an algorithm, but those that keep reading weights tick here.
template <class Graph, class Item>
class TickingWeights {
 public:
  using Key = Item;
  using Value = Weight;

  TickingWeights(const std::vector<WeightedEdge>& edges, const Tick& tick) : edges_(edges), tick_(tick) {}
  Value operator[](const Key& item) const {
    constexpr std::int64_t batch = 256;
    if (++reads_ % batch == 0) tick_(30 * batch);
    return edges_[Graph::id(item)].weight;
  }

 private:
  const std::vector<WeightedEdge>& edges_;
  const Tick& tick_;
  mutable std::int64_t reads_ = 0;
};
using EdgeWeights = TickingWeights<SmartGraph, SmartGraph::Edge>;

/// For algorithms that never read weights, or copy them, and so cannot tick: a large job runs on a thread of its own,
/// which is left to finish unheeded if `tick` throws. The job owns all its data.
template <class Job>
auto run_abandonable(Job job, std::size_t size, const Tick& tick) {
  constexpr std::size_t quick_size = 20'000;
  tick(300 * static_cast<std::int64_t>(size));
  if (size <= quick_size) return job();
  std::packaged_task<decltype(job())()> task(std::move(job));
  auto result = task.get_future();
  try {
    std::thread(std::move(task)).detach();
  } catch (const std::system_error&) {
    throw std::bad_alloc();  // There is no room for its stack.
  }
  while (result.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) tick(0);
  return result.get();
}

template <class Graph, class Link>
void build(Graph& graph, int nodes, const std::vector<Link>& links, const Tick& tick = {}) {
  constexpr int batch = 4096;
  graph.reserveNode(nodes);
  for (int v = 0; v < nodes; ++v) graph.addNode();
  if constexpr (std::is_same_v<Graph, SmartDigraph>) graph.reserveArc(static_cast<int>(links.size()));
  for (const Link& link : links) {
    if (tick && (&link - links.data() + 1) % batch == 0) tick(10 * batch);
    if constexpr (std::is_same_v<Graph, SmartGraph>) {
      graph.addEdge(Graph::nodeFromId(link.from), Graph::nodeFromId(link.to));
    } else {
      graph.addArc(Graph::nodeFromId(link.from), Graph::nodeFromId(link.to));
    }
  }
}

template <class Algorithm>
std::vector<int> matched_edges(const SmartGraph& graph, const Algorithm& algorithm) {
  std::vector<int> chosen;
  for (int e = 0; e < graph.edgeNum(); ++e) {
    if (algorithm.matching(SmartGraph::edgeFromId(e))) chosen.push_back(e);
  }
  return chosen;
}

}  // namespace

int matching_number(int nodes, const std::vector<WeightedEdge>& edges, const Tick& tick) {
  auto job = [nodes, edges] {
    SmartGraph graph;
    build(graph, nodes, edges);
    lemon::MaxMatching<SmartGraph> algorithm(graph);
    algorithm.run();
    return algorithm.matchingSize();
  };
  return run_abandonable(std::move(job), edges.size(), tick);
}

std::vector<int> heaviest_matching(int nodes, const std::vector<WeightedEdge>& edges, const Tick& tick) {
  SmartGraph graph;
  build(graph, nodes, edges);
  const EdgeWeights weights(edges, tick);
  lemon::MaxWeightedMatching<SmartGraph, EdgeWeights> algorithm(graph, weights);
  algorithm.run();
  return matched_edges(graph, algorithm);
}

std::optional<std::vector<int>> heaviest_perfect_matching(int nodes, const std::vector<WeightedEdge>& edges,
                                                          const Tick& tick) {
  SmartGraph graph;
  build(graph, nodes, edges);
  const EdgeWeights weights(edges, tick);
  lemon::MaxWeightedPerfectMatching<SmartGraph, EdgeWeights> algorithm(graph, weights);
  if (!algorithm.run()) return std::nullopt;
  return matched_edges(graph, algorithm);
}

std::vector<char> minimum_cut(int nodes, const std::vector<WeightedEdge>& arcs, int source, int target,
                              const Tick& tick) {
  using Capacities = TickingWeights<SmartDigraph, SmartDigraph::Arc>;
  SmartDigraph graph;
  build(graph, nodes, arcs, tick);
  const Capacities capacities(arcs, tick);
  lemon::Preflow<SmartDigraph, Capacities> algorithm(graph, capacities, SmartDigraph::nodeFromId(source),
                                                     SmartDigraph::nodeFromId(target));
  algorithm.runMinCut();
  std::vector<char> shore(nodes);
  for (int v = 0; v < nodes; ++v) shore[v] = algorithm.minCut(SmartDigraph::nodeFromId(v)) ? 1 : 0;
  return shore;
}

std::vector<char> global_minimum_cut(int nodes, const std::vector<WeightedEdge>& edges, const Tick& tick) {
  auto job = [nodes, edges] {
    SmartGraph graph;
    build(graph, nodes, edges);
    SmartGraph::EdgeMap<Weight> weights(graph);
    for (int e = 0; e < graph.edgeNum(); ++e) weights[SmartGraph::edgeFromId(e)] = edges[e].weight;
    lemon::NagamochiIbaraki<SmartGraph, SmartGraph::EdgeMap<Weight>> algorithm(graph, weights);
    algorithm.run();
    SmartGraph::NodeMap<bool> side(graph);
    algorithm.minCutMap(side);
    std::vector<char> shore(nodes);
    for (int v = 0; v < nodes; ++v) shore[v] = side[SmartGraph::nodeFromId(v)] ? 1 : 0;
    return shore;
  };
  return run_abandonable(std::move(job), edges.size() * (1 + nodes / 200), tick);
}

std::optional<Flow> cheapest_circulation(int nodes, std::vector<FlowArc> arcs, const Tick& tick) {
  const std::size_t size = arcs.size();
  auto job = [nodes, arcs = std::move(arcs)]() -> std::optional<Flow> {
    SmartDigraph graph;
    build(graph, nodes, arcs);
    SmartDigraph::ArcMap<int> lower(graph);
    SmartDigraph::ArcMap<int> upper(graph);
    SmartDigraph::ArcMap<Weight> cost(graph);
    for (int a = 0; a < graph.arcNum(); ++a) {
      const auto arc = SmartDigraph::arcFromId(a);
      lower[arc] = arcs[a].lower;
      upper[arc] = arcs[a].upper;
      cost[arc] = arcs[a].cost;
    }
    using Simplex = lemon::NetworkSimplex<SmartDigraph, int, Weight>;
    Simplex algorithm(graph);
    if (algorithm.lowerMap(lower).upperMap(upper).costMap(cost).run() != Simplex::OPTIMAL) return std::nullopt;
    Flow flow;
    for (int a = 0; a < graph.arcNum(); ++a) flow.amount.push_back(algorithm.flow(SmartDigraph::arcFromId(a)));
    for (int v = 0; v < nodes; ++v) flow.potential.push_back(algorithm.potential(SmartDigraph::nodeFromId(v)));
    return flow;
  };
  return run_abandonable(std::move(job), size, tick);
}

}  // namespace copic::graphs
