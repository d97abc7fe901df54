#pragma once

#include "support/draw.hpp"

namespace copic::testing {

Sparse random_entries(Draw& draw, int size, int count);

/// Small enough for brute force, with a sparse Q, and with a linear programme that needs one kind of cut or another.
Problem problem_for_cuts(Draw& draw);

}  // namespace copic::testing
