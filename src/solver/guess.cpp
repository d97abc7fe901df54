#include "solver/guess.hpp"

namespace copic {
namespace {

/// Search among penalties is so much worse than among rows that the guess gets most of a limit.
constexpr double guess_share = 0.7;
constexpr double longest_guess = 3e9;

}  // namespace

void start_from_guess(const Presolved& presolved, Run& run) {
  const auto& guess = presolved.penalties().guess;
  if (!guess) return;
  const Options& given = run.options();
  Options options{.threads = given.threads, .seed = given.seed, .interrupt = given.interrupt};
  if (given.method == "local-search") options.method = given.method;
  options.solutions = given.solutions.value_or(1);
  options.find_conflict = false;
  options.memory = given.memory;
  options.settings["penalties"] = 0;
  if (given.time_limit) options.time_limit = guess_share * std::max(0.0, *given.time_limit - run.seconds());
  const double steps = given.work_limit || given.time_limit ? guess_share * run.allowed_steps() : longest_guess;
  if (given.work_limit || !given.time_limit)
    options.work_limit = static_cast<std::int64_t>(steps / steps_per_work_unit);
  options.on_progress = [&](const Progress& /*progress*/) {
    try {
      run.poll(0);
      return true;
    } catch (const Stopped&) {
      return false;
    }
  };
  const Result result = solve(guess->strict.problem, options);
  Run::credit("branch-and-bound");
  for (const Ranked& found : result.solutions) {
    const auto [x, y] = presolved.apply(guess->strict.undo({found.x, found.y}));
    run.offer(presolved.instance(), x, y);
  }
  const double kept = result.bound ? sign_of(presolved.problem()) * *result.bound : -infinity;
  const double bound = std::min(add_down(kept, -result.tolerance.value_or(0)), guess->ceiling);
  run.raise_bound(presolved.instance().numbers().rounded_down(bound), "the rows of the penalties");
  run.count("penalties", "steps", static_cast<double>(result.work) * steps_per_work_unit);
  run.poll(result.work * steps_per_work_unit);
}

}  // namespace copic
