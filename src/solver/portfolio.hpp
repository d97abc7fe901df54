#pragma once

#include "methods/method.hpp"
#include "solver/frontier.hpp"

namespace copic {

/// A tree's open work, which other threads may read under the mutex while a portfolio runs.
struct OpenWork {
  std::mutex mutex;
  Frontier frontier;
  std::string tree;           ///< Its signature; empty until a tree starts, at its root.
  double ceiling = infinity;  ///< The lowest that Tree::ceiling has been.
};

struct PortfolioSettings {
  double most_steps = infinity;
  std::int64_t longest_slice = Slice::longest;
  /// No search, no other bounds, and no conclusion: the open work is only a part of the whole.
  bool share_only = false;
  /// The open work is restored or saved, so the tree is needed from the start.
  bool resumable = false;
};

/// Throws InputError if there is saved work of a tree with another signature.
void require_same_tree(const std::string& saved, const std::string& signature);

/// Runs a plan's tree, its bounds and local search side by side, on all threads, until the tree is finished, the steps
/// are used up, or the run ends by Stopped.
///
/// Threads take turns at each kind of work in proportion to steps, never to time, so one thread repeats exactly.
void run_portfolio(const char* method, const Plan& plan, OpenWork& open, Structure& structure, Run& run, Meter& meter,
                   const PortfolioSettings& settings);

}  // namespace copic
