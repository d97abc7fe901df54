// Problems by their definition. Slow on purpose, and shares no code with the solver.
#pragma once

#include <optional>
#include <vector>

#include "copic/copic.hpp"

namespace copic::testing {

bool is_member(const Family& family, const Member& chosen);
/// The members of a side that obey its include and exclude, each ascending.
std::vector<Member> members(const Side& side);

double q_entry(const Interaction& interaction, int i, int j);
double interaction_of(const Interaction& interaction, const Member& x, const Member& y);
double objective_of(const Problem& problem, const Member& x, const Member& y);
bool keeps_constraints(const Problem& problem, const Member& x, const Member& y);
/// The best first.
std::vector<Ranked> all_solutions(const Problem& problem);
std::vector<double> all_values(const Problem& problem);
/// Empty if no pair is allowed.
std::optional<double> optimum(const Problem& problem);

/// Checks that the result is a proven optimum, or a proof that there is none, as brute force finds it.
void expect_proven(const Problem& problem, const Result& result);
/// Checks that it lists this many best solutions, all different, and is proven.
void expect_best_listed(const Problem& problem, const Result& result, int count);
/// Checks that both results are proven, with the same value.
void expect_same_optimum(const Result& a, const Result& b);

}  // namespace copic::testing
