// What a layout must keep: pins and bars, capacities, distances between items, and a limit on moves.
#pragma once

#include "copic/models.hpp"

namespace copic {

/// For a problem over the cells of `shape`. Each constraint is named after its flag. Throws InputError.
void add_layout_rules(const models::Layout& given, const Assignment& shape, Problem& problem);

/// The names of those that a layout does not keep, if it is not feasible.
std::string broken_rules(const Problem& problem, const Solution& layout);

}  // namespace copic
