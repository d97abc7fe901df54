// A proof in one piece for binary problems on long and narrow graphs. The root looks for an order of elimination, and
// its one child sweeps.
#pragma once

#include "trees/tree_plan.hpp"

namespace copic {

TreePlan plan_sweep(const Instance& view, Structure& structure);

}  // namespace copic
