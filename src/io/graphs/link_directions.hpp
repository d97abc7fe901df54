// Attributes that say which way a link may be used: a cost for the way back, as in pgRouting; a column such as
// "oneway", as in OpenStreetMap; or one that closes it.
#pragma once

#include <string_view>
#include <vector>

#include "io/graphs/network.hpp"

namespace copic {

/// Whether an attribute of this name may do so.
bool heads_directions(std::string_view heading);

/// Drops closed links. If routes are `guided` by directions, and the two ways of some link differ, the network becomes
/// directed, with an arc for each open way. Returns the first arc of each link that became two; the other follows it.
/// Throws Doubt where the file leaves it open.
std::vector<int> follow_directions(const Source& source, const ReadOptions& options, bool guided, Network& network);

}  // namespace copic
