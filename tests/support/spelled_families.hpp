// Orderings and conflict graphs as people spell them with rows.
#pragma once

#include "support/draw.hpp"

namespace copic::testing {

/// Adds the 3-cycle rows on some of a free side's elements, which come in any order and may mean either order of their
/// pair. There are items · (items − 1) / 2 of them.
void add_ordering_rows(Draw& draw, Problem& problem, int side, int items, const Member& elements);
/// One or two orderings of three or four items, on one side or two, and perhaps a free element.
Problem spelled_orderings(Draw& draw);
/// At-most-one rows, or rows that cover edges, on a tied free side.
Problem spelled_conflicts(Draw& draw);
/// Drops a row, or changes one of its numbers.
void spoil_a_row(Draw& draw, Problem& problem);

}  // namespace copic::testing
