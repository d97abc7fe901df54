#pragma once

#include <span>
#include <vector>

#include "copic/family.hpp"
#include "tools/util.hpp"

namespace copic {

/// The arcs leaving each node, without loops. An undirected edge gives an arc each way.
class Adjacency {
 public:
  struct Arc {
    int head;
    int edge;
  };

  Adjacency(const Graph& graph, bool directed) : starts_(graph.nodes + 2) {
    const auto for_each_arc = [&](auto visit) {
      for (int e = 0; e < length(graph.edges); ++e) {
        const auto [from, to] = graph.edges[e];
        if (from == to) continue;
        visit(from, Arc{to, e});
        if (!directed) visit(to, Arc{from, e});
      }
    };
    for_each_arc([&](int tail, Arc) { ++starts_[tail + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    arcs_.resize(starts_.back());
    for_each_arc([&](int tail, Arc arc) { arcs_[starts_[tail + 1]++] = arc; });
  }

  int nodes() const { return length(starts_) - 2; }
  std::span<const Arc> leaving(int node) const {
    return {arcs_.data() + starts_[node], arcs_.data() + starts_[node + 1]};
  }

 private:
  std::vector<int> starts_;
  std::vector<Arc> arcs_;
};

inline Graph reversed(const Graph& graph) {
  Graph result{graph.nodes, graph.edges};
  for (Edge& edge : result.edges) std::swap(edge.from, edge.to);
  return result;
}

inline int other_end(const Edge& edge, int node) { return edge.from == node ? edge.to : edge.from; }

}  // namespace copic
