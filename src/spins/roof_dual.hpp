// Roof duality, which fixes signs relative to a hub whose own is +1.
//
// Primal. Each node v has two copies, v⁺ and v⁻, which stand for s_v and −s_v. An edge of weight w < 0 joins u⁺ to v⁺
// and u⁻ to v⁻, and one with w > 0 joins u⁺ to v⁻ and u⁻ to v⁺, each with the capacity |w|. Signs choose the set S of
// their true copies, and cost constant − Σ |w| + cut(S). The relaxation allows any S that has hub⁺ and lacks hub⁻.
//
// Dual. A maximum flow from hub⁺ to hub⁻. The copies that it can still reach form a minimum cut R.
//
// Validity. Let R′ hold the copies whose twins are not in R; by symmetry it is a minimum cut too. Cuts are submodular,
// so neither the union with a minimum cut nor the intersection with one raises a cut. Apply that to R ∩ R′ and R ∪ R′,
// which are minimum cuts: (S ∪ (R ∩ R′)) ∩ (R ∪ R′) is no worse than S. It is S, with each node that has just one copy
// in R turned to that copy. So giving those nodes their signs makes no solution worse. The flow is in integers, and
// exact for the rounded weights.
//
// Sources. Hammer, Hansen and Simeone, "Roof duality, complementation and persistency in quadratic 0-1 optimization"
// (1984); the network is as in Boros and Hammer, "Pseudo-Boolean optimization" (2002).
#pragma once

#include "spins/spin_graph.hpp"

namespace copic {

/// Each weight is rounded, by at most the mass over 2 to this power.
inline constexpr int roof_bits = 60;

/// Signs relative to the hub, or 0.
Signs persistent_signs(const SpinGraph& graph, int hub, Meter& meter);

}  // namespace copic
