#pragma once

#include <mutex>

#include "core/run.hpp"
#include "presolve/rule.hpp"
#include "solver/resumable.hpp"

namespace copic {

/// Solves the pieces of a split, each by a run of its own. They take turns of growing length, so that a limit finds all
/// of them under way.
class Parts {
 public:
  /// `saved` is the work on each piece, or empty. `interval` is that of checkpoints.
  Parts(const Instance& instance, Split split, std::vector<SavedWork> saved, double interval, Run& run);

  /// Returns once every piece is finished, and throws Stopped at a limit.
  void solve();
  /// Any thread may ask.
  std::vector<SavedWork> saved() const;

 private:
  /// False if the piece is finished.
  bool take_turn(int piece, std::optional<std::int64_t> work, int threads);
  void publish();

  const Instance& instance_;
  Split split_;
  double interval_;
  Run& run_;
  mutable std::mutex mutex_;
  std::vector<SavedWork> saved_;
  std::vector<char> has_had_turn_;  // Only then has its saved bound been checked against its revision.
  std::atomic<double> next_publication_{0};
};

}  // namespace copic
