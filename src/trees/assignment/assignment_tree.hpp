// Branch and bound for quadratic assignment, with the level-1 RLT bound of Adams and Johnson.
//
// Plain dual ascent stalls well below that bound, so the ascent is smoothed: minima give way to soft minima at a
// temperature that follows the gap. A node gets more rounds only while they look likely to close it. Branching fills
// the row or column whose children look cheapest, and takes one child of each symmetric class.
#pragma once

#include <memory>

#include "core/run.hpp"
#include "trees/tree.hpp"

namespace copic {

/// Whether the instance is a tied square assignment whose n⁴ pair costs are few enough to keep.
bool fits_assignment_tree(const Instance& instance);
std::unique_ptr<Tree> make_assignment_tree(const Instance& instance, Run& run, Meter& meter);

}  // namespace copic
