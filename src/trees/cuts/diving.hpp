#pragma once

#include "trees/cuts/node_programme.hpp"

namespace copic {

/// Fixes the largest fractional columns in and solves again, until the point is whole; where one alone fails, it is
/// fixed out. Returns the last point. The path, the cuts and the basis are left as they were.
std::vector<double> dive_from(NodeProgramme& node);

}  // namespace copic
