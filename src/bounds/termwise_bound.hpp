// Bounds that put a linear function below each product, and leave the sum to the oracles. For binary u and v:
//
//     q·u·v ≥ s·u + t·v          if q < 0 and s + t = q, with s, t ≤ 0;
//     q·u·v ≥ t·(u + v − 1)      if 0 ≤ t ≤ q.
//
// Halving each q gives the bound by terms of the spin form, which for a cut is the sum of the positive weights. A
// second bound chooses s and t so as to use up the linear costs, and gives an element the least entry that it has in
// each later group of which at most one is chosen; that is at least the sum of the minima of the tables. In both, each
// row that allows k of its elements then gets the price that leaves k of them with negative costs. All sums round down.
#pragma once

#include "core/instance.hpp"

namespace copic {

/// About how many steps it takes, apart from the oracles; infinity if Q is compact and too large to go through.
double termwise_steps(const Instance& instance);

Bound termwise_bound(const Instance& instance, Meter& meter);

}  // namespace copic
