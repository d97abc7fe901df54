// Branch and cut for binary quadratic problems. A subproblem ties pairs of signs together, as the same or opposite,
// which merges their nodes. Each is reduced afresh, and then bounded by odd cycles or by vectors, as its weights
// suggest.
#pragma once

#include "trees/tree_plan.hpp"

namespace copic {

/// For tests, which have to reach each bound on graphs that are small enough for brute force.
struct SpinSettings {
  enum class Relaxation : std::uint8_t { by_weights, vectors, cycles, convex };
  Relaxation bound = Relaxation::by_weights;
  bool reduces = true;
  bool solves_small_graphs = true;
  std::int64_t convex_steps = 40'000'000;  ///< For one search, before it leaves parts to later ones.
};

TreePlan plan_spin_tree(const Instance& view, Structure& structure);

/// The instance has a SpinForm.
std::unique_ptr<Tree> make_spin_tree(const Instance& instance, const SpinSettings& settings, Run& run, Meter& meter);

}  // namespace copic
