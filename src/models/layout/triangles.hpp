// People write a distance once for both directions, and leave the other triangle of the table empty or 0.
#pragma once

#include "copic/io.hpp"
#include "io/text/source.hpp"

namespace copic {

/// Fills in the triangle that was left out, or throws Doubt. Empty cells are NaN.
void complete_triangles(const Source& source, const ReadOptions& options, Table& flows, Table& distances);

}  // namespace copic
