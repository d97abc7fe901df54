#pragma once

#include "core/run.hpp"
#include "presolve/presolved.hpp"

namespace copic {

/// Where penalties are not proven strong enough, the problem with their rows still gives good solutions, and a bound
/// on all that keep the rows. Those that break one pay its penalty, on top of a bound on the rest of the objective.
/// This takes a part of the run's limits.
void start_from_guess(const Presolved& presolved, Run& run);

}  // namespace copic
