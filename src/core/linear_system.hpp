// Linear equations and inequalities over bounded variables, some of them integer.
#pragma once

#include <string>
#include <vector>

#include "copic/family.hpp"
#include "tools/util.hpp"

namespace copic {

struct LinearSystem {
  struct Column {
    std::string name;
    double cost = 0;
    double lower = 0;
    double upper = 1;
    bool integer = false;
  };
  struct Term {
    int column;
    double weight;
  };
  using Terms = std::vector<Term>;
  struct Row {
    Terms terms;
    char relation;  ///< '<', '=' or '>', with equality allowed.
    double limit;
  };

  /// The chosen edges close no cycle; or if they are a tour, none that misses a node.
  struct Acyclic {
    const Graph* graph;
    int first;             ///< The variable of edge 0.
    int first_visit = -1;  ///< That which says whether node 0 is used; -1 if all nodes are.
    bool is_tour = false;
  };
  /// A variable that is 1 exactly if two others differ.
  struct Parity {
    int first;
    int second;
    int column;
  };

  /// A variable from 0 to `upper`, named by its number.
  int add_helper(const std::string& prefix, double upper = 1, bool integer = false) {
    columns.push_back({prefix + std::to_string(columns.size()), 0, 0, upper, integer});
    return length(columns) - 1;
  }
  void require(Terms terms, char relation, double limit) { rows.push_back({std::move(terms), relation, limit}); }
  /// Limits the sum of the variables `first + e`.
  void require_sum(int first, const std::vector<int>& elements, char relation, double limit) {
    require({}, relation, limit);
    for (const int e : elements) rows.back().terms.push_back({first + e, 1});
  }

  std::vector<Column> columns;
  std::vector<Row> rows;
  /// Set if an extra element never helps. A path may then come with separate cycles, which saves its weakest rows.
  bool cycles_are_useless = false;

  /// Set by a solver that separates inequalities. Families then state the conditions below in place of their compact
  /// rows, and each member has a solution in which all helpers are 0 or 1.
  bool is_separated = false;
  std::vector<Acyclic> acyclic;
  std::vector<Parity> parities;
};

}  // namespace copic
