// Tries both values of each variable, and follows the rows (Savelsbergh, 1994).
#pragma once

#include "core/instance.hpp"

namespace copic {

/// What holds in every solution. The variables are the elements of x, and then those of y unless it is tied.
struct Probed {
  struct Tie {
    int u;
    int v;
    bool opposite;
  };
  std::vector<Decision> fixings{};
  std::vector<Tie> ties{};
};

/// The steps that a search through the rows may take, beyond one pass.
double steps_on_rows(const Instance& instance);

/// Says nothing if there is no solution.
Probed probe(const Instance& instance, Meter& meter);

}  // namespace copic
