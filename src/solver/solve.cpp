#include "copic/solve.hpp"

#include <fmt/format.h>

#include <array>
#include <stdexcept>

#include "copic/error.hpp"
#include "core/size_limits.hpp"
#include "methods/method_table.hpp"
#include "presolve/presolved.hpp"
#include "solver/check.hpp"
#include "solver/conflict.hpp"
#include "solver/guess.hpp"
#include "solver/resumable.hpp"
#include "solver/saved_work.hpp"
#include "solver/solver.hpp"
#include "trees/tree_table.hpp"

namespace copic {
namespace {

constexpr std::int64_t default_search_work = 1'000'000;

Options completed(Options options) {
  require_known_method(options.method);
  if (options.time_limit && !(*options.time_limit >= 0)) throw InputError("time_limit: must be 0 or more");
  if (options.work_limit && *options.work_limit < 0) throw InputError("work_limit: must be 0 or more");
  if (options.gap && !(*options.gap >= 0)) throw InputError("gap: must be 0 or more");
  if (options.threads < 0 || options.threads > max_threads)
    throw InputError(fmt::format("threads: must be between 0 and {}", max_threads));
  if (options.solutions && (*options.solutions < 1 || *options.solutions > max_solutions))
    throw InputError(fmt::format("solutions: must be between 1 and {}", max_solutions));
  if (options.memory && !(*options.memory >= 0)) throw InputError("memory: must be 0 or more");
  if (asks_for_engine(options.engine) && options.method == "auto") options.method = "branch-and-bound";
  if (asks_for_engine(options.engine) && options.method != "branch-and-bound")
    throw InputError("engine: only the method branch-and-bound has engines to choose from");
  if (options.method == "local-search" && !options.time_limit && !options.work_limit)
    options.work_limit = default_search_work;
  if (options.method == "fptas" && !options.gap) options.gap = 0.01;
  return options;
}

/// Empty if the run has not proven its solutions to the promised tolerance. `drift` is how far presolve has moved the
/// best one's value.
std::optional<double> proven_tolerance(const Numbers& given, const Run& run, double drift) {
  if (!run.proven()) return std::nullopt;
  if (given.integral || run.best() == infinity) return 0;
  // Each value is rounded once, and so is each remainder.
  const double rounding = drift + rounding_error(2, std::abs(run.best()) + 2 * given.remainders);
  const double promised = given.promised_tolerance(run.best());
  if (rounding > promised / 2) return std::nullopt;
  const double open = run.level() < infinity ? std::max(0.0, run.level() - run.bound()) : 0;
  return std::min(promised, open + std::max(open, rounding));
}

void report(const Problem& problem, const Presolved& presolved, const Run& run, Result& result) {
  const Progress last = run.progress();
  for (const Solution& found : run.state().solutions) {
    const Solution solution = presolved.undo(found);
    const Verdict verdict = check(problem, presolved.original().instance, solution);
    if (!verdict.objective) throw std::logic_error("the solution failed its final check: " + verdict.fault);
    result.solutions.push_back({*verdict.objective, solution.x, solution.y});
  }
  // Presolve may have changed the last digits.
  const auto before = [sign = sign_of(problem)](const Ranked& a, const Ranked& b) {
    return sign * a.objective < sign * b.objective;
  };
  std::stable_sort(result.solutions.begin(), result.solutions.end(), before);
  const bool is_solved = !result.solutions.empty();
  if (is_solved) {
    result.objective = result.solutions[0].objective;
    result.x = result.solutions[0].x;
    result.y = result.solutions[0].y;
  }
  if (!run.options().solutions) result.solutions.clear();
  const Numbers& given = presolved.original().instance.numbers();
  const double drift = std::abs(result.objective.value_or(0) - last.objective.value_or(0)) + presolved.error();
  ensure(drift == 0 || !given.integral, "presolve keeps values");
  if (const auto tolerance = proven_tolerance(given, run, drift)) {
    result.status = is_solved ? Status::optimal : Status::infeasible;
    result.bound = result.objective;
    if (is_solved) result.tolerance = tolerance;
  } else {
    result.status = is_solved ? Status::feasible : Status::unknown;
    const double doubt = given.integral ? 0 : drift + rounding_error(4, given.remainders);
    result.bound = sign_of(problem) * add_down(std::min<double>(run.bound(), run.best()), -doubt) + 0.0;
    result.stopped_by = run.stopped_by();
  }
  result.recovered = presolved.findings();
  const auto& broken_rows = presolved.penalties().broken_rows;
  if (const std::string broken = is_solved && broken_rows ? broken_rows({result.x, result.y}) : ""; !broken.empty()) {
    result.warnings.push_back(result.status == Status::optimal
                                  ? "the optimum " + broken + ". If such a row must hold, its penalty is too weak"
                                  : "the solution " + broken);
  }
  result.gap = relative_gap(result.objective, result.bound);
  result.work = run.steps() / steps_per_work_unit;
  result.statistics = run.statistics();
  result.history = run.history();
  result.history.push_back({run.seconds(), result.objective, result.bound, last.found_by});
  result.seconds = result.history.back().seconds;
}

/// Returns nothing, and fills in the result, if a limit ends presolve. A brief presolve is allowed to finish, since it
/// gives a bound; so is one that has to check earlier work.
std::unique_ptr<Presolved> presolve_within_limits(const Problem& problem, const Options& options,
                                                  const std::optional<SavedWork>& saved, Run::Clock::time_point start,
                                                  Result& result) {
  constexpr double grace = 0.05;
  const auto check_limits = [&] {
    result.seconds = std::chrono::duration<double>(Run::Clock::now() - start).count();
    if (result.seconds < grace || options.start || saved) return;
    if (options.time_limit && result.seconds >= *options.time_limit) result.stopped_by = Limit::time_limit;
    if (options.interrupt && *options.interrupt) result.stopped_by = Limit::interrupt;
    if (result.stopped_by) throw Stopped{};
  };
  try {
    const Settings settings = Settings::of(options);
    const auto rules = !takes_rewrites(options.method) || settings.rewrites == 0 ? Presolved::Rules::restating
                       : settings.penalties == 0                                 ? Presolved::Rules::all_but_penalties
                                                                                 : Presolved::Rules::all;
    const auto presolve = [&](Presolved::Rules with) {
      return std::make_unique<Presolved>(problem, with, Meter(check_limits), options.solutions.value_or(1),
                                         options.identity);
    };
    auto presolved = presolve(rules);
    if (!saved || !may_need_older_rules(*saved, *presolved, options)) return presolved;
    auto older = presolve(Presolved::Rules::of_revision_2);
    return may_need_older_rules(*saved, *older, options) ? std::move(presolved) : std::move(older);
  } catch (const Stopped&) {
    return nullptr;
  }
}

}  // namespace

Result solve_resumable(const Problem& problem, const Options& options, const Resumption& resumption) {
  const auto start = Run::Clock::now();
  const Options settings = completed(options);
  Result result{.method = settings.method, .reason = "the run ended before a method was chosen"};
  const auto ready = presolve_within_limits(problem, settings, resumption.from, start, result);
  if (!ready) return result;
  const Presolved& presolved = *ready;
  Run run(presolved.instance(), settings, sign_of(problem), start, resumption.shares);
  run.identify_by([&](const Solution& found) {
    const Solution solution = presolved.undo(found);
    return settings.identity ? settings.identity(solution) : solution;
  });
  if (const auto& witness = resumption.witness)
    run.watch({presolved.apply_to_witness(witness->optimum), witness->patience});
  const auto begin_with = [&](const char* origin, const std::optional<Solution>& solution) {
    if (!solution) return;
    const Verdict verdict = check(problem, presolved.original().instance, *solution);
    if (!verdict.objective) throw InputError(fmt::format("{}: {}", origin, verdict.fault));
    if (&solution == &settings.start) result.start_objective = verdict.objective;
    Run::credit(origin);
    const auto [x, y] = presolved.apply({sorted(solution->x), sorted(problem.y ? solution->y : solution->x)});
    run.offer(presolved.instance(), x, y);
  };
  begin_with("start", settings.start);
  if (resumption.from) {
    begin_with("checkpoint", resumption.from->incumbent);
    for (const Solution& other : resumption.from->others) begin_with("checkpoint", other);
  }
  Solver solver(presolved, run, resumption);
  try {
    if (!resumption.from) start_from_guess(presolved, run);
    solver.solve(result);
  } catch (const Stopped&) {
    // The run knows why.
  } catch (const std::bad_alloc&) {
    run.stop(Limit::memory_limit);
  }
  if (resumption.save) solver.save();
  solver.name_leader(result);
  report(problem, presolved, run, result);
  if (result.status == Status::infeasible && settings.find_conflict && !resumption.share_only) {
    result.conflict = find_conflict(problem, settings, result);
    result.seconds = run.seconds();
  }
  return result;
}

Result solve(const Problem& problem, const Options& options) { return solve_resumable(problem, options, {}); }

std::string to_string(Status status) {
  return std::array{"optimal", "feasible", "infeasible", "unknown"}[static_cast<int>(status)];
}

std::string to_string(Limit limit) {
  return std::array{"time_limit", "work_limit", "gap", "memory_limit", "interrupt"}[static_cast<int>(limit)];
}

}  // namespace copic
