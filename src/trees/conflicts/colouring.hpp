// Bounds on what the candidates of a subproblem can gain, by colours: sets of nodes that all conflict with each other,
// so that a member has at most one of each. The candidates are put in an order, and each gets a bound on the sets whose
// last node it is.
//
// Without products, a colour takes the least gain of its nodes from each of them, and a node joins the order once it
// has none left. A set of nodes up to there gains at most what the colours so far have taken. With equal gains this is
// the bound of Tomita and Seki (2003), on bit sets as by San Segundo, Rodríguez-Losada and Jiménez (2011).
//
// With products, a node has one colour, and the product of two nodes is the share of the later. So a node gains at most
// its own gain and its best product with each earlier colour, and a set at most the best such sum of each colour
// (Shimizu, Yamaguchi and Masuda, 2020).
//
// Rounding is monotone, so a bound is at least the set's own terms, added up in the same way; `roundings` counts for
// that.
#pragma once

#include "core/instance.hpp"

namespace copic {

/// The open nodes of a tied independent set, under numbers of their own, with the negated objective as gains.
struct ConflictBits {
  ConflictBits(const Instance& instance, Meter& meter);

  int nodes() const { return length(elements); }
  const std::uint64_t* conflicts_of(int v) const { return &conflicts[std::size_t{1} * v * words]; }
  bool conflict(int u, int v) const { return (conflicts_of(u)[v / 64] >> v % 64 & 1) != 0; }

  bool has_member;
  Member included;
  double paid = 0;  ///< For those, with the offset.
  Member elements;  ///< Of the nodes; those with many conflicts come last.
  int words = 0;
  std::vector<std::uint64_t> conflicts;
  std::vector<double> gains;
  Matrix products;  ///< In both orders, and 0 for a conflict; or empty.
  double roundings = 0;
};

struct OpenNode {
  int node;
  double gain;      ///< Beside the chosen nodes.
  double most = 0;  ///< For this and any earlier candidates together.
};

class Colouring {
 public:
  Colouring(const ConflictBits& graph, Meter& meter);

  /// Puts them in order, and finds their bounds. The result depends on nothing but the set and its gains.
  void arrange(std::vector<OpenNode>& candidates);

 private:
  void split_gains(std::vector<OpenNode>& candidates);
  void share_products(std::vector<OpenNode>& candidates);

  const ConflictBits& graph_;
  Meter& meter_;
  std::vector<std::uint64_t> uncoloured_;
  std::vector<std::uint64_t> joinable_;
  std::vector<double> left_;
  std::vector<int> colour_;
  std::vector<OpenNode> waiting_;
  std::vector<int> places_;
  std::vector<double> shares_;
};

}  // namespace copic
