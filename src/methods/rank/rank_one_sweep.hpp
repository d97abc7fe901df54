#pragma once

#include "analysis/low_rank.hpp"
#include "core/run.hpp"

namespace copic {

/// Theorem 4 for rank 1 and two free sides, in O(n log n). As μ rises, the best x changes one element at a time and its
/// λ falls; so the best answer to λ changes one element at a time too.
void sweep_rank_one(const Instance& instance, const LowRank& model, Run& run, Meter& meter);

}  // namespace copic
