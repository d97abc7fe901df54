// Branch and cut. A subproblem fixes columns of a Formulation, and a linear programme with cuts bounds it.
#pragma once

#include "trees/tree_plan.hpp"

namespace copic {

/// Whether a side is a cover or a tour; or a cut, or a path among cycles, to which its costs and `q` can give a
/// negative cost. Bounds that rest on its oracle are then weak. `q` may be null.
bool has_inexact_oracle(const Instance& instance, const SparseCoupling* q);

/// It is `strong` where that is so, and the programme is small enough.
TreePlan plan_cut_tree(const Instance& view, Structure& structure);

}  // namespace copic
