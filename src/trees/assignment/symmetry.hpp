#pragma once

#include <vector>

#include "copic/problem.hpp"
#include "core/set_system.hpp"

namespace copic {

/// For each index of a square matrix, the first one that a renumbering maps it to while keeping the matrix and the
/// `fixed` indices as they are. The search is bounded, so it may miss a symmetry, but never invents one.
std::vector<int> orbits(const Matrix& matrix, Elements fixed, Meter& meter);

/// The renumbering by which `orbits` has mapped `from` to `to`.
std::vector<int> renumbering(const Matrix& matrix, Elements fixed, int from, int to, Meter& meter);

}  // namespace copic
