#pragma once

#include "graphs/graph_algorithms.hpp"
#include "tools/meter.hpp"

namespace copic {

/// Lets a graph algorithm tick a meter. A tick of no steps checks the limits at once.
inline graphs::Tick ticker(Meter& meter) {
  return [&meter](std::int64_t steps) { steps > 0 ? meter.tick(steps) : meter.report(); };
}

}  // namespace copic
