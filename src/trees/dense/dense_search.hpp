// Exact search on dense Q, with vector kernels. x is built pick by pick, and a prefix is priced at y's cheapest
// response to it alone.
//
// For an optimal pair, the picks' costs against y add up to the optimum. Stand the picks in a circle: by the cycle
// lemma there is a starting point from which every prefix costs at most its share of the optimum. So one search for
// each starting point ("rotation") may drop every prefix that is behind its share of the target. That prunes far more
// than a bound on the remaining picks can: 60 rotations of a 60×60 matrix visit a few hundred million prefixes.
#pragma once

#include <memory>

#include "core/run.hpp"
#include "trees/dense/stages.hpp"
#include "trees/tree_plan.hpp"

namespace copic {

TreePlan plan_dense_tree(const Instance& view, Structure& structure);

/// x's stages, if the dense search can take the instance with x as the side that it builds.
std::optional<Stages> dense_search_stages(const Instance& instance);

/// An estimate of the steps to price every x.
double dense_listing_steps(const Instance& instance, const Stages& stages);

/// Without `rotations`, the search lists the members of x once each.
std::unique_ptr<Tree> make_dense_tree(const Instance& instance, const Stages& stages, bool rotations, Run& run,
                                      Meter& meter);

}  // namespace copic
