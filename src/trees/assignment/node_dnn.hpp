// The doubly non-negative bound inside the assignment tree. It costs about as much as a thousand of the tree's own
// nodes, so a node gets it only where the search below nodes of its size has been measured to cost more.
#pragma once

#include <map>
#include <mutex>

#include "bounds/dnn/dnn_bound.hpp"
#include "core/run.hpp"
#include "trees/tree.hpp"

namespace copic {

/// What the threads share.
class NodeDnnMemory {
 public:
  NodeDnnMemory(Instance instance, double reluctance) : instance(std::move(instance)), reluctance(reluctance) {}

  const LiftedModel& model(Meter& meter);
  /// A short run is not worth the bound, but a node that has missed it for that reason gets it later.
  void postpone(const Member& path);
  /// True for one caller, who then records the bound.
  bool take_postponed(const Member& path);
  /// Another run would not know of postponed nodes, so each replaces the subproblems below it.
  void gather_under_postponed(std::vector<Subproblem>& open);
  void record(const Member& path, Bound bound);
  /// The highest that has been recorded for a start of the path.
  Bound known_for(const Member& path);

  /// What a node that has stayed open leaves to those below it.
  struct Legacy {
    Member path;
    WarmStart splitting;
    Member ruled_out;  ///< Cells that no solution up to the target has.
  };
  /// The oldest ones deep in the tree are dropped.
  void keep(Legacy legacy);
  /// That of the longest start of the path that has one; or else any splitting, or null.
  Legacy legacy_above(const Member& path);
  /// True once.
  bool take_trial() { return !trial_taken_.exchange(true); }

  const Instance instance;
  const double reluctance;  ///< Multiplies the steps that the bound is expected to take.
  /// The tree's own bound at the root, if this run has explored that. If this one trails it at the first node that it
  /// is tried on, as on very sparse flows, it is not tried again.
  std::atomic<double> rival{-infinity};
  std::atomic<bool> has_trailed{false};

 private:
  struct Entry {
    Bound bound{};
    bool is_postponed = false;
    bool is_taken = false;
  };

  std::mutex mutex_;
  std::mutex model_mutex_;  // Of its own, since a tick may save the run, which takes the other.
  std::optional<LiftedModel> model_;
  std::map<Member, Entry> entries_;
  std::vector<Legacy> legacies_;
  std::atomic<bool> trial_taken_{false};
};

/// One thread's. A path lists chosen cells.
class NodeDnn {
 public:
  NodeDnn(NodeDnnMemory& shared, Run& run, Meter& meter) : shared_(shared), run_(run), meter_(meter) {}

  /// `stake` is the steps expected below the node, which a bound above the level closes.
  Bound at_node(const Member& path, Bound cheap, double stake, double level);
  /// After `at_node`, for the solutions below that node that have each cell. Empty unless it has computed the bound.
  std::span<const Bound> if_chosen() const { return if_chosen_; }
  /// For the nodes above the path's end that were postponed.
  Bound catch_up(const Member& path, double level);

 private:
  double steps_at(const Member& path) const;
  bool is_time_for(const Member& path) const;
  Bound compute(const Member& path, double level, double rival = -infinity);

  NodeDnnMemory& shared_;
  Run& run_;
  Meter& meter_;
  std::optional<DnnBound> bound_;
  std::vector<Bound> if_chosen_;
};

}  // namespace copic
