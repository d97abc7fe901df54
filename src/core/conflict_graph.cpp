#include "core/conflict_graph.hpp"

#include "tools/adjacency.hpp"

namespace copic {

ConflictGraph::ConflictGraph(const Graph& graph, Meter& meter) : starts_{0}, barred_(graph.nodes) {
  const Adjacency arcs(graph, false);
  for (const auto [from, to] : graph.edges) {
    if (from == to) barred_[from] = 1;
  }
  std::vector<int> own;
  for (int node = 0; node < graph.nodes; ++node) {
    meter.tick(40 * length(arcs.leaving(node)) + 10);
    own.clear();
    for (const Adjacency::Arc arc : arcs.leaving(node)) own.push_back(arc.head);
    std::ranges::sort(own);
    std::unique_copy(own.begin(), own.end(), std::back_inserter(heads_));
    starts_.push_back(heads_.size());
  }
}

bool ConflictGraph::propagate(std::span<Fix> fix) const {
  bool holds = true;
  const auto rule_out = [&](int node) {
    holds = holds && fix[node] != Fix::in;
    if (fix[node] == Fix::open) fix[node] = Fix::out;
  };
  for (int node = 0; node < nodes(); ++node) {
    if (is_barred(node)) rule_out(node);
    if (fix[node] == Fix::in) std::ranges::for_each(neighbours(node), rule_out);
  }
  return holds;
}

}  // namespace copic
