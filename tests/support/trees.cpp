#include "support/trees.hpp"

#include "bounds/relaxations.hpp"
#include "methods/method_table.hpp"
#include "presolve/prepare.hpp"
#include "solver/frontier.hpp"
#include "solver/resumable.hpp"
#include "support/brute_force.hpp"
#include "trees/driver.hpp"
#include "trees/elements/element_tree.hpp"
#include "trees/tree_table.hpp"

namespace copic::testing {
namespace {

/// Ties are explored for this long, which must be short where all solutions are ties.
std::int64_t patience_for(const Problem& problem) {
  return element_count(problem.x.family) <= 10 ? 300'000 : 20'000'000;
}

Result result_of(const Problem& problem, const Instance& instance, const Run& run, const Tree& tree) {
  const double sign = sign_of(problem);
  Result result{.method = tree.signature()};
  for (const auto& [x, y] : run.state().solutions) result.solutions.push_back({sign * instance.objective(x, y), x, y});
  if (result.solutions.empty()) {
    result.status = run.proven() ? Status::infeasible : Status::feasible;
    return result;
  }
  result.status = run.proven() ? Status::optimal : Status::feasible;
  result.objective = result.solutions[0].objective;
  result.bound = run.progress().bound;
  result.x = result.solutions[0].x;
  result.y = result.solutions[0].y;
  return result;
}

Result explore(const Problem& problem, const TreeMaker& make, int solutions, std::optional<std::int64_t> work_limit,
               const std::function<void(const Instance&, Run&)>& set_up) {
  const Prepared prepared = prepare(problem, {}, solutions);
  if (prepared.contradictory) return {.status = Status::infeasible};
  const Options options;
  Run run(prepared.instance, options, sign_of(problem), Run::Clock::now());
  set_up(prepared.instance, run);
  Meter meter(run);
  const auto tree = make(prepared.instance, run, meter);
  if (!tree) return {};
  Driver driver(tree->engine(meter), run, meter);
  Frontier frontier(2000);
  frontier.add({Subproblem{}});
  Bound ceiling = Bound::infeasible();
  for (std::int64_t steps = 1; const auto ticket = frontier.take(run.target());
       steps = std::min<std::int64_t>(steps + steps / 2 + 20, 1 << 20)) {
    if (work_limit && meter.steps() > *work_limit * steps_per_work_unit) return {.stopped_by = Limit::work_limit};
    Slice slice(meter, steps);
    driver.explore(**ticket, slice);
    ceiling = std::min(ceiling, slice.ceiling);
    frontier.add(std::move(slice.deferred));
    frontier.finish(*ticket);
  }
  if (const Witness* watching = run.witness()) watching->require_arrival();
  run.raise_bound(std::min(ceiling, run.beyond_target()), "the finished tree");
  return result_of(problem, prepared.instance, run, *tree);
}

}  // namespace

TreeMaker tree_named(const std::string& name) {
  return [name](const Instance& instance, Run& run, Meter& meter) -> std::unique_ptr<Tree> {
    Structure structure(instance, meter);
    if (name == "listing") return on_elements<plan_listing>(instance, structure).make(run, meter);
    for (const TreeEntry& entry : tree_table()) {
      if (entry.name != name) continue;
      const TreePlan plan = plans_of(entry, structure).front();
      return plan.make ? plan.make(run, meter) : nullptr;
    }
    return choose_method(name, structure).plan.tree(run, meter);
  };
}

Result explore_tree(const Problem& problem, const TreeMaker& make, const std::optional<Solution>& witness,
                    std::optional<std::int64_t> work_limit, int solutions) {
  return explore(problem, make, solutions, work_limit, [&](const Instance& /*instance*/, Run& run) {
    if (witness) run.watch({*witness, work_limit ? *work_limit * steps_per_work_unit : patience_for(problem)});
  });
}

Result solve_from(const Problem& problem, const TreeMaker& make, const std::vector<Solution>& starts, double last_value,
                  int solutions) {
  return explore(problem, make, solutions, {}, [&](const Instance& instance, Run& run) {
    for (const auto& [x, y] : starts) run.offer(instance, x, y);
    // With several solutions, the run's bound is on those that it lacks, and the best is among them.
    if (solutions == 1) run.raise_bound(instance.numbers().safe_sum(sign_of(problem) * last_value, 100), "the test");
  });
}

Result solve_from_second_best(const Problem& problem, const TreeMaker& make, int solutions) {
  const std::vector<Ranked> all = all_solutions(problem);
  if (length(all) < solutions) return explore_tree(problem, make, std::nullopt, {}, solutions);
  const double last_value = all[solutions - 1].objective;
  std::vector<Solution> starts;
  for (const auto& [objective, x, y] : all) {
    if (sign_of(problem) * (objective - last_value) > 1e-7 && length(starts) < solutions) starts.push_back({x, y});
  }
  return solve_from(problem, make, starts, last_value, solutions);
}

Result solve_by_tree(const Problem& problem, const TreeMaker& make, int solutions) {
  Result result = explore_tree(problem, make, std::nullopt, {}, solutions);
  if (length(result.solutions) == solutions)
    explore_tree(problem, make, Solution{result.solutions.back().x, result.solutions.back().y}, {}, solutions);
  return result;
}

Result solve_with_witness(const Problem& problem, const Options& options, const Solution& witness) {
  return solve_resumable(problem, options, {.witness = WitnessSettings{witness, patience_for(problem)}});
}

}  // namespace copic::testing
