#include "methods/method.hpp"
#include "trees/tree_table.hpp"

namespace copic {

Plan plan_branch_and_bound(Structure& structure) {
  auto [engine, tree, others, comparison] = choose_tree(structure);
  const bool has_bounds = !tree.replaces_bounds && structure.settings().whole_bounds != 0;
  return {.reason = std::move(tree.reason),
          .steps = tree.steps,
          .tree = std::move(tree.make),
          .searches = true,
          .search_first = tree.search_first,
          .bound_jobs = has_bounds ? bound_jobs(structure.instance()) : std::vector<BoundJob>(),
          .bound_task = has_bounds ? doubly_nonnegative_task(structure.instance()) : BoundTask(),
          .detail = std::move(comparison),
          .engine = std::move(engine),
          .others = std::move(others)};
}

}  // namespace copic
