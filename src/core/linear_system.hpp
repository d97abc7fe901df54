// Linear equations and inequalities over bounded variables, some of them integer.
#pragma once

#include <string>
#include <vector>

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
};

}  // namespace copic
