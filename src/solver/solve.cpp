#include "copic/solve.hpp"

#include <fmt/core.h>

#include <array>
#include <stdexcept>

#include "copic/error.hpp"
#include "core/size_limits.hpp"
#include "trees/elements/element_tree.hpp"
#include "solver/check.hpp"
#include "solver/method_table.hpp"
#include "solver/portfolio.hpp"
#include "presolve/prepare.hpp"
#include "solver/resumable.hpp"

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
  if (options.method == "local-search" && !options.time_limit && !options.work_limit)
    options.work_limit = default_search_work;
  if (options.method == "fptas" && !options.gap) options.gap = 0.01;
  return options;
}

/// The cheapest x on its own with y's answer to it, and the bound that takes the interaction at its lowest.
void first_solution(const Instance& instance, Run& run, Meter& meter) {
  const auto x_oracle = instance.x().system->oracle(meter);
  const Answer& x = x_oracle->minimize(instance.x().cost, instance.x().fix);
  const double pairs = 1.0 * instance.x().system->largest_member() * instance.y().system->largest_member();
  double bound = instance.offset() + x.bound - std::min(instance.q_mass().negative, -pairs * instance.q_mass().lowest);
  bound += instance.q_mass().least * instance.x().system->cardinality().value_or(0) *
           instance.y().system->cardinality().value_or(0);
  if (instance.tied()) {
    if (x.found) run.offer(instance, x.member, x.member);
  } else {
    const auto y_oracle = instance.y().system->oracle(meter);
    std::vector<double> cost;
    instance.response_costs(x.member, cost, meter);
    const Answer& y = y_oracle->minimize(cost, instance.y().fix);
    if (x.found && y.found) run.offer(instance, x.member, y.member);
    bound += y_oracle->minimize(instance.y().cost, instance.y().fix).bound;
  }
  run.raise_bound(instance.numbers().safe(bound));
}

class Solver {
 public:
  Solver(const Prepared& prepared, Run& run, const Resumption& resumption)
      : prepared_(prepared),
        instance_(prepared.instance),
        run_(run),
        resumption_(resumption),
        meter_(run),
        structure_(instance_, meter_, run.options().method == "linear") {
    // Half of the interval is between saves, and the rest allows for a slice that is under way.
    settings_.longest_slice =
        static_cast<std::int64_t>(std::clamp<double>(resumption.interval * 1e9 / 8, Slice::shortest, Slice::longest));
    settings_.share_only = resumption.share_only;
    settings_.resumable = resumption.from || resumption.save;
    if (resumption.from) restore(*resumption.from);
    if (resumption.save) run.repeat(resumption.interval / 2, [this] { save(); });
  }

  /// Fills in the method and the reason.
  void solve(Result& result) {
    const Choice choice = choose_method(run_.options().method, structure_);
    result.method = choice.name;
    result.reason = choice.plan.reason;
    if (!choice.plan.tree) require_same_tree(open_.tree, "");
    Run::credit(choice.name);
    if (prepared_.contradictory) return run_.raise_bound(infinity);
    const double oracle_steps = instance_.x().system->oracle_steps() + instance_.y().system->oracle_steps();
    if (!choice.plan.run || choice.plan.steps > 20 * oracle_steps) first_solution(instance_, run_, meter_);
    run_.get_under_way();
    meter_.report();
    for (std::size_t k = 0; k < choice.openings.size() && open_.tree.empty(); ++k) {
      const Opening& opening = choice.openings[k];
      try {
        run_briefly(opening.name, opening.plan, opening.steps);
      } catch (const Stopped&) {
        if (run_.closed()) result.method = opening.name, result.reason = opening.plan.reason;
        throw;
      }
    }
    Run::credit(choice.name);
    choice.plan.run ? choice.plan.run(run_, meter_)
                    : run_portfolio(choice.name, choice.plan, open_, structure_, run_, meter_, settings_);
    meter_.report();
    if (!resumption_.share_only) settle_rounding(choice.name);
  }

  /// The open work is read first: whatever has closed the rest of the tree is then known too.
  void save() {
    SavedWork work;
    {
      const std::lock_guard lock(open_.mutex);
      work = {.tree = open_.tree, .open = open_.frontier.snapshot(), .ceiling = open_.ceiling};
    }
    if (run_.options().gap) work.ceiling = std::min(work.ceiling, run_.beyond_target());
    work.bound = run_.bound();
    work.incumbent = run_.incumbent();
    work.work = (resumption_.from ? resumption_.from->work : 0) + run_.steps() / steps_per_work_unit;
    if (run_.closed()) work.open.clear();
    resumption_.save(work);
  }

 private:
  void restore(const SavedWork& saved) {
    run_.raise_bound(saved.bound);
    // Parts that were closed under a wider gap are lost to this run, which has to start over.
    const bool too_coarse =
        instance_.numbers().integral ? saved.ceiling <= run_.target() : saved.ceiling < run_.target();
    if (too_coarse && !resumption_.share_only) return;
    open_.tree = saved.tree;
    open_.ceiling = saved.ceiling;
    open_.frontier.add(saved.open);
  }

  void run_briefly(const char* name, const Plan& plan, double steps) {
    OpenWork open;
    run_portfolio(name, plan, open, structure_, run_, meter_, {.most_steps = steps});
    meter_.report();
  }

  /// With costs of very different sizes, rounding may exceed the tolerance. A tree that branches wherever it does can
  /// still finish the proof, and gets a few seconds to.
  void settle_rounding(const char* name) {
    constexpr double most_steps = 3e9;
    run_briefly(name, {.tree = [&](Run& run, Meter&) { return make_gilmore_lawler_tree(instance_, run); }}, most_steps);
  }

  const Prepared& prepared_;
  const Instance& instance_;
  Run& run_;
  const Resumption& resumption_;
  Meter meter_;
  Structure structure_;
  PortfolioSettings settings_;
  OpenWork open_;
};

void report(const Problem& problem, const Instance& instance, const Run& run, Result& result) {
  const Progress last = run.progress();
  const auto solution = run.incumbent();
  if (solution) {
    const Verdict verdict = check(problem, instance, *solution);
    if (!verdict.objective) throw std::logic_error("the solution failed its final check: " + verdict.fault);
    result.objective = verdict.objective;
    result.x = solution->x;
    result.y = solution->y;
  }
  if (run.closed()) {
    result.status = solution ? Status::optimal : Status::infeasible;
    result.bound = result.objective;
  } else {
    result.status = solution ? Status::feasible : Status::unknown;
    result.bound = last.bound;
    result.stopped_by = run.stopped_by();
  }
  result.gap = relative_gap(result.objective, result.bound);
  result.work = run.steps() / steps_per_work_unit;
  result.history = run.history();
  result.history.push_back({run.seconds(), result.objective, result.bound, last.found_by});
  result.seconds = result.history.back().seconds;
}

/// Returns nothing, and fills in the result, if a limit ends presolve. A brief presolve is allowed to finish, since it
/// gives a bound; so is one that has to check earlier work.
std::optional<Prepared> prepare_within_limits(const Problem& problem, const Options& options, bool has_earlier_work,
                                              Run::Clock::time_point start, Result& result) {
  constexpr double grace = 0.05;
  const auto check_limits = [&] {
    result.seconds = std::chrono::duration<double>(Run::Clock::now() - start).count();
    if (result.seconds < grace || has_earlier_work) return;
    if (options.time_limit && result.seconds >= *options.time_limit) result.stopped_by = Limit::time_limit;
    if (options.interrupt && *options.interrupt) result.stopped_by = Limit::interrupt;
    if (result.stopped_by) throw Stopped{};
  };
  try {
    return prepare(problem, Meter(check_limits));
  } catch (const Stopped&) {
    return std::nullopt;
  }
}

}  // namespace

Result solve_resumable(const Problem& problem, const Options& options, const Resumption& resumption) {
  const auto start = Run::Clock::now();
  const Options settings = completed(options);
  Result result{.method = settings.method, .reason = "the run ended before a method was chosen"};
  const auto ready = prepare_within_limits(problem, settings, settings.start || resumption.from, start, result);
  if (!ready) return result;
  const Prepared& prepared = *ready;
  Run run(prepared.instance, settings, sign_of(problem), start);
  const auto begin_with = [&](const char* origin, const std::optional<Solution>& solution) {
    if (!solution) return;
    const Verdict verdict = check(problem, prepared.instance, *solution);
    if (!verdict.objective) throw InputError(fmt::format("{}: {}", origin, verdict.fault));
    Run::credit(origin);
    run.offer(prepared.instance, solution->x, problem.y ? solution->y : solution->x);
  };
  begin_with("start", settings.start);
  if (resumption.from) begin_with("checkpoint", resumption.from->incumbent);
  Solver solver(prepared, run, resumption);
  try {
    solver.solve(result);
  } catch (const Stopped&) {
    // The run knows why.
  } catch (const std::bad_alloc&) {
    run.stop(Limit::memory_limit);
  }
  if (resumption.save) solver.save();
  report(problem, prepared.instance, run, result);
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
