#include <gtest/gtest.h>

#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"

namespace copic::testing {
namespace {

Problem any_problem(Draw& draw) {
  Problem problem = draw.chance(0.3) ? draw.tied(all_kinds) : draw.two_sided(all_kinds, all_kinds);
  if (problem.sense == Sense::maximize || draw.chance(0.3)) return problem;
  draw.restrict(problem.x);
  if (problem.y) draw.restrict(*problem.y);
  Matrix q = written_out(problem);
  for (const int cell : draw.subset(q.rows() * q.columns(), 0.08)) q(cell / q.columns(), cell % q.columns()) = infinity;
  if (draw.chance(0.5)) problem.interaction = q;
  return problem;
}

class GeneralMethod : public ::testing::TestWithParam<std::string> {};

TEST_P(GeneralMethod, AgreesWithBruteForce) {
  for_seeds(1500, [](Draw& draw) { expect_solves(any_problem(draw), GetParam()); });
}

INSTANTIATE_TEST_SUITE_P(, GeneralMethod, ::testing::Values("auto", "enumerate", "branch-and-bound"));

void expect_tree_agrees_with_brute_force(const TreeMaker& make) {
  for_seeds(1500, [&](Draw& draw) {
    const Problem problem = any_problem(draw);
    expect_proven(problem, solve_by_tree(problem, make));
  });
}

TEST(ElementTree, ListingAgreesWithBruteForce) { expect_tree_agrees_with_brute_force(tree_named("listing")); }

TEST(ElementTree, GilmoreLawlerAgreesWithBruteForce) {
  expect_tree_agrees_with_brute_force(tree_named("gilmore-lawler"));
}

TEST(ElementTree, ProductMultipliersAgreeWithBruteForce) {
  expect_tree_agrees_with_brute_force(tree_named("multipliers"));
}

TEST(LocalSearch, FindsSmallOptimaAndClaimsNothingFalse) {
  int feasible = 0;
  int found = 0;
  for_seeds(400, [&](Draw& draw) {
    const Problem problem = any_problem(draw);
    const Result result = solve(problem, {.method = "local-search", .work_limit = 1000, .threads = 1});
    EXPECT_EQ(result.method, "local-search");
    if (result.status == Status::optimal || result.status == Status::infeasible) expect_proven(problem, result);
    const auto best = optimum(problem);
    if (!best) return;
    const double sign = problem.sense == Sense::minimize ? 1 : -1;
    EXPECT_LE(sign * result.bound.value(), sign * *best + 1e-9);
    // Some of the drawn oracles return poor members on purpose, and search has nothing else to go by.
    if (family_name(problem.x.family) == "custom" || family_name(problem.y.value_or(problem.x).family) == "custom")
      return;
    ++feasible;
    found += result.objective && std::abs(*result.objective - *best) < 1e-6;
  });
  EXPECT_GE(found, 0.97 * feasible);
}

}  // namespace
}  // namespace copic::testing
