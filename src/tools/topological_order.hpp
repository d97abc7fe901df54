#pragma once

#include <optional>

#include "tools/adjacency.hpp"

namespace copic {

/// The nodes, so that each arc leads to a later one (Kahn). Empty if there is a cycle; loops do not count.
inline std::optional<std::vector<int>> topological_order(const Adjacency& arcs) {
  std::vector<int> entering(arcs.nodes());
  for (int node = 0; node < arcs.nodes(); ++node) {
    for (const auto arc : arcs.leaving(node)) ++entering[arc.head];
  }
  std::vector<int> order = indices(arcs.nodes());
  std::erase_if(order, [&](int node) { return entering[node] > 0; });
  for (std::size_t k = 0; k < order.size(); ++k) {
    for (const auto arc : arcs.leaving(order[k])) {
      if (--entering[arc.head] == 0) order.push_back(arc.head);
    }
  }
  return length(order) == arcs.nodes() ? std::optional(order) : std::nullopt;
}

}  // namespace copic
