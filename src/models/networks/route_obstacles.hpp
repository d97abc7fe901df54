// What stands in the way of a single route, found by searching the network.
#pragma once

#include "models/networks/route_network.hpp"

namespace copic {

/// Why one of the routes does not exist even alone; empty if each may.
std::string obstacle_to_one(const RouteNetwork& network, const std::vector<Edge>& ends);

/// Of the first few things in the overlap, those that every route has to use, whatever the caps.
Overlap unavoidable_part(const RouteNetwork& network, const std::vector<Edge>& ends, Overlap overlap);

/// Whether nothing else connects the link's ends, in any direction.
bool is_bridge(const Graph& graph, int link);

}  // namespace copic
