#pragma once

#include "methods/diagonal/partition_flow.hpp"

namespace copic {

/// A guess at the relaxation's optimum, by coordinate ascent on the blocks' prices in floats. Nothing is proven by it.
struct GuessedStates {
  States states;
  /// For each element, its place among the closest calls of its blocks: 0 is the most doubtful.
  std::vector<int> doubt_rank;
};

GuessedStates guess_states(const WideCosts& costs, Partitions partitions, Meter& meter);

}  // namespace copic
