// Which kind of task gets a thread's next time slice, and which of several trees. It goes by steps, never by time, so
// one thread repeats exactly. It knows nothing of threads or of the tasks themselves.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "trees/tree_plan.hpp"

namespace copic {

enum class Work : std::uint8_t { search, bound_job, bounding, proof };

struct Situation {
  // Steps so far.
  double search = 0;
  double proof = 0;  ///< Bounding included.
  double bounding = 0;
  double earlier = 0;      ///< Of the runs that this one goes on from.
  double improved_at = 0;  ///< Those of search at the last better solution.

  double bits = 0;  ///< Of the number of members of the smaller side.
  bool searches = false;
  bool tree_is_self_reliant = false;
  bool lacks_solutions = false;  ///< Whether rows keep the tree from meeting good ones, as far as the gap tells.
  double head_start = 0;         ///< Of search over the root.
  double next_job = infinity;    ///< The steps of the next bound that is computed in one go.
  std::optional<double>
      bounding_wait{};  ///< BoundTask::wait, or 0 for the tree's own; empty unless one is free to run.
};

Work next_work(const Situation& now, const Settings& settings);

/// A tree in a race. The first is the favourite, which the rules have chosen.
struct Standing {
  double trial_steps = 0;
  Contender::Trial trial = Contender::Trial::if_slow;
  double steps = 0;
  std::optional<double> estimate{};  ///< Its engine's own, of the whole proof.
  bool is_out = false;               ///< It has ended without a proof.
  double gap = infinity;             ///< From its own bound to the target.
  bool has_stalled = false;          ///< Its proof is far off, and it does not raise the run's bound.

  bool has_had_trial() const { return steps >= trial_steps; }
};

/// Among those that have had their trial, the one that is expected to end first. No tree is expected to take less than
/// twice its steps so far, so wrong estimates cost at most a share of the time. Where that one has stalled, one that
/// has closed much more of the gap.
int leader_of(std::span<const Standing> race);
/// A challenger whose trial is due, or else the leader. A favourite that has only stalled keeps a share.
int next_in_race(std::span<const Standing> race, double earlier_steps, const Settings& settings);

/// The rest of a proof, from the pace of its bound. Best-first search takes about a constant factor more steps for each
/// equal rise of the bound.
class Forecast {
 public:
  void record(double steps, double bound);
  /// Infinity if the bound has not moved lately.
  double steps_left(double target) const;

 private:
  struct Point {
    double steps;
    double bound;
  };
  std::vector<Point> points_;
};

}  // namespace copic
