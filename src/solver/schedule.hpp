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
  bool lacks_solutions = false;        ///< Whether rows keep the tree from meeting good ones, as far as the gap tells.
  bool leader_has_best_bound = false;  ///< A challenger by the gap, which leaves little to other bounds.
  double head_start = 0;               ///< Of search over the root.
  double next_job = infinity;          ///< The steps of the next bound that is computed in one go.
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
  bool is_near_end = false;          ///< The pace of its bound says so.
  bool is_due = false;               ///< As the function of this name says.

  bool has_had_trial() const { return steps >= trial_steps; }
  /// Whether its turn comes by the steps of the whole run, and does not wait for search.
  bool goes_by_the_run() const { return trial == Contender::Trial::if_open || trial == Contender::Trial::if_cheap; }
};

/// Whether it is time for the trial of a challenger that goes by the run, or after that for its proof in one piece.
bool is_due(const Standing& challenger, const Standing& favourite, double run_steps, const Settings& settings);

/// Among those that have had their trial, the one that is expected to end first. No tree is expected to take less than
/// twice its steps so far, so wrong estimates cost at most a share of the time. Where that one has stalled, one that
/// has closed much more of the gap; a challenger `if_open` need not wait for that.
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
