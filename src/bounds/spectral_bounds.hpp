// Bounds for instances that are too large to prove, where a tree's own bound would hardly move.
#pragma once

#include <vector>

#include "methods/method.hpp"

namespace copic {

/// For free sides: the semidefinite bound, roughly and then finely. Empty if it does not apply.
std::vector<BoundJob> semidefinite_bounds(const Instance& instance);

/// For Koopmans–Beckmann problems: the Gilmore–Lawler bound by sorting, and the projected eigenvalue bound of Hadley,
/// Rendl and Wolkowicz.
std::vector<BoundJob> eigenvalue_bounds(const Instance& instance);

}  // namespace copic
