#pragma once

#include "methods/method.hpp"
#include "solver/frontier.hpp"

namespace copic {

/// Runs a plan's tree, its bounding task and local search side by side, on all threads, until the tree is finished,
/// the run has taken `most_steps` more steps, or it ends by Stopped. `frontier` holds the tree's open work throughout.
///
/// Threads take turns at each kind of work in proportion to steps, never to time, so one thread repeats exactly.
void run_portfolio(const char* method, const Plan& plan, Frontier& frontier, Structure& structure, Run& run, Meter& meter,
                   double most_steps = infinity);

}  // namespace copic
