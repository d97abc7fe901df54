// Exact minimisation by eliminating one variable after the other. A table holds, for each setting of the front, the
// least cost of all terms with an eliminated variable. It is in integers, so nothing is rounded.
//
// The minimiser is read off backwards. Only a few tables are kept for that, and those between them are computed again.
//
// Bertelè and Brioschi, "Nonserial Dynamic Programming" (1972).
#pragma once

#include "trees/sweep/sweep_order.hpp"

namespace copic {

/// The widest front whose tables fit in so many bytes.
int widest_front(const WholeQubo& qubo, double bytes);
double sweep_steps(const WholeQubo& qubo, const SweepOrder& order);

struct SweepResult {
  std::int64_t least = 0;
  std::vector<char> values;
};
/// `learn` hears the minimum as soon as it is known, and may throw Stopped if that is enough.
SweepResult sweep(const WholeQubo& qubo, const SweepOrder& order, const std::function<void(std::int64_t)>& learn,
                  Meter& meter);

}  // namespace copic
