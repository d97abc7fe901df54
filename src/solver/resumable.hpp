// Solving from saved work, and saving it: the common ground of checkpoints and clusters.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "copic/solve.hpp"
#include "core/witness.hpp"
#include "trees/tree.hpp"

namespace copic {

/// Goes up with each release in which some instance gets another presolve or another tree. Open work of a lower
/// revision that no longer fits is done again from the root, starting with its solution and bound.
inline constexpr int trees_revision = 5;

/// Values are those of the minimisation form, and the incumbent is a solution of the user's own problem.
struct SavedWork {
  std::optional<Solution> incumbent{};
  Bound bound{};
  /// The signature of the tree that `open` belongs to; empty if no tree had started.
  std::string tree{};
  std::vector<Subproblem> open{};
  /// What the closed parts of the tree are proven to cost, where a gap or an approximation has closed any.
  Bound ceiling = Bound::infeasible();
  std::int64_t work = 0;  ///< Of all runs so far.
  int revision = trees_revision;
  int wanted = 1;                  ///< How many solutions the work was for, …
  std::vector<Solution> others{};  ///< … and those after the incumbent.
  std::vector<SavedWork> parts{};  ///< If the problem was split, the work on each piece.
  /// What the paths in `open` refer to, beside the tree: see `frame_of`.
  std::string frame{};
  std::vector<double> prices{};  ///< Of the rows, if the meaning of the paths depends on them.
};

struct Resumption {
  std::optional<SavedWork> from{};
  /// Called at intervals, from one thread at a time, and when the run ends.
  std::function<void(const SavedWork&)> save{};
  /// A kill loses at most this many seconds.
  double interval = infinity;
  /// `from` holds only a share of the open work. The run then explores that and does nothing else; its bound and its
  /// result mean nothing, and only what it saves does.
  bool share_only = false;
  /// After this many seconds a tree leaves its open work to others. Unlike a time limit, this loses nothing: the
  /// subproblems under way are finished first, and there is at least one.
  double time_slice = infinity;
  /// For a piece of a larger problem: that of Tolerance.
  double shares = 1;
  /// For tests.
  std::optional<WitnessSettings> witness{};
};

Result solve_resumable(const Problem& problem, const Options& options, const Resumption& resumption);

}  // namespace copic
