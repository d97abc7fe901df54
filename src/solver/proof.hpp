// The proof as a task that all threads share: the chosen tree, and the challengers that race it. Each has open work of
// its own, and the first to finish that ends the proof. Only the leader's is saved.
#pragma once

#include <deque>

#include "methods/method.hpp"
#include "solver/frontier.hpp"
#include "solver/resumable.hpp"
#include "solver/schedule.hpp"
#include "trees/driver.hpp"

namespace copic {

struct OpenTree {
  Frontier frontier;
  std::string signature;                ///< Empty until a tree starts, at its root.
  Bound ceiling = Bound::infeasible();  ///< The lowest bound of a part that was given up.
  std::shared_ptr<const Tree> tree;     ///< Null until it is built.
};

/// What other threads may read under the mutex while a portfolio runs.
struct OpenWork {
  std::mutex mutex;
  std::shared_ptr<OpenTree> leader = std::make_shared<OpenTree>();
  std::optional<Contender> leading_challenger;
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

/// Its functions are called with the mutex of the open work held.
class Proof {
 public:
  using Lock = std::unique_lock<std::mutex>;
  /// One thread's, for each tree.
  using Drivers = std::vector<std::unique_ptr<Driver>>;

  Proof(const char* method, const Plan& plan, OpenWork& open, Run& run, const PortfolioSettings& settings);
  ~Proof();

  /// The chosen tree, or the one that has made the saved work. The lock is released meanwhile.
  void build_first(Meter& meter, Lock& lock);
  /// Null until that is built.
  const Tree* leader() const { return open_.leader->tree.get(); }
  /// Works for about so many steps, unlocked. False if there is nothing for this thread to do just now.
  bool advance(Drivers& drivers, Meter& meter, std::int64_t steps, Lock& lock);
  /// That of the leader. One that leads only by its bound leaves search the share that it had.
  bool is_self_reliant() const;
  /// Whether the next turn is a trial that does not wait for search.
  bool is_urgent();
  /// Whether a challenger leads by its gap, and no other bound has done better.
  bool has_best_bound() const;
  bool has_explored() const {
    return std::ranges::any_of(standings_, [](const Standing& each) { return each.steps > 0; });
  }
  bool is_finished() const { return is_finished_; }

  /// Set while a thread has nothing to do, and once the time is up; both cut slices short.
  std::atomic<bool> wanted{false};
  std::atomic<bool> due{false};

 private:
  struct Runner {
    Contender contender;
    std::shared_ptr<OpenTree> open;
    bool is_busy = false;  // It is being built or estimated.
    double estimated_at = -1;
    Forecast forecast{};
    double best_first_steps = 0;
    double far_off_steps = 0;
  };

  void start(Runner& runner, std::unique_ptr<Tree> tree);
  bool needs_estimate(int number) const;
  Driver& driver_for(int number, Drivers& drivers, Meter& meter);
  bool explore(int number, Drivers& drivers, Meter& meter, std::int64_t steps, Lock& lock);
  bool is_far_off(int number) const;
  void publish(int number);
  std::size_t open_bytes() const;

  const Plan& plan_;
  OpenWork& open_;
  Run& run_;
  PortfolioSettings settings_;
  std::deque<Runner> runners_;
  std::vector<Standing> standings_;
  bool is_finished_ = false;
};

}  // namespace copic
