#pragma once

#include "methods/diagonal/diagonal.hpp"

namespace copic {

using Partitions = std::array<const Partition*, 2>;

/// The optimum of the linear relaxation, which is the mean of two sets of states.
struct RelaxedPartitions {
  std::array<States, 2> halves;
  /// For each side, the dual price of an element of each block, and that of the total count.
  std::array<std::vector<Wide>, 2> block_price{};
  std::array<Wide, 2> total_price{};

  /// An element's cost in a state, less the prices of its blocks.
  Wide reduced(const WideCosts& costs, Partitions partitions, int e, int state) const;
};

/// By a cheapest circulation. With a diagonal of one sign, that is the problem itself, and the halves are one and the
/// same. With mixed signs, the network holds each block twice, as a source and as a sink. Only the elements that
/// are in doubt after a guess go into it, and more of them until its prices confirm the guess for all the others.
RelaxedPartitions relax_partitions(const WideCosts& costs, Partitions partitions, Meter& meter);

/// Theorem 12: the cheapest states that differ from `states` only in the `core` elements, if there are any.
std::optional<States> match_core(const WideCosts& costs, Partitions partitions, States states, Elements core,
                                 Meter& meter);

}  // namespace copic
