// A few huge numbers, such as a user's penalties, must not set the scale on which all the others are seen.
#pragma once

#include <vector>

#include "core/coupling.hpp"

namespace copic {

/// The median size of the values that are finite and not 0; or 0 if there are none.
double typical_size(std::vector<double> values);

/// That of Q's entries, from a sample that depends on Q alone.
double typical_entry(const Coupling& q);

}  // namespace copic
