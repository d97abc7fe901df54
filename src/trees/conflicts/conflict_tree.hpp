// Branch and bound on a tied independent set, on bit sets and with colouring bounds.
#pragma once

#include "trees/tree_plan.hpp"

namespace copic {

TreePlan plan_conflict_tree(const Instance& view, Structure& structure);

}  // namespace copic
