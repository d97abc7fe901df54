// LEMON behind a plain header, because LEMON 1.3.1 does not compile as C++20.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace copic::graphs {

__extension__ using Weight = __int128;

struct WeightedEdge {
  int from;
  int to;
  Weight weight;
};

/// Called now and then with the steps done; it may throw to abandon the algorithm.
using Tick = std::function<void(std::int64_t)>;

/// The number of edges in a largest matching. Weights are ignored.
int matching_number(int nodes, const std::vector<WeightedEdge>& edges, const Tick& tick);

/// The edges of a matching of the largest weight. There are no loops.
std::vector<int> heaviest_matching(int nodes, const std::vector<WeightedEdge>& edges, const Tick& tick);

/// The edges of a perfect matching of the largest weight, if there is one.
std::optional<std::vector<int>> heaviest_perfect_matching(int nodes, const std::vector<WeightedEdge>& edges,
                                                          const Tick& tick);

/// Flags the source's side of a minimum cut between two nodes. Arcs are directed, weights non-negative.
std::vector<char> minimum_cut(int nodes, const std::vector<WeightedEdge>& arcs, int source, int target,
                              const Tick& tick);

/// Flags one side of a minimum cut of an undirected graph with two or more nodes.
std::vector<char> global_minimum_cut(int nodes, const std::vector<WeightedEdge>& edges, const Tick& tick);

struct FlowArc {
  int from;
  int to;
  int lower;
  int upper;
  Weight cost;
};

struct Flow {
  std::vector<int> amount;
  /// cost + potential[from] − potential[to] is ≥ 0 on arcs below their upper limit and ≤ 0 on those above the lower.
  std::vector<Weight> potential;
};

/// A cheapest circulation, if there is one.
std::optional<Flow> cheapest_circulation(int nodes, std::vector<FlowArc> arcs, const Tick& tick);

}  // namespace copic::graphs
