// The instance file of docs/format.md.
#pragma once

#include "copic/problem.hpp"
#include "io/text/source.hpp"

namespace copic {

/// Version 2 adds constraints and products, and 3 independent sets, orderings and remainders. A file is written in the
/// lowest version that holds it.
inline constexpr int instance_version = 3;

/// The result is valid.
Problem read_instance(const Source& source);

}  // namespace copic
