#include "solver/solver.hpp"

#include "bounds/first_bound.hpp"
#include "bounds/relaxations.hpp"
#include "solver/saved_work.hpp"
#include "trees/elements/element_tree.hpp"

namespace copic {
namespace {

/// A method that costs no more than this many oracle calls needs no first solution before it.
constexpr double quick_method_calls = 20;
/// A tree that is expected to end sooner than this is not worth splitting.
constexpr double least_steps_to_split = 1e6;
constexpr double most_settling_steps = 3e9;

}  // namespace

std::optional<Split> split_instead_of(const Plan& plan, Structure& structure) {
  return plan.tree && plan.steps > least_steps_to_split && structure.settings().parts != 0 ? find_split(structure)
                                                                                           : std::nullopt;
}

Solver::Solver(const Presolved& presolved, Run& run, const Resumption& resumption)
    : presolved_(presolved),
      instance_(presolved.instance()),
      run_(run),
      resumption_(resumption),
      meter_(run),
      structure_(instance_, meter_, run.options().method == "linear", run.settings()) {
  // Half of the interval is between saves, and the rest allows for a slice that is under way.
  settings_.longest_slice =
      static_cast<std::int64_t>(std::clamp<double>(resumption.interval * 1e9 / 8, Slice::shortest, Slice::longest));
  settings_.share_only = resumption.share_only;
  settings_.resumable = resumption.from || resumption.save;
  settings_.time_slice = resumption.time_slice;
  if (settings_.resumable) frame_ = frame_of(presolved, run.options());
  if (resumption.from) {
    Meter unlimited;
    restore(usable_part(*resumption.from, presolved, run, unlimited));
  }
  if (resumption.save) run.repeat(resumption.interval / 2, [this] { save(); });
}

void Solver::solve(Result& result) {
  const std::string& method = run_.options().method;
  const Choice choice = choose_method(method, structure_);
  result.method = choice.name;
  result.reason = choice.plan.reason;
  if (!choice.plan.tree) {
    const std::lock_guard lock(open_.mutex);
    open_.hand_to("", method);
  }
  Run::credit(choice.name);
  if (presolved_.original().contradictory) return run_.raise_bound(Bound::infeasible(), "fixings");
  const double oracle_steps = instance_.x().system->oracle_steps() + instance_.y().system->oracle_steps();
  if (!choice.plan.run || choice.plan.steps > quick_method_calls * oracle_steps)
    run_.raise_bound(first_solution_and_bound(instance_, run_, meter_), "first bound");
  raise_to_termwise_bound(instance_, choice.plan.run ? choice.plan.steps : infinity, run_, meter_);
  run_.get_under_way();
  meter_.report();
  const bool may_split = method == "auto" && open_.leader->signature.empty();
  if (auto split = may_split ? split_instead_of(choice.plan, structure_) : std::nullopt) {
    result.reason = split_reason;
    solve_parts(std::move(*split));
  } else if (choice.plan.run) {
    run_straight_through(choice, result);
  } else {
    run_portfolio(choice.name, choice.plan, open_, structure_, run_, meter_, settings_);
  }
  meter_.report();
  if (!resumption_.share_only && open_.leader->frontier.empty() && !run_.is_proven_to_rounding())
    settle_rounding(choice.name);
}

void Solver::name_leader(Result& result) const {
  if (!open_.leading_challenger || !open_.leading_challenger->method) return;
  result.method = open_.leading_challenger->method;
  result.reason = open_.leading_challenger->reason;
}

/// The open work is read first: whatever has closed the rest of the tree is then known to the run too.
void Solver::save() {
  SavedWork work;
  {
    const std::lock_guard lock(open_.mutex);
    const OpenTree& leader = *open_.leader;
    work = {.tree = leader.signature,
            .open = leader.frontier.snapshot(),
            .ceiling = leader.ceiling,
            .revision = open_.revision};
    work.parts = parts_ ? parts_->saved() : saved_parts_;
    work.prices = leader.tree ? leader.tree->prices() : run_.saved_prices();
    if (leader.tree) leader.tree->prepare_to_save(work.open);
  }
  const Run::State state = run_.state();
  work.frame = frame_;
  if (state.has_lowered_target) work.ceiling = std::min(work.ceiling, state.beyond_target);
  work.bound = state.bound;
  work.wanted = instance_.solutions();
  for (const Solution& solution : state.solutions)
    (work.incumbent ? work.others.emplace_back() : work.incumbent.emplace()) = presolved_.undo(solution);
  work.work = (resumption_.from ? resumption_.from->work : 0) + run_.steps() / steps_per_work_unit;
  if (state.closed) {
    work.open.clear();
    work.parts.clear();
  }
  resumption_.save(work);
}

void Solver::restore(SavedWork saved) {
  saved_parts_ = std::move(saved.parts);
  if (!saved.tree.empty()) open_.revision = saved.revision;
  if (!resumption_.share_only) {
    run_.raise_bound(saved.bound, "the saved bound");
    Bound lowest = std::min(saved.ceiling, run_.beyond_target());
    for (const Subproblem& subproblem : saved.open) lowest = std::min(lowest, subproblem.bound);
    if (!saved.tree.empty()) run_.raise_bound(lowest, "the saved subproblems");
  }
  const auto is_below = [&](double target) {
    return instance_.numbers().integral ? saved.ceiling <= target : saved.ceiling < target;
  };
  if (is_below(run_.cutoff()) && !is_below(run_.coarse_cutoff())) run_.turn_coarse();
  // Parts that were closed under a wider gap are lost to this run, which has to start over.
  if (is_below(run_.target()) && !resumption_.share_only) return;
  if (!saved.tree.empty()) run_.set_earlier_steps(static_cast<double>(saved.work) * steps_per_work_unit);
  open_.leader->signature = saved.tree;
  open_.leader->ceiling = saved.ceiling;
  open_.leader->frontier.allow(std::numeric_limits<std::size_t>::max());
  open_.leader->frontier.add(std::move(saved.open));
  run_.restore_prices(std::move(saved.prices));
}

void Solver::run_straight_through(const Choice& choice, Result& result) {
  if (choice.opening_steps > 0) {
    const Choice opening = choose_method("branch-and-bound", structure_);
    try {
      run_briefly(opening.name, opening.plan, choice.opening_steps);
    } catch (const Stopped&) {
      if (!run_.closed()) throw;
      result.method = opening.name;
      result.reason = opening.plan.reason;
      throw;
    }
  }
  Run::credit(choice.name);
  choice.plan.run(run_, meter_);
}

void Solver::run_briefly(const char* name, const Plan& plan, double steps) {
  OpenWork open;
  run_portfolio(name, plan, open, structure_, run_, meter_, {.most_steps = steps});
  meter_.report();
}

void Solver::solve_parts(Split split) {
  {
    const std::lock_guard lock(open_.mutex);
    parts_.emplace(instance_, std::move(split), std::move(saved_parts_), resumption_.interval, run_);
  }
  parts_->solve();
}

/// With costs of very different sizes, a method's rounding, or its model of Q, may hide real differences. A tree that
/// branches wherever it does can still finish the proof, and gets a few seconds to.
void Solver::settle_rounding(const char* name) {
  run_briefly(name, {.tree = on_elements<plan_gilmore_lawler>(instance_, structure_).make}, most_settling_steps);
}

}  // namespace copic
