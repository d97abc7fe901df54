#include "trees/race.hpp"

#include <mutex>
#include <utility>

namespace copic {
namespace {

constexpr int challengers_mark = -2;
/// The trial comes first if the favourite's estimate is this many trials long. Otherwise it comes once the favourite
/// has really taken the second many, since estimates can be far too low.
constexpr double trials_in_estimate = 16;
constexpr double trials_in_fact = 4;
/// A sample mostly misses the few deep branches that hold most of the work, and their steps are slow ones.
constexpr double sample_shortfall = 10;
/// Beyond this, no proof will end, and the challenger has the better bound.
constexpr double endless_steps = 1e14;

/// What the threads share. The challenger's tree is built when it is first needed.
class Race {
 public:
  Race(std::unique_ptr<Tree> favourite, TreePlan challenger, Run& run)
      : favourite(std::move(favourite)), plan(std::move(challenger)), run(run) {}

  const Tree& challenger(Meter& meter) {
    const std::lock_guard lock(mutex_);
    if (!challenger_) challenger_ = plan.make(run, meter);
    return *challenger_;
  }

  const std::unique_ptr<Tree> favourite;
  const TreePlan plan;
  Run& run;
  /// Once this is the challenger, its subproblems are in the open work, and cover all of the favourite's.
  std::atomic<const Tree*> leader{favourite.get()};
  /// Only the run that has explored the root holds a trial, so that a cluster does not hold many.
  std::atomic<bool> owes_trial{false};
  std::atomic<std::int64_t> favourites_steps{0};

 private:
  std::mutex mutex_;
  std::unique_ptr<Tree> challenger_;
};

class RaceExplorer final : public Explorer {
 public:
  RaceExplorer(Race& race, Meter& meter) : race_(race), meter_(meter), favourite_(race.favourite->explorer(meter)) {}

  void explore(const Subproblem& subproblem, Slice& slice) override {
    const bool is_challengers = !subproblem.path.empty() && subproblem.path[0] == challengers_mark;
    if (is_challengers || has_won_) race_.leader = &race_.challenger(meter_);
    if (!is_challengers) return explore_favourites(subproblem, slice);
    challenger().explore({{subproblem.path.begin() + 1, subproblem.path.end()}, subproblem.bound, subproblem.warm},
                         slice);
    mark(slice);
  }

 private:
  Explorer& challenger() {
    if (!challenger_) challenger_ = race_.challenger(meter_).explorer(meter_);
    return *challenger_;
  }
  static void mark(Slice& slice) {
    for (Subproblem& part : slice.deferred) part.path.insert(part.path.begin(), challengers_mark);
  }

  double favourites_estimate() {
    return std::max(2 * static_cast<double>(race_.favourites_steps), sample_shortfall * favourite_->estimate_steps());
  }

  bool is_trial_due(bool at_root) {
    if (at_root) race_.owes_trial = true;
    const double trial = race_.plan.trial_steps;
    return race_.owes_trial &&
           (at_root ? race_.run.target() < infinity && favourites_estimate() > trials_in_estimate * trial
                    : static_cast<double>(race_.favourites_steps) > trials_in_fact * trial) &&
           race_.owes_trial.exchange(false);
  }

  void explore_favourites(const Subproblem& subproblem, Slice& slice) {
    if (race_.leader != race_.favourite.get()) {
      if (Witness* witness = race_.run.witness()) witness->arrive();
      return;
    }
    has_won_ = is_trial_due(subproblem.path.empty()) && challenger_wins(slice);
    if (has_won_) return;
    const std::int64_t before = meter_.steps();
    favourite_->explore(subproblem, slice);
    race_.favourites_steps += meter_.steps() - before;
  }

  /// If so, the slice gets what is left of the whole problem.
  bool challenger_wins(Slice& slice) {
    Explorer& explorer = challenger();
    Slice trial(meter_, static_cast<std::int64_t>(race_.plan.trial_steps));
    trial.due = slice.due;
    trial.raise_bound = slice.raise_bound;
    explorer.explore({}, trial);
    if (!trial.deferred.empty() && favourites_estimate() < std::min(endless_steps, explorer.estimate_steps()))
      return false;
    if (Witness* witness = race_.run.witness()) witness->arrive();
    slice.deferred = std::move(trial.deferred);
    slice.give_up(trial.ceiling);
    mark(slice);
    return true;
  }

  Race& race_;
  Meter& meter_;
  std::unique_ptr<Explorer> favourite_;
  std::unique_ptr<Explorer> challenger_;
  bool has_won_ = false;  // In an earlier slice, whose parts have since been handed in.
};

/// The favourite's bounds, which end once the challenger has taken over.
class FavouritesTask final : public Task {
 public:
  FavouritesTask(const Race& race, std::unique_ptr<Task> task) : race_(race), task_(std::move(task)) {}
  bool advance(std::int64_t steps) override { return race_.leader == race_.favourite.get() && task_->advance(steps); }

 private:
  const Race& race_;
  std::unique_ptr<Task> task_;
};

class RaceTree final : public Tree {
 public:
  explicit RaceTree(std::unique_ptr<Race> race) : race_(std::move(race)) {}

  std::string signature() const override { return race_->favourite->signature(); }
  std::vector<double> prices() const override { return race_->favourite->prices(); }
  std::unique_ptr<Explorer> explorer(Meter& meter) const override {
    return std::make_unique<RaceExplorer>(*race_, meter);
  }
  double root_steps() const override { return race_->favourite->root_steps(); }
  bool self_reliant() const override { return race_->leader.load()->self_reliant(); }
  std::unique_ptr<Task> bounding_task(Meter& meter) const override {
    auto task = race_->favourite->bounding_task(meter);
    return task ? std::make_unique<FavouritesTask>(*race_, std::move(task)) : nullptr;
  }

 private:
  std::unique_ptr<Race> race_;
};

}  // namespace

TreePlan raced(TreePlan favourite, const TreePlan& challenger) {
  favourite.reason += "; if that turns out slow, semidefinite or odd-cycle bounds get a trial";
  favourite.make = [make = std::move(favourite.make), challenger](Run& run, Meter& meter) {
    return std::make_unique<RaceTree>(std::make_unique<Race>(make(run, meter), challenger, run));
  };
  return favourite;
}

}  // namespace copic
