// Branch and cut on the doubly non-negative bound: when a node gets more iterations, new cuts, or children.
#pragma once

#include "bounds/relaxation.hpp"

namespace copic {

/// What the threads share is made here.
RelaxationFactory prepare_dnn_relaxation(const Instance& instance, Run& run, Meter& meter);

}  // namespace copic
