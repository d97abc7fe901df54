// A mixed-integer linear programme, on its way to an LP or MPS file.
#pragma once

#include <string>
#include <vector>

#include "copic/problem.hpp"
#include "core/linear_system.hpp"

namespace copic {

/// Column 0 is fixed at 1. It carries the offset, which solvers' readers do not agree on, and fills empty rows.
struct LinearProgram : LinearSystem {
  Sense sense = Sense::minimize;
  std::vector<std::string> comments;
};

/// Throws InputError if a family has no compact model.
LinearProgram linearize(const Problem& problem);

}  // namespace copic
