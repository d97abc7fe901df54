// The functions of copic/analyze.hpp with a meter, whose check can end them by throwing. Python's Ctrl-C works that
// way.
#pragma once

#include "copic/analyze.hpp"
#include "tools/meter.hpp"

namespace copic {

Analysis analyze(const Problem& problem, Meter& meter);
std::vector<Region> parametric_regions(const Side& side, const Matrix& directions, const std::vector<double>& lower,
                                       const std::vector<double>& upper, Meter& meter);

}  // namespace copic
