// What a layout must keep: pins and bars, capacities, distances between items, and a limit on moves.
#pragma once

#include "copic/models.hpp"

namespace copic {

/// For a problem over the cells of `shape`. Each constraint is named after its flag. Throws InputError.
void add_layout_rules(const models::Layout& given, const Assignment& shape, Problem& problem);

}  // namespace copic
