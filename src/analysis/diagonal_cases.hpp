// The conditions of the polynomial cases in Section 4, for an instance whose Q is diagonal.
// Each returns the condition that fails, or nothing.
#pragma once

#include <string>

#include "core/instance.hpp"

namespace copic {

/// Theorem 22.
std::string unmet_by_common_routes(const Instance& instance);
/// Theorem 14, with x uniform and y the path.
std::string unmet_by_uniform_and_path(const Instance& instance);
/// Theorems 16 and 17, and any linear costs with a diagonal of one sign.
std::string unmet_by_matroids(const Instance& instance, Costs diagonal);

/// Whether two path families have the same edges and directedness.
bool same_edges(const Path& a, const Path& b);
bool same_terminals(const Path& a, const Path& b);

}  // namespace copic
