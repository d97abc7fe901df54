// Estimates of proofs are rough: a bound saves some power of the number of members.
#pragma once

#include <cmath>

#include "core/instance.hpp"

namespace copic {

inline constexpr double tree_setup_steps = 300'000;
/// Below the cap of enumeration's estimate, so that a hopeless instance still gets a tree with bounds.
inline constexpr double most_tree_bits = 800;

/// The number of x's members, to this power.
inline double tree_nodes(const Instance& instance, double exponent) {
  return std::exp2(std::min(exponent * instance.x().system->log2_members(), most_tree_bits));
}

}  // namespace copic
