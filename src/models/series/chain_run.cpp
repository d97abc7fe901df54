// Solves a chain step by step. Its length is not known beforehand, so time that one pass leaves goes to another.
#include <algorithm>
#include <new>

#include "models/series/series_run.hpp"

namespace copic {
namespace {

/// Of the limits, for a further pass.
constexpr double least_part_for_pass = 0.02;

class ChainRun {
 public:
  ChainRun(const Chain& chain, const Problem& first, const Options& options)
      : chain_(chain), first_(first), options_(options), budget_(options) {}

  Result solve() {
    Result best = take_pass({});
    while (budget_.has_cut_short(best) && budget_.part_left() > least_part_for_pass) {
      ++passes_;
      Result next = take_pass(best.steps);
      const double gain = (total_of(next) - total_of(best)) * (first_.sense == Sense::maximize ? 1 : -1);
      if (!next.stopped_by || (gain >= 0 && !next.steps.empty() && next.steps[0].objective)) best = std::move(next);
    }
    if (best.stopped_by && budget_.limit_reached()) best.stopped_by = budget_.limit_reached();
    best.method = best.steps.empty() ? options_.method : best.steps[0].method;
    best.reason = best.steps.empty() ? "" : best.steps[0].reason;
    chain_.conclude(best);
    best.work = budget_.work();
    best.seconds = budget_.seconds();
    return best;
  }

 private:
  static double total_of(const Result& pass) {
    double total = 0;
    for (const Result& step : pass.steps) total += step.objective.value_or(0);
    return total;
  }

  Result take_pass(std::span<const Result> earlier) {
    Result pass;
    try {
      add_steps(earlier, pass);
    } catch (const std::bad_alloc&) {
      budget_.stop(Limit::memory_limit);
      pass.stopped_by = Limit::memory_limit;
    }
    return pass;
  }

  /// While the solutions are those of the earlier pass, so are the problems, and its proofs hold.
  void add_steps(std::span<const Result> earlier, Result& pass) {
    Problem problem = first_;
    bool is_on_track = true;
    for (std::size_t k = 0; k < chain_.count(); ++k) {
      const Result* before = k < earlier.size() ? &earlier[k] : nullptr;
      is_on_track = is_on_track && before;
      const bool is_kept = is_on_track && !budget_.has_cut_short(*before);
      if (const auto limit = budget_.limit_reached(); limit && !is_on_track) {
        pass.stopped_by = limit;
        return;
      }
      const bool is_repeated = is_kept || (is_on_track && budget_.limit_reached());
      Result step = is_repeated ? *before : take_step(problem, shares_at(k, earlier, is_on_track), before);
      is_on_track = is_on_track && step.x == before->x && step.y == before->y;
      if (step.stopped_by && !budget_.has_cut_short(pass)) pass.stopped_by = step.stopped_by;
      pass.steps.push_back(std::move(step));
      if (chain_.is_fruitless(pass.steps.back())) return;
      chain_.move_on(problem, pass.steps.back());
    }
  }

  /// A share for each step that is expected to need one, and one more in case the chain grows.
  double shares_at(std::size_t number, std::span<const Result> earlier, bool is_on_track) const {
    const auto most = static_cast<double>(chain_.count() - number);
    if (earlier.empty()) return most;
    const auto rest = earlier.subspan(std::min(number, earlier.size()));
    const auto is_open = [&](const Result& step) { return !is_on_track || budget_.has_cut_short(step); };
    return std::min(most, std::max(2.0, 1 + static_cast<double>(std::ranges::count_if(rest, is_open))));
  }

  /// A share that is too short to find anything is doubled, for the later steps too.
  Result take_step(const Problem& problem, double shares, const Result* before) {
    while (true) {
      Options options = budget_.options_for(shares, least_);
      options.seed += passes_;
      if (before && before->objective) options.start = Solution{before->x, before->y};
      if (only_searches_ && passes_ == 0) options.method = "local-search";
      Result step = copic::solve(problem, options);
      step.history = {};
      step.start_objective.reset();
      if (options.method != options_.method) step.reason = "the limit leaves each step too little for a proof";
      budget_.charge(step);
      if (!chain_.is_fruitless(step) || !budget_.has_cut_short(step) || budget_.limit_reached()) return step;
      // Choosing a method may take longer than a first solution does.
      if (options_.method == "auto" && !std::exchange(only_searches_, true)) continue;
      if (step.stopped_by == Limit::time_limit) least_.seconds = 2 * std::max(*options.time_limit, step.seconds / 2);
      if (step.stopped_by == Limit::work_limit) least_.work = 2 * static_cast<double>(*options.work_limit) + 1;
    }
  }

  const Chain& chain_;
  const Problem& first_;
  const Options& options_;
  SeriesBudget budget_;
  SeriesBudget::Share least_;
  bool only_searches_ = false;
  int passes_ = 0;
};

}  // namespace

Result solve_chain(const Chain& chain, const Problem& first, const Options& options) {
  return ChainRun(chain, first, options).solve();
}

}  // namespace copic
