#pragma once

#include <functional>
#include <memory>
#include <string>

#include "trees/tree_plan.hpp"

namespace copic::testing {

using TreeMaker = std::function<std::unique_ptr<Tree>(const Instance&, Run&, Meter&)>;

/// The tree of this name in the table, or "listing", or else that of the method of this name.
TreeMaker tree_named(const std::string& name);

/// Solves by one tree alone, with no heuristic to hide a solution that it misses. Slices are short, so that deferring
/// and resuming are tested too. Then the tree runs again with the last of its solutions as the witness.
/// The result is `unknown` if the maker returns no tree.
Result solve_by_tree(const Problem& problem, const TreeMaker& make, int solutions = 1);

/// One such run, with the witness if there is one, for at most so much work.
Result explore_tree(const Problem& problem, const TreeMaker& make, const std::optional<Solution>& witness,
                    std::optional<std::int64_t> work_limit = {}, int solutions = 1);

/// Solves by one tree alone, from the best solutions that are worse than the last one wanted, and with that one's value
/// as the run's bound. Every cut is then as tight as a valid one can be. The problem is small enough for brute force.
Result solve_from_second_best(const Problem& problem, const TreeMaker& make, int solutions = 1);

/// The same with the solutions to start from, and the value of the last one wanted.
Result solve_from(const Problem& problem, const TreeMaker& make, const std::vector<Solution>& starts, double last_value,
                  int solutions = 1);

/// As `solve`, but throws LostOptimum at the first step that loses the witness.
Result solve_with_witness(const Problem& problem, const Options& options, const Solution& witness);

}  // namespace copic::testing
