// A method answers "do I apply, and at what cost?" with a Plan, and the plan knows how to run.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "analysis/structure.hpp"
#include "core/instance.hpp"
#include "core/run.hpp"
#include "trees/tree.hpp"

namespace copic {

/// A bound that is computed in one go.
struct BoundJob {
  double steps;
  std::function<double(Meter&)> compute;
};

struct Plan {
  /// Why the method suits the instance; or, if it does not apply, the condition that fails.
  std::string reason{};
  /// An estimate of the whole run.
  double steps = infinity;
  /// A method either runs straight through, and calls Run::conclude if it has a proof, …
  std::function<void(Run&, Meter&)> run{};
  /// … or is a tree, which the portfolio explores on all threads, …
  std::function<std::unique_ptr<Tree>(Run&, Meter&)> tree{};
  /// … or local search, or a tree with local search beside it.
  bool searches = false;
  /// Steps of search that come before a tree that is dear to set up and unlikely to finish.
  double search_first = 0;
  /// Each is done once the run has grown long beside it; the cheapest comes first.
  std::vector<BoundJob> bound_jobs{};

  bool applies() const { return run || tree || searches; }
};

inline Plan refusal(std::string condition) { return {.reason = std::move(condition)}; }

inline Plan tied_refusal() { return refusal("the sides are tied, and it needs two independent ones"); }

/// The cheaper of a method's plans for (x, y) and for (y, x). Tied sides are refused.
Plan in_either_order(const Instance& instance, const std::function<Plan(const Instance&)>& plan);

/// For a Q that is low rank plus a small remainder: a tree that bounds the instance by its low-rank part.
Plan plan_low_rank_part(Structure& structure);

// Each is defined in the file of its name, and listed in solver/method_table.cpp.
Plan plan_diagonal_free(Structure& structure);
Plan plan_diagonal_paths(Structure& structure);
Plan plan_diagonal_uniform_path(Structure& structure);
Plan plan_diagonal_partition(Structure& structure);
Plan plan_diagonal_matroid(Structure& structure);
Plan plan_band(Structure& structure);
Plan plan_min_cut(Structure& structure);
Plan plan_linear(Structure& structure);
Plan plan_rank_free(Structure& structure);
Plan plan_rank_parametric(Structure& structure);
Plan plan_fptas(Structure& structure);
Plan plan_enumerate(Structure& structure);
Plan plan_branch_and_bound(Structure& structure);
Plan plan_local_search(Structure& structure);

}  // namespace copic
