// An instance as a linear programme in 0-1 columns. They are the elements of x, those of y unless it is tied, the
// families' helpers, and one for each pair of elements that has a cost or that a row names. Products that fill a
// table between two groups share one column.
//
// A pair's column is its product z = x·y. Where there are no rows it is the parity x + y − 2z instead: the bounds of
// that column are two of the facets that matter there, and a cycle's inequality has one term for each edge.
//
// Each solution of the instance extends to the columns so that all rows hold. Costs are rounded down and columns are
// not negative, so the extension costs no more than the solution. The converse need not hold: the tree checks its
// leaves.
#pragma once

#include "copic/solve.hpp"
#include "core/instance.hpp"
#include "core/linear_system.hpp"
#include "lp/lp_row.hpp"
#include "tools/adjacency.hpp"

namespace copic {

struct Formulation {
  struct Pair {
    int first;
    int second;
    int column;
    bool is_parity;
  };
  /// The products between two groups, of each of which one element is chosen. Its column is the chosen cell over the
  /// range, and so anywhere between 0 and 1.
  struct Table {
    std::array<Member, 2> groups;
    std::vector<double> cells;  ///< By rows; none is negative.
    double range = 1;
    int column = -1;
  };
  /// Two such groups whose table only asks whether they choose the same place. Its column is 1 if they do not.
  struct Disagreement {
    std::array<Member, 2> groups;
    int column;
  };

  Formulation(Instance given, const SparseCoupling& q, Meter& meter);

  int columns() const { return length(cost); }
  /// The columns of the tables come after these.
  int binary_columns() const { return columns() - length(tables); }
  /// The least value that a solution can have, if it is at least this.
  double up_to_grid(double value) const;
  /// The columns of a solution; empty if its helpers have no values that keep the rows.
  std::vector<double> extension(const Solution& solution) const;

  Instance instance;
  int y_first = 0;  ///< The column of y's element 0.
  int elements = 0;
  std::vector<double> cost;
  double offset = 0;
  std::vector<Fix> fix;
  std::vector<SharedRow> rows;
  std::vector<LinearSystem::Acyclic> acyclic;
  std::vector<Pair> pairs;
  std::vector<Table> tables;
  std::vector<Disagreement> disagreements;
  /// The pairs at each column.
  Adjacency partners{{}, false};
  /// The rows at each column, with its weight in them.
  std::vector<std::vector<Term>> rows_at;
  /// Whether a column's own value matters, to the objective or a row, and not only its parities with others.
  std::vector<char> is_anchored;
  /// Whether all pairs are parities, and every choice of their ends is a solution or nearly so.
  bool is_cut_problem = false;
  /// All values are the offset plus a multiple of this; 0 if nothing is known.
  double grid = 0;

  /// The rows and the definitions of the pairs, for a Propagator.
  Rows logic;
  RowColumns logic_columns;
};

/// The four inequalities that define a pair's column (Fortet; McCormick). Each is three weights, on its first, its
/// second and its column, and an upper limit.
using PairFacets = std::array<std::array<double, 4>, 4>;
const PairFacets& facets_of(const Formulation::Pair& pair);

}  // namespace copic
