// Chooses the tree that suits an instance. Estimates are rough: a bound saves some power of the number of members.
#include <cmath>

#include "trees/assignment/assignment_tree.hpp"
#include "trees/dense/dense_search.hpp"
#include "trees/elements/element_tree.hpp"
#include "bounds/spectral_bounds.hpp"
#include "methods/method.hpp"

namespace copic {
namespace {

constexpr double setup_steps = 300'000;
/// Below the cap of enumeration's estimate, so that a hopeless instance still gets a tree with bounds.
constexpr double most_bits = 800;

double nodes(const Instance& instance, double exponent) {
  return std::exp2(std::min(exponent * instance.x().system->log2_members(), most_bits));
}

Plan dense_plan(const Instance& instance) {
  const SetSystem& y = *instance.y().system;
  if (const auto stages = dense_search_stages(instance)) {
    const double listing = dense_listing_steps(instance, *stages);
    const double steps = setup_steps + std::min(listing, listing / nodes(instance, 0.6) * 1000);
    const double cells = 1.0 * instance.x().size() * y.size();
    return {.reason = "Q is dense, so a vectorised search builds one side and drops what falls behind its share",
            .steps = steps,
            .tree = [instance, stages](Run& run,
                                       Meter& meter) { return make_dense_tree(instance, *stages, true, run, meter); },
            .search_first = steps > 1e18 && cells > 1e5 ? 200 * cells : 0};
  }
  const double node_steps = instance.x().size() * y.oracle_steps() * (y.always_exact() ? 1 : 4);
  return {.reason = "Q has no structure that a faster method could use, so Gilmore-Lawler bounds prune the search",
          .steps = setup_steps + nodes(instance, 0.6) * node_steps,
          .tree = [instance](Run& run, Meter& /*meter*/) { return make_gilmore_lawler_tree(instance, run); }};
}

}  // namespace

Plan plan_branch_and_bound(Structure& structure) {
  const Instance& instance = structure.instance();
  if (fits_assignment_tree(instance)) {
    return {.reason = "it is a quadratic assignment problem, for which level-1 RLT gives strong bounds",
            .steps = setup_steps + 1e4 * nodes(instance, 0.4),
            .tree = [instance](Run& run, Meter& meter) { return make_assignment_tree(instance, run, meter); },
            .searches = true,
            .bound_jobs = eigenvalue_bounds(instance)};
  }
  Plan plan = instance.tied() ? dense_plan(instance) : in_either_order(instance, dense_plan);
  if (const auto sparse = structure.sparse()) {
    const SetSystem& x = *instance.x().system;
    const SetSystem& y = *instance.y().system;
    const double products = length(sparse->all());
    const double per_element = products / std::max(1, x.size() + y.size());
    const double bits = std::min({x.log2_members(), y.log2_members(), products});
    // The multipliers leave a gap that grows with the products at each element.
    const double steps =
        2 * setup_steps + 500 * (x.oracle_steps() + y.oracle_steps() + 20 * products) *
                              std::exp2(std::min(most_bits, bits * per_element / (per_element + 20) / 2));
    const bool very_sparse = per_element <= std::max(8.0, 0.01 * std::min(x.size(), y.size()));
    if (steps < plan.steps || (very_sparse && plan.steps > 1e12)) {
      plan = {.reason = "Q is sparse, so multipliers on its products give bounds, and branching settles the conflicts",
              .steps = steps,
              .tree = [instance, sparse](Run& run, Meter& meter) {
                return make_product_tree(instance, *sparse, run, meter);
              }};
    }
  }
  plan.searches = true;
  plan.bound_jobs = instance.x().is_free() ? semidefinite_bounds(instance) : eigenvalue_bounds(instance);
  return plan;
}

}  // namespace copic
