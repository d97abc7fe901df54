// Facts about Q that only `analyze` needs. Each is empty where it would take more than some seconds.
#pragma once

#include <optional>

#include "analysis/structure.hpp"

namespace copic {

/// Exact for integers; for other numbers, up to rounding.
std::optional<int> rank_of(Structure& structure);
std::optional<int> effective_rank_of(Structure& structure);
/// The largest |i − j| of a non-zero entry.
std::optional<int> bandwidth_of(Structure& structure);

}  // namespace copic
