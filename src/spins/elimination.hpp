// Parts of small treewidth are solved outright, by bucket elimination. The node of least degree gives way to a table
// with the least cost of its edges and its tables, for all signs of its neighbours, which become neighbours of each
// other. That keeps the minimum, and going back through the tables gives signs that reach it. Only those signs are
// returned; reduced_graph.cpp counts what rounding may have cost them.
//
// Bertelè and Brioschi, "Nonserial Dynamic Programming" (1972); Dechter, "Bucket elimination" (1999).
#pragma once

#include "spins/spin_graph.hpp"

namespace copic {

/// With the sign of `hub` held, the other nodes fall into parts. For each part whose tables take at most about so many
/// steps, the best signs relative to the hub; 0 for the other nodes.
Signs solve_thin_parts(const SpinGraph& graph, const Incidence& incidence, int hub, double most_steps, Meter& meter);

}  // namespace copic
