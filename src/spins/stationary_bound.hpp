// The semidefinite bound where it is exact, from the signs that it is exact at.
//
// Signs s are a solution of the relaxation of sdp_bound.cpp, without cliques and rows, only if (W + D)·s = 0 for the
// dual's diagonal. That leaves D_ii = −s_i·(W·s)_i, and if W + D is semidefinite no signs are better (Beck and
// Teboulle, "Global optimality conditions for quadratic optimization problems with binary constraints", 2000). An
// iteration would only come near this D, which is not enough for decimal data. sign_form.hpp proves the bound.
#pragma once

#include "spins/spin_graph.hpp"

namespace copic {

/// Just below the value of the signs, or minus infinity. Most graphs fail within a few rows of the factor.
double stationary_bound(const SpinGraph& graph, const Signs& signs, Meter& meter);

}  // namespace copic
