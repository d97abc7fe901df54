// A method answers "do I apply, and at what cost?" with a Plan, and the plan knows how to run. It is asked only about
// instances whose features its line in method_table.cpp lists.
#pragma once

#include <functional>
#include <string>

#include "analysis/structure.hpp"
#include "bounds/bound_table.hpp"
#include "core/run.hpp"
#include "trees/tree_plan.hpp"

namespace copic {

struct Plan {
  /// Why the method suits the instance; or, if it does not apply, the condition that fails.
  std::string reason{};
  /// An estimate of the whole run.
  double steps = infinity;
  /// A method either runs straight through, and raises the run's bound to what it has proven, …
  std::function<void(Run&, Meter&)> run{};
  /// … or is a tree, which the portfolio explores on all threads, …
  TreeFactory tree{};
  /// … or local search, or a tree with local search beside it.
  bool searches = false;
  /// Steps of search that come before a tree that is dear to set up and unlikely to finish.
  double search_first = 0;
  /// Each is done once the run has grown long beside it; the cheapest comes first.
  std::vector<BoundJob> bound_jobs{};
  /// In place of the tree's own.
  BoundTask bound_task{};
  /// What `analyze` adds to the reason.
  std::string detail{};
  std::string engine{};  ///< The tree's name, where the method has several.
  /// Trees that would do too. Saved work goes on in the one that made it.
  std::vector<Contender> others{};

  bool applies() const { return run || tree || searches; }
};

inline Plan refusal(std::string condition) { return {.reason = std::move(condition)}; }

/// The plan of a method that runs straight through and takes any fixings, made to list as many solutions as are wanted.
Plan plan_for_any_count(Plan (*plan)(Structure&), Structure& structure);

template <Plan (*plan)(Structure&)>
Plan ranked(Structure& structure) {
  return plan_for_any_count(plan, structure);
}

/// The cheaper of a method's plans for (x, y) and for (y, x). The sides are not tied.
Plan in_either_order(const Instance& instance, const std::function<Plan(const Instance&)>& plan);

}  // namespace copic
