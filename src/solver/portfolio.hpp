#pragma once

#include "methods/method.hpp"
#include "solver/proof.hpp"

namespace copic {

/// Runs a plan's trees, its bounds and local search side by side, on all threads, until the proof is finished, the
/// steps or the time slice are used up, or the run ends by Stopped. solver/schedule.hpp says whose turn it is.
void run_portfolio(const char* method, const Plan& plan, OpenWork& open, Structure& structure, Run& run, Meter& meter,
                   const PortfolioSettings& settings);

}  // namespace copic
