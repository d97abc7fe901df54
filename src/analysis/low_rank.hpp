#pragma once

#include <memory>

#include "analysis/reduction.hpp"

namespace copic {

class Structure;

/// Ranks up to this count as low.
inline constexpr int highest_low_rank = 8;

/// For all members, the objective is at least Σₚ (leftₚ·x)(rightₚ·y) + linear − remainder.
struct LowRank {
  Factors factors;
  LinearPart linear;  ///< With the instance's own costs and offset.
  double remainder = 0;
  /// Whether the remainder is only rounding, so that the model is the objective.
  bool exact = true;
  /// Whether the factors are those of the problem itself.
  bool as_given = false;
  /// Whether a linearizable part has been moved into the linear costs.
  bool shifted = false;
  /// Whether the factors account for most entries. If not, they are those of a few huge ones that dwarf the rest.
  bool explains = true;

  int rank() const { return factors.left.rows(); }
  LowRank swapped() const;
};

/// Takes Q as given, or reduced if that has a lower rank.
std::shared_ptr<const LowRank> find_low_rank(Structure& structure);

}  // namespace copic
