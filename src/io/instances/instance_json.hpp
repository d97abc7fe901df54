// The instance file of docs/format.md.
#pragma once

#include "copic/problem.hpp"
#include "io/text/source.hpp"

namespace copic {

inline constexpr int instance_version = 1;

/// The result is valid.
Problem read_instance(const Source& source);

}  // namespace copic
