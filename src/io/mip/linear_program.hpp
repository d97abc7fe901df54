// A mixed-integer linear programme, on its way to an LP or MPS file.
#pragma once

#include <string>
#include <vector>

#include "copic/problem.hpp"

namespace copic {

struct LinearProgram {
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
  struct Row {
    std::vector<Term> terms;
    char relation;  ///< '<', '=' or '>', with equality allowed.
    double limit;
  };

  /// A variable from 0 to `upper`, named by its number.
  int add_helper(const std::string& prefix, double upper = 1, bool integer = false) {
    columns.push_back({prefix + std::to_string(columns.size()), 0, 0, upper, integer});
    return static_cast<int>(columns.size()) - 1;
  }
  void require(std::vector<Term> terms, char relation, double limit) {
    rows.push_back({std::move(terms), relation, limit});
  }

  Sense sense = Sense::minimize;
  /// Column 0 is fixed at 1. It carries the offset, which solvers' readers do not agree on, and fills empty rows.
  std::vector<Column> columns{{"constant", 0, 1, 1}};
  std::vector<Row> rows;
  std::vector<std::string> comments;
};

/// Adds the constraints of a family whose element e is column `first + e`.
/// With `cycles_are_useless`, a path may come with separate cycles. Throws InputError if there is no compact model.
void constrain(LinearProgram& program, const Family& family, int first, bool cycles_are_useless);

LinearProgram linearize(const Problem& problem);

}  // namespace copic
