// The rows from which families of edges build their linear descriptions.
#pragma once

#include <utility>

#include "copic/family.hpp"
#include "core/linear_system.hpp"

namespace copic {

struct GraphRows {
  struct Arc {
    int from;
    int to;
    int column;
  };
  using Arcs = std::vector<Arc>;

  LinearSystem& system;
  const Graph& graph;
  int first;  ///< The variable of edge 0.

  void rule_out_loops() const {
    for (int e = 0; e < length(graph.edges); ++e) {
      if (graph.edges[e].from == graph.edges[e].to) system.require_sum(first, {e}, '=', 0);
    }
  }
  /// Loops do not count.
  void limit_degrees(char relation, int limit) const {
    std::vector<Member> at(graph.nodes);
    for (int e = 0; e < length(graph.edges); ++e) {
      const auto [from, to] = graph.edges[e];
      if (from == to) continue;
      for (const int end : {from, to}) at[end].push_back(e);
    }
    for (const Member& edges : at) system.require_sum(first, edges, relation, limit);
  }
  /// A variable for each sense in which an edge can be used; they add up to the edge's own. Loops are ruled out.
  Arcs orient(bool directed, bool integer) const {
    rule_out_loops();
    Arcs arcs;
    for (int e = 0; e < length(graph.edges); ++e) {
      const auto [from, to] = graph.edges[e];
      if (from == to) continue;
      arcs.push_back({from, to, directed ? first + e : system.add_helper("arc", 1, integer)});
      if (directed) continue;
      arcs.push_back({to, from, system.add_helper("arc", 1, integer)});
      system.require({{first + e, -1}, {arcs.back().column - 1, 1}, {arcs.back().column, 1}}, '=', 0);
    }
    return arcs;
  }
  /// Inflow less outflow is the demand.
  void balance(const Arcs& arcs, const std::vector<double>& demand) const {
    std::vector<LinearSystem::Terms> at(graph.nodes);
    for (const Arc& arc : arcs) {
      at[arc.to].push_back({arc.column, 1});
      at[arc.from].push_back({arc.column, -1});
    }
    for (int v = 0; v < graph.nodes; ++v) system.require(at[v], '=', demand[v]);
  }
  /// The arcs into a node are limited by 1, or by 0 if `is_root(node)`.
  void limit_arrivals(const Arcs& arcs, char relation, auto is_root) const {
    std::vector<Member> at(graph.nodes);
    for (const Arc& arc : arcs) at[arc.to].push_back(arc.column);
    for (int v = 0; v < graph.nodes; ++v) system.require_sum(0, at[v], relation, is_root(v) ? 0 : 1);
  }
  /// Flow along the chosen arcs reaches every node from its root: a unit for each node on its own, which is tight, or
  /// for a large graph all in one.
  void connect(const Arcs& arcs, const std::vector<int>& root_of) const {
    const bool apart = 1.0 * graph.nodes * length(arcs) <= 20'000;
    const double capacity = apart ? 1 : graph.nodes - 1;
    for (int commodity = 0; commodity < (apart ? graph.nodes : 1); ++commodity) {
      if (apart && root_of[commodity] == commodity) continue;
      std::vector<double> demand(graph.nodes);
      for (const int v : apart ? Member{commodity} : indices(graph.nodes)) {
        ++demand[v];
        --demand[root_of[v]];
      }
      Arcs flows = arcs;
      for (Arc& flow : flows) {
        const int chosen = std::exchange(flow.column, system.add_helper("flow", capacity));
        system.require({{flow.column, 1}, {chosen, -capacity}}, '<', 0);
      }
      balance(flows, demand);
    }
  }
};

}  // namespace copic
