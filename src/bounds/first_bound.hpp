#pragma once

#include "core/run.hpp"

namespace copic {

/// Offers the cheapest x on its own with y's answer to it, and returns the bound that takes the interaction at its
/// lowest. It costs three oracle calls.
Bound first_solution_and_bound(const Instance& instance, Run& run, Meter& meter);

}  // namespace copic
