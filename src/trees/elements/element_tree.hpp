// Branch and bound for any families: a subproblem fixes elements in or out, and a Relaxation bounds it. Once x is
// fixed, the tree calls y's oracle, and branches on y where that is inexact or rounding leaves a doubt.
#pragma once

#include "bounds/relaxation.hpp"
#include "trees/tree_plan.hpp"

namespace copic {

TreePlan plan_element_tree(const Instance& view, const RelaxationPlan& relaxation);

template <RelaxationPlan (*plan)(const Instance&, Structure&)>
TreePlan on_elements(const Instance& view, Structure& structure) {
  return plan_element_tree(view, plan(view, structure));
}

}  // namespace copic
