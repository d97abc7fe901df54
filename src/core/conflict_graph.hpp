// The graph of an IndependentSet, without repeated edges.
#pragma once

#include "core/set_system.hpp"

namespace copic {

class ConflictGraph {
 public:
  ConflictGraph(const Graph& graph, Meter& meter);

  int nodes() const { return length(barred_); }
  std::int64_t edges() const { return std::ssize(heads_) / 2; }
  /// Ascending, and without the node itself.
  Elements neighbours(int node) const { return {heads_.data() + starts_[node], heads_.data() + starts_[node + 1]}; }
  int degree(int node) const { return length(neighbours(node)); }
  bool adjacent(int u, int v) const { return std::ranges::binary_search(neighbours(u), v); }
  /// Whether it has a loop.
  bool is_barred(int node) const { return barred_[node] != 0; }

  /// Fixes the open nodes out that are barred, or next to one that is in. False if those that are in make no member.
  bool propagate(std::span<Fix> fix) const;

 private:
  std::vector<std::size_t> starts_;
  std::vector<int> heads_;
  std::vector<char> barred_;
};

}  // namespace copic
