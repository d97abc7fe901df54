// The bound that takes the linear costs and the interaction apart, and each at its lowest:
//
//     offset + min c·x + min d·y + (a floor of xᵀQy).
//
// It needs no multipliers. The oracles bound the two minima. The floor is the best of: the sum of Q's negative entries;
// its lowest entry, for each of the most pairs that a solution has; if all are positive, the least, for each of the
// fewest pairs; and −|A|·|B| if Q pairs off the entries of A with those of B. All sums round down.
#pragma once

#include "core/run.hpp"

namespace copic {

/// Offers the cheapest x on its own with y's answer to it, and returns the bound that takes the interaction at its
/// lowest. It costs three oracle calls. If those give no solution, it tries the empty set.
Bound first_solution_and_bound(const Instance& instance, Run& run, Meter& meter);

/// Raises the run's bound to that of termwise_bound.hpp, if that costs little beside a method of so many steps.
void raise_to_termwise_bound(const Instance& instance, double method_steps, Run& run, Meter& meter);

}  // namespace copic
