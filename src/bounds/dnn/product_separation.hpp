// Finds products that a lifted matrix violates. There are four kinds.
//
// | Kind | Product | Source |
// |---|---|---|
// | two sums | (a·x − l)(l + 1 − a·x) = 0, if a row's sum can only be l or l + 1 | Buchheim, Wiegele and Zheng (2010) |
// | row | an inequality times x_j or 1 − x_j | Sherali and Adams (1990) |
// | knapsack | x_j times a cut for the packings of a row that have x_j = 1 | knapsack_cuts.hpp |
// | triangle | (b·x − l)(b·x − l − 1) ≥ 0 on up to three variables, as b·x is whole | Padberg (1989) |
#pragma once

#include "bounds/dnn/product_pool.hpp"

namespace copic {

/// The cuts hold for all solutions of the subproblem. Returns how many are new.
int separate_products(const DnnProblem& problem, const Lines& lifted, int stride, ProductPool& pool, Meter& meter);

}  // namespace copic
