#include "support/trees.hpp"

#include <gtest/gtest.h>

#include "solver/frontier.hpp"
#include "presolve/prepare.hpp"

namespace copic::testing {

Result solve_by_tree(const Problem& problem, const TreeMaker& make) {
  const Prepared prepared = prepare(problem);
  if (prepared.contradictory) return {.status = Status::infeasible};
  const Options options;
  Run run(prepared.instance, options, sign_of(problem), Run::Clock::now());
  Meter meter;
  const auto tree = make(prepared.instance, run, meter);
  if (!tree) return {};
  const auto explorer = tree->explorer(meter);
  Frontier frontier(2000);
  frontier.add({Subproblem{}});
  double highest_bound = -infinity;
  for (std::int64_t steps = 1; const auto ticket = frontier.take(run.cutoff());
       steps = std::min<std::int64_t>(steps + steps / 2 + 20, 1 << 20)) {
    highest_bound = std::max(highest_bound, std::min(frontier.lowest_bound(), run.best()));
    Slice slice(meter, steps);
    explorer->explore(**ticket, slice);
    frontier.add(std::move(slice.deferred));
    frontier.finish(*ticket);
  }
  const auto solution = run.incumbent();
  if (!solution) return {.status = Status::infeasible};
  EXPECT_LE(highest_bound, run.best() + 1e-9 * std::max(1.0, std::abs(run.best())));
  const double value = sign_of(problem) * run.best();
  return {.status = Status::optimal,
          .objective = value,
          .bound = value,
          .x = solution->x,
          .y = solution->y,
          .method = tree->signature()};
}

}  // namespace copic::testing
