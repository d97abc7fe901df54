// Many files list each link once in each direction. Taken for two links, the twins would be "disjoint" from each other.
#pragma once

#include "copic/models.hpp"
#include "io/text/source.hpp"

namespace copic {

/// For links that are to be used without direction: makes one of each pair of twins, if that is what the file means.
/// `is_arc_list` says that nothing in the file speaks for parallel links. Throws Doubt where it is open.
void merge_twins(const Source& source, models::Links& links, bool is_arc_list, bool could_be_directed,
                 std::optional<bool> merge);

/// For a graph that should have no parallel links: drops the repeats of a link with the same weight if `merge` says
/// so, and throws Doubt if there are any and it says nothing.
void merge_repeats(const Source& source, models::Links& links, bool has_direction, std::optional<bool> merge);

}  // namespace copic
