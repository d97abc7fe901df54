// Linear costs and an offset that are sums of the user's numbers, with nothing lost to rounding.
#pragma once

#include <array>
#include <vector>

#include "copic/problem.hpp"
#include "tools/rounding.hpp"

namespace copic {

struct ExactCosts {
  /// Writes each sum into the problem, and what that rounds away into its remainders.
  void store_in(Problem& problem) const {
    problem.offset = offset.value();
    problem.remainders = {.offset = offset.remainder()};
    store(of_side[0], problem.x.cost, problem.remainders.x);
    if (problem.y) store(of_side[1], problem.y->cost, problem.remainders.y);
  }

  std::array<std::vector<Accumulator>, 2> of_side{};
  Accumulator offset{};

 private:
  static void store(const std::vector<Accumulator>& sums, std::vector<double>& costs, std::vector<double>& remainders) {
    costs.resize(sums.size());
    for (std::size_t e = 0; e < sums.size(); ++e) {
      costs[e] = sums[e].value();
      if (sums[e].remainder() == 0) continue;
      remainders.resize(sums.size());
      remainders[e] = sums[e].remainder();
    }
  }
};

}  // namespace copic
