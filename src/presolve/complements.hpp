// For rules that need some free elements to stand for their opposites.
#pragma once

#include "presolve/renumbering.hpp"

namespace copic {

/// For x and y, whether the new element is chosen just when the old one is not; or empty.
using Complements = std::array<std::vector<char>, 2>;

/// As `renumber`, with these elements of free sides complemented first. Empty if Q or the rows cannot follow exactly.
std::optional<Rewrite> renumber_with(const Complements& complements, const Problem& problem, const Instance& instance,
                                     Renumbering plan);

}  // namespace copic
