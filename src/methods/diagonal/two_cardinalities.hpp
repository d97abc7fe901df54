#pragma once

#include "methods/diagonal/diagonal.hpp"

namespace copic {

/// The cheapest states with the given numbers of elements in x and in y, in O(n log n).
///
/// From states that are optimal for their counts, optimal ones for one more element differ in at most three elements:
/// any longer list of changes holds a part that keeps both counts, and that part cannot gain.
States cheapest_with_counts(const WideCosts& costs, std::array<int, 2> counts, Meter& meter);

}  // namespace copic
