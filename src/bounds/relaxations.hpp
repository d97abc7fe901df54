// The relaxations. Each is defined in the file of its name; `view` is the instance in either order of its sides.
#pragma once

#include "bounds/relaxation.hpp"

namespace copic {

/// No bound at all: lists every x.
RelaxationPlan plan_listing(const Instance& view, Structure& structure);
RelaxationPlan plan_gilmore_lawler(const Instance& view, Structure& structure);
RelaxationPlan plan_doubly_nonnegative(const Instance& view, Structure& structure);
RelaxationPlan plan_local_polytope(const Instance& view, Structure& structure);
RelaxationPlan plan_product_multipliers(const Instance& view, Structure& structure);
RelaxationPlan plan_three_cycles(const Instance& view, Structure& structure);

}  // namespace copic
