// The context of one solve: limits, the incumbent, the bound and progress. Safe to use from many threads.
// Where several solutions are wanted, the worst of those kept stands for the incumbent in all pruning, and the bound is
// on the solutions that are not kept.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <optional>
#include <string>

#include "copic/solve.hpp"
#include "core/instance.hpp"
#include "core/settings.hpp"
#include "core/solution_pool.hpp"
#include "core/tolerance.hpp"
#include "core/witness.hpp"
#include "tools/meter.hpp"

namespace copic {

inline constexpr std::int64_t steps_per_work_unit = 1000;

/// The one test for `Options::gap`.
bool within_gap(std::optional<double> objective, std::optional<double> bound, std::optional<double> gap);

class Run final : public Overseer {
 public:
  using Clock = std::chrono::steady_clock;

  /// `sign` turns the instance's values into the user's.
  /// `shares` is that of Tolerance.
  Run(const Instance& instance, const Options& options, double sign, Clock::time_point start, double shares = 1);

  const Options& options() const { return options_; }
  const Settings& settings() const { return settings_; }
  /// The instance whose solutions it takes, with the sides in the order of `view`.
  Instance instance_as(const Instance& view) const {
    return view.flipped() == instance_.flipped() ? instance_ : instance_.swapped();
  }
  /// Before any offer: solutions for which this gives the same count as one.
  void identify_by(std::function<Solution(const Solution&)> identity) { identity_ = std::move(identity); }
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  std::int64_t steps() const { return steps_.load(std::memory_order_relaxed); }
  /// The steps of the runs that this one goes on from.
  double earlier_steps() const { return earlier_steps_; }
  void set_earlier_steps(double steps) { earlier_steps_ = steps; }
  /// About how many steps the limits allow this run in all.
  double allowed_steps() const;

  /// The incumbent's value, or infinity.
  double best() const { return best_.load(std::memory_order_relaxed); }
  /// The value that a solution has to beat to be kept.
  double level() const { return level_.load(std::memory_order_relaxed); }
  /// Solutions above this are of no interest, so a valid bound above it closes a subproblem.
  double cutoff() const { return cutoff_.load(std::memory_order_relaxed); }
  /// The cutoff, lowered by the gap that the user accepts. Trees prune by this.
  double target() const { return target_.load(std::memory_order_relaxed); }
  /// Whether a set of solutions with this bound can be dropped.
  bool prunes(Bound bound) const {
    if (is_near_tie(bound)) has_met_near_tie_.store(true, std::memory_order_relaxed);
    return bound > target();
  }
  /// What is proven once no solution is left up to the target, or up to `level` if that is lower.
  Bound beyond_target(double level = infinity) const;
  Bound bound() const { return Bound(bound_.load(std::memory_order_relaxed)); }
  /// Whether nothing is left to do.
  bool closed() const { return bound() > cutoff(); }
  /// Whether the incumbent is optimal to the promised tolerance, or the instance infeasible.
  bool proven() const { return bound() > coarse_cutoff(); }
  /// Whether it is proven, and no method could be expected to come closer.
  bool is_proven_to_rounding() const {
    return proven() && (closed() || tolerance_.is_only_rounding(level() - bound()));
  }
  double coarse_cutoff() const { return coarse_cutoff_.load(std::memory_order_relaxed); }
  void turn_coarse();
  std::optional<Solution> incumbent() const;
  /// The best solution kept that no earlier call has returned.
  std::optional<Solution> take_fresh();

  /// All of one moment, since a bound or a proof says nothing about an earlier incumbent.
  struct State {
    std::vector<Solution> solutions;  ///< The best first.
    Bound bound;
    Bound beyond_target;
    bool closed;
    bool has_lowered_target;  ///< By a gap, or by turning coarse.
  };
  State state() const;

  /// Takes a pair of members of `view`, which is the instance or an equivalent one, if it obeys the fixings and
  /// rows and beats the level. Its value is recomputed; `estimate` only saves that work for poor pairs,
  /// unless it `is_exact`.
  bool offer(const Instance& view, Elements x, Elements y, double estimate = -infinity, bool is_exact = false);
  /// `bound` is valid for all solutions up to the cutoff. `place` says who found it.
  void raise_bound(Bound bound, const char* place);
  /// A method has finished, and has offered a solution within `error` of the best, or there is none. It has worked on
  /// the instance's costs and entries without rounding them.
  void conclude(double error, const char* place);

  /// Before any work.
  void watch(const WitnessSettings& settings);
  bool has_witness() const { return witness_ != nullptr; }
  /// Null unless there is one, and solutions of its value are still sought.
  Witness* witness() const { return witness_ && witness_->value() <= target() ? witness_.get() : nullptr; }

  /// The prices of rows that saved work was made with; empty if there are none.
  const std::vector<double>& saved_prices() const { return saved_prices_; }
  void restore_prices(std::vector<double> prices) { saved_prices_ = std::move(prices); }

  /// Names the method that the solutions offered from this thread are credited to.
  static void credit(const char* method);

  /// Ends the run; the first reason counts.
  void stop(Limit reason);
  std::optional<Limit> stopped_by() const;
  /// Counts steps and checks the limits. Throws Stopped if the run has ended.
  void poll(std::int64_t steps) override;
  /// Until this is called only time and interrupts end the run, so that it gets a method and a first solution.
  void get_under_way() { under_way_ = true; }

  /// Has `poll` call the action about this often, from one thread at a time.
  void repeat(double seconds, std::function<void()> action) {
    period_ = seconds;
    next_action_ = this->seconds() + seconds;
    action_ = std::move(action);
  }

  /// Adds to the statistics. It never throws, so a destructor may call it.
  void count(std::string_view subject, std::string_view what, double amount) noexcept;
  std::map<std::string, double> statistics() const;
  /// An estimate of the rest of the proof; infinity if there is none.
  void expect_steps(double left) { steps_left_ = left; }

  Progress progress() const;
  std::vector<Progress> history() const;

 private:
  bool is_near_tie(double bound) const { return bound > coarse_cutoff() && bound < level(); }
  void charge_near_ties();
  Progress progress_locked() const;
  Bound beyond_target_locked(double level) const;
  void aim();
  void record_change();
  void report_progress(double now);
  void act(double now);

  const Instance& instance_;
  const Options& options_;
  Settings settings_;
  double sign_;
  Clock::time_point start_;
  double earlier_steps_ = 0;
  Tolerance tolerance_;
  std::vector<double> saved_prices_;
  std::unique_ptr<Witness> witness_;
  std::atomic<bool> patient_{false};

  std::atomic<double> best_{infinity};
  std::atomic<double> level_{infinity};
  std::atomic<double> cutoff_;
  std::atomic<double> coarse_cutoff_;
  std::atomic<double> target_;
  mutable std::atomic<bool> has_met_near_tie_{false};
  std::atomic<double> bound_;
  std::atomic<std::int64_t> steps_{0};
  std::atomic<int> stopped_by_{-1};
  std::atomic<bool> under_way_{false};
  std::atomic<double> next_report_{0};
  std::atomic<double> steps_left_{infinity};

  mutable std::mutex mutex_;
  std::mutex callback_mutex_;
  std::function<void()> action_;
  double period_ = infinity;
  std::atomic<double> next_action_{infinity};
  std::function<Solution(const Solution&)> identity_;
  SolutionPool pool_;
  const char* found_by_ = "";
  std::vector<Progress> history_;
  std::map<std::string, double> statistics_;
};

}  // namespace copic
