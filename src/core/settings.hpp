// The tuning numbers that matter, and the switches that take a part out, for `--set`. None can make a result wrong.
// Steps are those of a Meter, about a nanosecond each.
#pragma once

#include <string>

#include "copic/solve.hpp"

// clang-format off
/// Name, default, lowest, highest, and reason.
#define COPIC_SETTINGS(X) \
  X(rewrites, 1, 0, 1, "whether presolve may do more than restate rows and products") \
  X(penalties, 1, 0, 1, "whether presolve looks for rows that were written as penalties") \
  X(parts, 1, 0, 1, "whether independent parts are solved apart") \
  X(search, 1, 0, 1, "whether local search runs beside a proof") \
  X(whole_bounds, 1, 0, 1, "whether bounds on the whole instance run beside a proof") \
  X(trials, 1, 0, 1, "whether other engines may challenge the chosen one") \
  X(outliers_first, 1, 0, 1, "whether the dense search branches on huge gains first") \
  X(spin_reductions, 1, 0, 1, "whether the spin tree removes nodes that an optimum does not need") \
  X(solo_steps, 1e6, 0, 1e12, "before threads start, which would cost a small instance more than solving it") \
  X(longest_head_start, 5e8, 0, 1e12, "of search before a root; otherwise it gets half of the root's estimate") \
  X(slice_share, 0.0625, 0, 1, "of the steps so far for one time slice, so that long runs switch rarely") \
  X(least_search_share, 0.02, 0, 0.99, "of all steps, once search has long stopped improving") \
  X(search_share_if_provable, 0.5, 0, 0.99, "the most, where the smaller side has under 2^80 members") \
  X(search_share_if_not, 0.9, 0, 0.99, "the most otherwise, since the solution is then all that a user gets") \
  X(search_share_if_self_reliant, 0.3, 0, 0.99, "the most beside a tree that finds its own solutions") \
  X(neighbour_ratio, 1, 0, 1e6, "steps on the neighbours of the K best for each step of a walk, which alone improves the best") \
  X(quick_proof, 2e7, 0, 1e15, "steps of a proof that needs no other bounds") \
  X(bounding_part, 0.8, 0, 1, "of a longer proof's steps, for bounds on the whole") \
  X(far_off_bounding_part, 0.3, 0, 1, "of all steps for those bounds, where the smaller side has over 2^100 members") \
  X(best_first_after, 3e8, 0, 1e18, "steps of a proof before it may be found to be far off") \
  X(best_first_part, 0.7, 0, 1, "of a far-off proof's steps for its lowest subproblems, one at a time; the rest dives") \
  X(trials_in_estimate, 16, 0, 1e9, "a challenger's trial comes first if the favourite's estimate is this many trials") \
  X(trials_in_fact, 4, 0, 1e9, "otherwise it comes once the favourite has taken this many, as estimates can be far too low") \
  X(crowded_degree, 5.5, 0, 1e9, "odd cycles beat the SDP where fewer edges than this share the weight at a node") \
  X(crowded_degree_with_hub, 9, 0, 1e9, "likewise with a field on most nodes") \
  X(rlt_heat, 0.6, 0, 100, "the temperature of the RLT ascent, as a part of the gap for each pair") \
  X(rlt_bounding_share, 0.03, 0, 10, "of the steps expected below a node, for its RLT bound") \
  X(rlt_branching_share, 0.08, 0, 10, "likewise for trying out its children") \
  X(dnn_reluctance, 1, 0, 1e9, "multiplies the expected cost of a DNN bound in the assignment tree") \
  X(multiplier_rounds, 30, 1, 1e6, "subgradient steps for a child, which starts from its parent's multipliers") \
  X(distant_multiplier_rounds, 150, 1, 1e6, "likewise for a subproblem that is taken from the open ones")
// clang-format on

namespace copic {

struct Settings {
  /// Throws InputError for an unknown name, or a value out of range.
  static Settings of(const Options& options);

#define COPIC_FIELD(name, value, lowest, highest, reason) double name = value;
  COPIC_SETTINGS(COPIC_FIELD)
#undef COPIC_FIELD
  std::string engine{};  ///< Options::engine.
};

}  // namespace copic
