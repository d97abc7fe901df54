#pragma once

#include "copic/solve.hpp"
#include "core/instance.hpp"

namespace copic {

/// As the public `check`, for a problem that is prepared already.
Verdict check(const Problem& problem, const Instance& instance, const Solution& solution);

}  // namespace copic
