// An instance as a SpinGraph. Sides that are free or counted by blocks have a node for each element, and their counts
// and constraints become rows. A cut family with linear costs has the nodes of its graph.
//
// Orderings and independent sets have a node for each element too. Their rows have a sum of l or l + 1, so each is a
// triple: an equation on the products of its three signs. Sparse conflicts become penalties, which can be reduced.
#pragma once

#include <optional>
#include <string>

#include "copic/solve.hpp"
#include "core/instance.hpp"
#include "spins/spin_graph.hpp"

namespace copic {

/// s_u = sign · s_v.
struct Tie {
  int u;
  int v;
  int sign;
};

/// Vectors take memory for all pairs of nodes, and their triangles time for all triples.
inline constexpr int most_vectors = 1200;

class SpinForm {
 public:
  /// Why the instance has no such form; empty if it has. It has no forbidden pairs.
  static std::string objection_to(const Instance& instance, bool is_diagonal);
  /// Without building it.
  static int node_count(const Instance& instance);
  static int row_count(const Instance& instance);
  /// About how many 3-cycles and conflicts the sides have, and whether they become triples.
  static double family_row_count(const Instance& instance);
  static bool has_triples(const Instance& instance);

  SpinForm(Instance instance, Meter& meter);

  const SpinGraph& graph() const { return graph_; }
  /// What the fixings say.
  const std::vector<Tie>& ties() const { return ties_; }
  /// The highest value up to this one that a solution can have.
  double at_most(double value) const;
  /// For a value that no solution can have, the lowest above it that one can.
  double next_after(double value) const { return at_most(value) + granularity_; }

  /// Empty if the signs stand for no pair of members.
  std::optional<Solution> solution_of(const Signs& signs) const;
  Signs signs_of(const Solution& solution) const;

 private:
  void add_linear(int node, double cost);
  void add_elements(Meter& meter);
  void add_rows();
  void add_ordering(int items, int first);
  /// Those that are not ties, as pairs of nodes.
  std::vector<Edge> open_conflicts(Meter& meter);
  void add_penalties(std::span<const Edge> conflicts, std::vector<Entry>& products) const;
  void add_cut(const Cut& cut);

  Instance instance_;
  SpinGraph graph_;
  std::vector<Tie> ties_;
  double granularity_ = 0;  // Values differ from the offset by multiples of this, if it is not 0.
};

}  // namespace copic
