// Simulated annealing over the families' random moves, on both sides at once, for a sparse Q. It is for paths, cuts,
// covers and matchings, whose oracles are inexact or slow under signed costs.
#pragma once

#include "search/search.hpp"

namespace copic {

/// Empty if it does not apply. It knows nothing of rows.
WalkerFactory annealing(Structure& structure, Meter& meter);

}  // namespace copic
