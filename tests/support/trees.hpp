#pragma once

#include <functional>
#include <memory>

#include "core/run.hpp"
#include "trees/tree.hpp"

namespace copic::testing {

using TreeMaker = std::function<std::unique_ptr<Tree>(const Instance&, Run&, Meter&)>;

/// Solves by one tree alone, with no heuristic to hide a solution that it misses. Slices are short, so that deferring
/// and resuming are tested too, and every bound on the way is checked against the final value.
/// The result is `unknown` if the maker returns no tree.
Result solve_by_tree(const Problem& problem, const TreeMaker& make);

}  // namespace copic::testing
