// Exact search on dense Q, with vector kernels. x is built pick by pick, and a prefix is priced at y's cheapest
// response to it alone.
//
// stage_table.hpp writes the objective, scaled and less a constant, as at least Σ f_s(y) over the picks s = 1 … k,
// where f_s is affine in y. Each pick has a share w_s of the whole and a least cost l_s; Σ w_s = 1 and Σ l_s = L.
//
// The cycle lemma. If numbers g_1 … g_k on a circle add up to at most 0, then from some starting point every partial
// sum is at most 0: start just after the place where the partial sums from g_1 on are highest.
//
// Take a solution that costs at most the target T, and g_s = f_s(y) − l_s − w_s·(T − L). These add up to at most 0. So
// from some starting point, every prefix P of its picks has
//
//     min_y′ Σ_P f_s(y′) ≤ Σ_P f_s(y) ≤ Σ_P l_s + (T − L)·Σ_P w_s.
//
// One search for each starting point ("rotation") may therefore drop every prefix whose price is above the right side
// plus the table's margin; any lower bound on the price will do. This is not a bound on the prefix's completions: a
// solution may be dropped in all rotations but one. It prunes far more than such a bound can: 60 rotations of a 60×60
// matrix visit a few hundred million prefixes. A lower target only lowers the right side, so what was dropped for an
// earlier one stays dropped. Without rotations, Σ_P w_s is taken as 1, which is the usual bound by the l_s of the
// remaining picks. A whole x is answered from the instance's own numbers.
//
// The lemma is Dvoretzky and Motzkin's (1947). Lin and Kernighan (1973) prune exchanges by it, as their gain criterion.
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
