// Solves an input in its model's terms, and a series step by step.
#include <fmt/format.h>

#include <chrono>
#include <cmath>

#include "models/models.hpp"
#include "tools/threads.hpp"

namespace copic {
namespace {

class SeriesRun {
 public:
  SeriesRun(const Input& input, const Options& options)
      : input_(input), series_(*input.model->series()), options_(options) {}

  Result solve() {
    Result result;
    if (series_.is_independent()) {
      result.steps.resize(series_.count());
      for_each_on_threads(thread_count(options_.threads), series_.count(),
                          [&](std::size_t k) { result.steps[k] = take_step(k, {}).value(); });
    } else {
      for (std::size_t k = 0; k < series_.count() && !limit_reached(); ++k) {
        std::optional<Result> step = take_step(k, result.steps);
        if (!step) break;
        result.steps.push_back(std::move(*step));
      }
      if (result.steps.size() < series_.count()) result.stopped_by = limit_reached();
    }
    result.method = options_.method;
    for (const Result& step : result.steps) {
      if (step.stopped_by && result.stopped_by != Limit::interrupt) result.stopped_by = step.stopped_by;
      if (result.reason.empty() && !step.reason.empty()) result.method = step.method, result.reason = step.reason;
    }
    series_.conclude(result);
    result.work = work_;
    result.seconds = seconds();
    return result;
  }

 private:
  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

  std::optional<Limit> limit_reached() const {
    if (interrupted_ || (options_.interrupt && *options_.interrupt)) return Limit::interrupt;
    if (options_.time_limit && seconds() > *options_.time_limit && begun_ > 0) return Limit::time_limit;
    if (options_.work_limit && work_ > *options_.work_limit) return Limit::work_limit;
    return std::nullopt;
  }

  std::optional<Result> take_step(std::size_t number, std::span<const Result> earlier) {
    if (const auto limit = limit_reached()) return Result{.stopped_by = limit};
    const std::optional<Input> step = series_.step(input_.problem, number, earlier);
    if (!step) return std::nullopt;
    Options options = options_;
    options.find_conflict = false;
    // Of many independent steps most are quick, so each may take more than its share of what is left.
    const auto left = static_cast<double>(series_.count() - begun_++);
    const double shares = series_.is_independent() ? std::sqrt(left) : left;
    if (options.time_limit > 0) options.time_limit = std::max(0.0, *options.time_limit - seconds()) / shares;
    if (options.work_limit > 0)
      options.work_limit = std::llround(std::max(0.0, static_cast<double>(*options.work_limit - work_)) / shares);
    if (series_.is_independent()) options.threads = 1, options.on_progress = nullptr;
    Result result = copic::solve(step->problem, options);
    result.history = {};
    work_ += result.work;
    if (result.stopped_by == Limit::interrupt) interrupted_ = true;
    return result;
  }

  const Input& input_;
  const Series& series_;
  const Options& options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<std::size_t> begun_{0};
  std::atomic<std::int64_t> work_{0};
  std::atomic<bool> interrupted_{false};
};

}  // namespace

Result solve_input(const Input& input, Options options, const std::optional<Checkpoint>& checkpoint) {
  const Model& model = model_of(input);
  if (const Series* series = model.series()) {
    if (checkpoint || options.start || options.solutions)
      throw InputError(fmt::format("{} solves several problems, so it takes no --checkpoint, --start or --solutions",
                                   series->flag()));
    return SeriesRun(input, options).solve();
  }
  if (!options.identity && input.model)
    options.identity = [&](const Solution& solution) { return model.identity(input.problem, solution); };
  return checkpoint ? solve(input.problem, options, *checkpoint) : solve(input.problem, options);
}

}  // namespace copic
