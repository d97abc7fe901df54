#pragma once

#include "methods/method.hpp"
#include "solver/frontier.hpp"
#include "solver/resumable.hpp"

namespace copic {

/// A tree's open work, which other threads may read under the mutex while a portfolio runs.
struct OpenWork {
  std::mutex mutex;
  Frontier frontier;
  std::string tree;                     ///< Its signature; empty until a tree starts, at its root.
  Bound ceiling = Bound::infeasible();  ///< The lowest bound of a part that was given up.
  std::shared_ptr<const Tree> owner;    ///< Null until the tree is built.
  std::vector<double> prices;
  int revision = trees_revision;

  /// Keeps saved work if it is that of this tree, or of none yet, and drops that of an earlier release. Otherwise
  /// throws InputError. `signature` is empty if `method`, the one that was asked for, has no tree.
  void hand_to(const std::string& signature, const std::string& method);
};

struct PortfolioSettings {
  double most_steps = infinity;
  std::int64_t longest_slice = Slice::longest;
  /// No search, no other bounds, and no conclusion: the open work is only a part of the whole.
  bool share_only = false;
  /// The open work is restored or saved, so the tree is needed from the start.
  bool resumable = false;
  double time_slice = infinity;  ///< As in Resumption.
};

/// Runs a plan's tree, its bounds and local search side by side, on all threads, until the tree is finished, the steps
/// or the time slice are used up, or the run ends by Stopped.
///
/// Threads take turns at each kind of work in proportion to steps, never to time, so one thread repeats exactly.
void run_portfolio(const char* method, const Plan& plan, OpenWork& open, Structure& structure, Run& run, Meter& meter,
                   const PortfolioSettings& settings);

}  // namespace copic
