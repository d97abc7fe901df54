// A binary quadratic problem over signs: minimise constant + Σ weight · s_u · s_v. Negating all signs changes nothing,
// so one node, the first, stands for +1, and linear costs are edges to it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "copic/problem.hpp"
#include "core/set_system.hpp"

namespace copic {

using Signs = std::vector<std::int8_t>;

/// s_0 · Σ weight · s is at least 0, or exactly 0 and then in whole numbers.
struct SpinRow {
  std::vector<double> weights;  ///< For each node.
  bool is_equation = false;
};

/// Where a node has gone: its sign is that of another graph's node times this one. -1 if it has been eliminated.
struct Image {
  int node = -1;
  int sign = 1;
};

/// Three nodes, each times a sign, that are not all equal. So they add up to ±1, and their triangle inequality is
/// tight.
using SpinTriple = std::array<Image, 3>;

struct SpinGraph {
  /// Adds up parallel edges, turns loops into the constant, drops zeros, and puts the edges in order with row < column.
  void tidy(Meter& meter);
  /// No node may have been eliminated, unless it has no edges.
  SpinGraph mapped(std::span<const Image> images, int count, Meter& meter) const;

  double value(const Signs& signs) const;
  double mass() const;
  /// For each node, the mass of its edges.
  std::vector<double> weighted_degrees() const;
  /// The node whose edges hold at least a quarter of the mass, as node 0 does in a sparse QUBO; -1 if there is none.
  int hub() const;
  /// -1 if there is none.
  int edge_between(int u, int v) const;

  int nodes = 0;
  std::vector<Entry> edges{};
  double constant = 0;
  /// The most that rounding has changed the value of any signs.
  double error = 0;
  std::vector<SpinRow> rows{};
  std::vector<SpinTriple> triples{};
};

/// The edges at each node.
struct Incidence {
  struct Arc {
    int head;
    int edge;
    double weight;
  };

  explicit Incidence(const SpinGraph& graph);
  std::span<const Arc> at(int node) const { return {arcs.data() + starts[node], arcs.data() + starts[node + 1]}; }

  /// For each node, Σ weight · sign over its neighbours.
  std::vector<double> fields(const Signs& signs) const;

  std::vector<int> starts;
  std::vector<Arc> arcs;
};

/// Nodes whose signs are tied to each other.
class SignedSets {
 public:
  explicit SignedSets(int size);

  /// The node that leads its set.
  Image find(int node);
  /// Makes u's set follow v's, with s_u = sign · s_v. False if that contradicts what is known.
  bool join(int u, int v, int sign);
  /// Numbers the sets in the order of their first nodes. Returns their leaders.
  std::vector<int> number(std::vector<Image>& images);

 private:
  std::vector<Image> above_;
};

/// Flips single nodes while that gains.
void descend(const Incidence& incidence, Signs& signs, Meter& meter);

}  // namespace copic
