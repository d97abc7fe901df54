// Solves the steps of a batch side by side: first those that were never tried, then those that a limit has cut short.
#include <bit>
#include <cmath>
#include <mutex>
#include <new>
#include <set>

#include "io/results/batch_checkpoint.hpp"
#include "models/series/series_run.hpp"
#include "tools/threads.hpp"

namespace copic {
namespace {

/// With millions of steps, a fair share would be too short for any.
constexpr SeriesBudget::Share least_share{.seconds = 0.05, .work = 50'000};
/// Fewer steps are written at once.
constexpr std::size_t fewest_timed = 1000;

class BatchRun {
 public:
  BatchRun(const Batch& batch, const Options& options, const Delivery& delivery)
      : batch_(batch), options_(options), delivery_(delivery), budget_(options), is_final_(batch.count()) {}

  Result solve(const std::optional<Checkpoint>& checkpoint) {
    if (checkpoint) checkpoint_.emplace(batch_, *checkpoint, *log_);
    if (is_timed()) blank_seconds_ = delivery_.seconds_to_write(0, {});
    for (std::size_t k = 0; k < batch_.count(); ++k) {
      is_final_[k] = is_proven(log_->status(k));
      if (is_final_[k] && is_sample()) time_writing(k, log_->at(k));
    }
    deliver_final_steps();
    take_steps([&](std::size_t k) { return !log_->has(k); });
    take_steps([&](std::size_t k) { return !is_final_[k]; });

    Result result{.method = options_.method, .step_log = log_};
    const bool is_cut_short = std::ranges::find(is_final_, false) != is_final_.end();
    result.stopped_by = is_cut_short && budget_.limit_reached() ? budget_.limit_reached() : own_stop_;
    if (checkpoint_) result.warnings = checkpoint_->finish();
    if (delivery_.take) delivery_.take(*log_, delivered_, batch_.count());
    for (std::size_t k = 0; k < batch_.count() && result.reason.empty(); ++k) {
      if (!log_->has(k)) continue;
      const Result first = log_->at(k).result;
      result.method = first.method;
      result.reason = first.reason;
    }
    batch_.conclude(result);
    if (result.status == Status::optimal) {
      result.stopped_by.reset();
      result.tolerance = log_->largest_tolerance();
    }
    result.work = budget_.work();
    result.seconds = budget_.seconds();
    return result;
  }

 private:
  template <class Test>
  void take_steps(Test is_due) {
    if (budget_.limit_reached()) return;
    std::vector<bool> due(batch_.count());
    for (std::size_t k = 0; k < due.size(); ++k) due[k] = is_due(k);
    auto left = static_cast<double>(std::count(due.begin(), due.end(), true));
    std::size_t next = 0;
    const int threads = thread_count(options_.threads);
    for_each_on_threads(threads, threads, [&](std::size_t /*thread*/) {
      try {
        for (std::unique_lock lock(mutex_); left > 0 && !budget_.limit_reached();) {
          while (!due[next]) ++next;
          const std::size_t number = next++;
          // Of many steps most are quick, so each may take more than its share of what is left.
          const double shares = std::sqrt(left--);
          const Result before = log_->at(number).result;
          lock.unlock();
          const double start = budget_.seconds();
          const Step step = take_step(number, shares, before);
          const bool is_worth_saving = !is_cut_off_early(step, budget_.seconds() - start);
          lock.lock();
          record(number, step, is_worth_saving);
        }
      } catch (const std::bad_alloc&) {
        budget_.stop(Limit::memory_limit);
      } catch (...) {
        budget_.stop(Limit::interrupt);
        throw;
      }
    });
  }

  Step take_step(std::size_t number, double shares, const Result& before) {
    Options options = budget_.options_for(shares, least_share);
    options.threads = 1;
    options.on_progress = nullptr;
    if (before.objective) options.start = Solution{before.x, before.y};
    const Input input = batch_.step(number);
    Step step{copic::solve(input.problem, options)};
    Result& result = step.result;
    budget_.charge(result);
    if (result.status == Status::infeasible) batch_.explain(number, step, budget_.options_for(1, {}));
    const double sign = input.problem.sense == Sense::minimize ? 1 : -1;
    if (!is_proven(result.status) && before.bound && (!result.bound || sign * *before.bound > sign * *result.bound))
      result.bound = before.bound;
    return step;
  }

  /// Whether the end of the run has left the step or its explanation so little that it is better begun afresh.
  bool is_cut_off_early(const Step& step, double seconds) const {
    const std::optional<Limit> limit = budget_.limit_reached();
    if (limit == Limit::work_limit)
      return budget_.has_cut_short(step.result) && static_cast<double>(step.result.work) < least_share.work;
    return limit && seconds < least_share.seconds && step.result.status != Status::optimal;
  }

  void record(std::size_t number, const Step& step, bool is_worth_saving) {
    const Result& result = step.result;
    const std::string line = step_line(number, step);
    log_->put(number, result, line);
    is_final_[number] = !result.stopped_by || result.stopped_by == Limit::gap;
    if (result.stopped_by) own_stop_ = result.stopped_by;
    // Even the shortest run gets one step further.
    const bool is_first = !std::exchange(has_recorded_, true);
    if (checkpoint_ && (is_worth_saving || is_first)) checkpoint_->add(line);
    if (is_sample()) time_writing(number, step);
    deliver_final_steps();
  }

  void deliver_final_steps() {
    const std::size_t first = delivered_;
    while (delivery_.take && delivered_ < batch_.count() && is_final_[delivered_]) ++delivered_;
    if (delivered_ > first) delivery_.take(*log_, first, delivered_);
    const auto tried = static_cast<double>(log_->count() - delivered_);
    const auto blank = static_cast<double>(batch_.count() - log_->count());
    budget_.reserve(blank * blank_seconds_ + tried * tried_seconds_);
  }

  bool is_timed() const { return options_.time_limit && delivery_.seconds_to_write && batch_.count() > fewest_timed; }
  /// Ever fewer steps are timed.
  bool is_sample() { return is_timed() && std::has_single_bit(++seen_) && seen_ > 4; }
  void time_writing(std::size_t number, const Step& step) {
    // Reading a step from the log takes about as long as writing it.
    samples_.insert(2 * delivery_.seconds_to_write(number, step));
    // Another process may have interrupted any one sample.
    tried_seconds_ = *std::next(samples_.begin(), std::ssize(samples_) / 2);
  }

  const Batch& batch_;
  const Options& options_;
  const Delivery& delivery_;
  SeriesBudget budget_;

  std::mutex mutex_;  // For all below.
  std::shared_ptr<StepLog> log_ = std::make_shared<StepLog>();
  std::optional<BatchCheckpoint> checkpoint_;
  std::vector<bool> is_final_;
  std::size_t delivered_ = 0;
  bool has_recorded_ = false;
  std::optional<Limit> own_stop_;
  double blank_seconds_ = 0;
  double tried_seconds_ = 0;
  std::multiset<double> samples_;
  std::size_t seen_ = 0;
};

}  // namespace

Result solve_batch(const Batch& batch, const Options& options, const std::optional<Checkpoint>& checkpoint,
                   const Delivery& delivery) {
  return BatchRun(batch, options, delivery).solve(checkpoint);
}

}  // namespace copic
