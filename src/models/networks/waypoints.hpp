// A path that must pass some nodes, in any order, as a path in a graph with a layer for each set of them that it has
// passed. Rows keep it from meeting a node in two layers. A row "passes the node" alone would give a far weaker bound,
// since a small cycle there satisfies it.
#pragma once

#include "copic/problem.hpp"

namespace copic {

class Waypoints {
 public:
  /// The path's arcs are the first elements of x. The stops are distinct, and none is an end.
  Waypoints(const Path& path, const std::vector<int>& stops);

  /// Replaces the path, which is x's family or its first part.
  void apply(Problem& problem) const;
  /// The copies of each of the path's arcs take its weight.
  Weights lift(const Weights& weights) const;
  /// The elements that x had before `apply`.
  Member undo(const Member& x) const;
  /// How many more elements x has.
  int growth() const { return static_cast<int>(origins_.size() - copies_.size()); }

 private:
  template <class Visit>
  void for_each_copy(int element, Visit visit) const;
  void add_arc(Edge arc, int origin, const Path& path, const std::vector<int>& bit_of, int layers);

  Path layered_;
  std::vector<int> origins_;
  std::vector<Member> copies_;
  std::vector<Constraint> rows_;
};

}  // namespace copic
