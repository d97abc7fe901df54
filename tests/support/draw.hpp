// Seeded random problems, rich in ties, loops, parallel edges and degenerate sizes.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "copic/copic.hpp"
#include "tools/random.hpp"

namespace copic::testing {

enum class Kind {
  free,
  uniform,
  partition,
  ranged,
  tree,
  linear,
  own_matroid,
  assignment,
  matching,
  listed,
  path,
  cut,
  cover,
  tour,
  custom,
  independent,
  ordering
};
using Kinds = std::vector<Kind>;

inline const Kinds partitions{Kind::uniform, Kind::partition, Kind::ranged};
inline const Kinds matroids{Kind::uniform, Kind::partition, Kind::ranged, Kind::tree, Kind::linear, Kind::own_matroid};
inline const Kinds easy_kinds{Kind::free,   Kind::uniform,     Kind::partition,  Kind::ranged,   Kind::tree,
                              Kind::linear, Kind::own_matroid, Kind::assignment, Kind::matching, Kind::listed};
inline const Kinds all_kinds{Kind::free,        Kind::uniform,     Kind::partition,  Kind::ranged,   Kind::tree,
                             Kind::linear,      Kind::own_matroid, Kind::assignment, Kind::matching, Kind::listed,
                             Kind::path,        Kind::cut,         Kind::cover,      Kind::tour,     Kind::custom,
                             Kind::independent, Kind::ordering};

class Draw : public Random {
 public:
  explicit Draw(int seed);

  template <class T>
  T pick(const std::vector<T>& choices) {
    return choices[below(static_cast<int>(choices.size()))];
  }
  bool chance(double probability) { return unit() < probability; }

  /// A positive sign gives values ≥ 0, a negative one values ≤ 0.
  std::vector<double> vector(int size, int sign = 0);
  Matrix matrix(int rows, int columns, int sign = 0);
  Member subset(int size, double density);
  Graph graph(int nodes, int edges);
  Graph connected_graph(int nodes, int edges);

  Family family(Kind kind, int size);
  Side side(const Kinds& kinds, int size, int sign = 0);
  /// Adds a few included, excluded and forbidden elements, for minimisation.
  void restrict(Side& side);
  Interaction any_form(int m, int n);
  Factors factors(int m, int n, int rank, int sign = 0);

  /// Of one to three parts, some with fixed elements, and perhaps a product themselves.
  Side product(const Kinds& kinds, int size);
  /// Adds rows of any shape, whose limits lie at or next to the sums of some members, so that they bind.
  void constrain(Problem& problem, int count);

  /// Any form, sense and offset.
  Problem two_sided(const Kinds& first, const Kinds& second);
  Problem tied(const Kinds& kinds);
  /// A label for each site, or at some sites perhaps none, with a table of costs for about `density` of the pairs.
  Problem labelling(int sites, int labels, double density = 0.7);

  int top;      ///< Numbers are at most this many steps from 0.
  double step;  ///< 1, or 0.1 for numbers that round.
  int n;        ///< A size for brute force.
};

/// Runs the test on draws with seeds from 0, and names the seed of the first that fails.
void for_seeds(int count, const std::function<void(Draw&)>& test);

/// Likewise, for a test that says whether it took the draw. At least this share must be taken.
void for_most_seeds(int count, double least_share, const std::function<bool(Draw&)>& test);

/// Compares the method with brute force, also with the optimum as its witness, and checks that it is the one named
/// in the result.
void expect_solves(const Problem& problem, const std::string& method);

Graph complete_graph(int nodes);
Graph grid_graph(int side);
Matrix grid_distances(int rows, int columns);
/// Quadratic assignment in any form, often with symmetry.
Problem assignment_problem(Draw& draw, int n);
Problem with_sides_swapped(Problem problem);
Matrix written_out(const Problem& problem);

}  // namespace copic::testing
