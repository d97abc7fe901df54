// The numbers of a network's links, by the names that users give them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/graphs/network.hpp"

namespace copic {

/// In km, between points of longitude and latitude.
double great_circle(Position a, Position b);

/// The attribute "weight", or the only one with numbers; empty if there is none. Those `taken` serve other purposes.
std::optional<std::string> default_weight(const Source& source, const Network& network,
                                          const std::vector<std::string>& taken);

/// An attribute; or, if there is none of that name, "hops" or "distance". `flag` is named in an error.
std::vector<double> link_weights(const Source& source, const Network& network, std::string_view flag,
                                 const std::string& name);

/// The shared-risk groups of each link, from the source's `text_attribute`.
std::vector<std::vector<std::string>> link_groups(const Source& source, const Network& network);

}  // namespace copic
