#pragma once

#include "core/set_system.hpp"

namespace copic {

/// The tight hull of any family, by at most two exact oracle calls for each element and O(n³) rational arithmetic.
/// Falls back on all of space where the numbers grow too large for exact costs.
Hull hull_by_oracle(const SetSystem& system, Meter& meter);

}  // namespace copic
