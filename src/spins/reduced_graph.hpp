// A graph after some nodes have been tied together, and then after reductions. Each keeps the minimum, but for what it
// adds to the graph's `error`:
// - A node follows a neighbour whose edge outweighs all its others. Otherwise flipping the node would gain.
// - A node with up to three neighbours gives way to edges between them. At its best it costs −|Σ weight · sign|, which
//   is even in the three signs; and 1, s_a·s_b, s_a·s_c and s_b·s_c span the even functions.
// - Roof duality ties nodes to a hub (roof_dual.hpp).
// - A part of small treewidth is solved (elimination.hpp).
//
// For rules like the first two, see Rehfeldt, Koch and Shinano, "Faster exact solution of sparse MaxCut and QUBO
// problems" (2023).
#pragma once

#include "spins/spin_form.hpp"

namespace copic {

class ReducedGraph {
 public:
  /// Empty if the ties contradict each other.
  static std::optional<ReducedGraph> of(const SpinGraph& whole, std::span<const Tie> ties, Meter& meter);
  /// For a graph without rows. A part is thin if it takes at most so many steps.
  void reduce(double thin_steps, Meter& meter);

  const SpinGraph& graph() const { return graph_; }
  /// For each node of the whole graph.
  const std::vector<Image>& images() const { return images_; }
  /// A node of the whole graph that has the same sign.
  int origin(int node) const { return origins_[node]; }

  /// Signs of the whole graph, with the same value.
  Signs postsolve(Signs signs) const;
  /// Signs that are no worse than those of the whole graph, which keep the ties.
  Signs restrict(const Signs& whole) const;

 private:
  struct Star {
    int node;
    std::vector<Term> arms;
  };
  struct Step {
    std::vector<Image> images;
    std::vector<Star> stars;
  };

  void take(Step step, std::vector<int> leaders, const SpinGraph& from, Meter& meter);
  void merge(SignedSets& sets, const SpinGraph& from, Meter& meter);
  /// Ties the nodes whose sign is not 0 to the hub, which may raise the minimum by `loss`.
  void tie_to_hub(const Signs& signs, int hub, double loss, Meter& meter);
  void follow_dominant_edges(Meter& meter);
  void eliminate_stars(Meter& meter);
  void follow_hub(Meter& meter);
  void settle_thin_parts(double most_steps, Meter& meter);

  SpinGraph graph_;
  std::vector<Step> steps_;
  std::vector<Image> images_;
  std::vector<int> origins_;
};

}  // namespace copic
