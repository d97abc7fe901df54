#include "solver/guess.hpp"

#include "copic/error.hpp"
#include "tools/until_stopped.hpp"

namespace copic {
namespace {

/// Search among penalties is so much worse than among rows that the rows get most of a limit.
constexpr double share_for_rows = 0.7;
constexpr double share_for_rest = 0.5;
constexpr double most_steps_without_limit = 3e9;
constexpr double steps_for_first_look = 2e7;

/// For a share of what is left of the run's limits.
Result solve_beside(const Problem& problem, Run& run, double share, double most_steps, int solutions) {
  const Options& given = run.options();
  Options options{.threads = given.threads, .seed = given.seed, .interrupt = given.interrupt, .solutions = solutions};
  if (given.method == "local-search") options.method = given.method;
  options.find_conflict = false;
  options.memory = given.memory;
  options.settings["penalties"] = 0;
  if (given.time_limit) options.time_limit = share * std::max(0.0, *given.time_limit - run.seconds());
  if (given.work_limit) {
    const double left = static_cast<double>(*given.work_limit) * steps_per_work_unit - static_cast<double>(run.steps());
    most_steps = std::min(most_steps, share * std::max(0.0, left));
  }
  if (!given.time_limit && !given.work_limit) most_steps = std::min(most_steps, most_steps_without_limit);
  if (most_steps < 1e18) options.work_limit = static_cast<std::int64_t>(most_steps / steps_per_work_unit);
  options.on_progress = until_stopped([&] { run.poll(0); });
  try {
    return solve(problem, options);
  } catch (const InputError&) {
    return {};  // It is beyond a limit on numbers that the whole is within.
  }
}

}  // namespace

void start_from_guess(const Presolved& presolved, Run& run) {
  const auto& guess = presolved.penalties().guess;
  if (!guess) return;
  const double sign = sign_of(presolved.problem());
  const auto bound_of = [&](const Result& result) {
    return result.bound ? add_down(sign * *result.bound, -result.tolerance.value_or(0)) : -infinity;
  };
  const auto charge = [&](const Result& result) {
    run.count("penalties", "work", static_cast<double>(result.work));
    run.poll(result.work * steps_per_work_unit);
  };
  const Result kept =
      solve_beside(guess->strict.problem, run, share_for_rows, infinity, run.options().solutions.value_or(1));
  Run::credit("branch-and-bound");
  for (const Ranked& found : kept.solutions) {
    const auto [x, y] = presolved.apply(guess->strict.undo({found.x, found.y}));
    run.offer(presolved.instance(), x, y);
  }
  charge(kept);
  for (const double steps : {steps_for_first_look, infinity}) {
    const Result rest = solve_beside(guess->rest, run, share_for_rest, steps, 1);
    const double bound = std::min(bound_of(kept), add_down(bound_of(rest), guess->step));
    const double error = add_up(guess->strict.error, presolved.error());
    run.raise_bound(presolved.instance().numbers().rounded_down(add_down(bound, -error)), "the rows of the penalties");
    charge(rest);
    const bool may_prove =
        kept.status == Status::optimal && rest.objective && sign * *rest.objective + guess->step >= run.best();
    if (!may_prove || !rest.stopped_by || bound >= bound_of(kept)) return;
  }
}

}  // namespace copic
