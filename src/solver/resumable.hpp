// Solving from saved work, and saving it: the common ground of checkpoints and clusters.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "copic/solve.hpp"
#include "trees/tree.hpp"

namespace copic {

/// Values are those of the minimisation form.
struct SavedWork {
  std::optional<Solution> incumbent{};
  double bound = -infinity;
  /// The signature of the tree that `open` belongs to; empty if no tree had started.
  std::string tree{};
  std::vector<Subproblem> open{};
  /// What the closed parts of the tree are proven to cost, where a gap or an approximation has closed any.
  double ceiling = infinity;
  std::int64_t work = 0;  ///< Of all runs so far.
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
};

Result solve_resumable(const Problem& problem, const Options& options, const Resumption& resumption);

}  // namespace copic
