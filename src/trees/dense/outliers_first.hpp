// A huge gain in Q puts every prefix that has it far ahead of its share, and then the dense search prunes nothing. So
// the few elements of x with such gains are decided first, and each case gets a dense search of its own, in which
// those gains are linear costs of y.
#pragma once

#include "trees/dense/stages.hpp"
#include "trees/tree_plan.hpp"

namespace copic {

/// Null unless Q has such gains in a few rows.
std::unique_ptr<Tree> make_outliers_first_tree(const Instance& instance, const Stages& stages, Run& run, Meter& meter);

}  // namespace copic
