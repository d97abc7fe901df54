#include <gmock/gmock.h>

#include "presolve/presolved.hpp"
#include "support/brute_force.hpp"
#include "support/spelled_families.hpp"
#include "support/trees.hpp"

namespace copic::testing {
namespace {

bool applies_rule(const Problem& problem, const std::string& rule) {
  return std::ranges::count(Presolved(problem, Presolved::Rules::all).rules(), rule) > 0;
}

/// With a near miss, fixings, other rows or several solutions now and then.
void vary_and_solve(Draw& draw, Problem& problem) {
  if (draw.chance(0.5)) spoil_a_row(draw, problem);
  if (draw.chance(0.2)) draw.constrain(problem, 1);
  if (problem.sense == Sense::minimize && draw.chance(0.3)) draw.restrict(problem.x);
  expect_solves(problem, "auto");
  if (draw.chance(0.3)) expect_best_listed(problem, solve(problem, {.threads = 1, .solutions = 30}), 30);
}

TEST(OrderingRows, NearMissesKeepTheirOptimum) {
  for_most_seeds(1500, 0.25, [](Draw& draw) {
    Problem problem = spelled_orderings(draw);
    vary_and_solve(draw, problem);
    return applies_rule(problem, "orderings");
  });
}

TEST(OrderingRows, LargerOnesAreFoundUnlessARowIsMissingOrTurned) {
  for_seeds(60, [](Draw& draw) {
    const int items = draw.between(4, 12);
    const int size = items * (items - 1) / 2;
    Problem problem{{Free{size}, draw.vector(size)}, std::nullopt, draw.matrix(size, size)};
    add_ordering_rows(draw, problem, 0, items, draw.subset(size, 1));
    const Presolved presolved(problem, Presolved::Rules::all);
    ASSERT_EQ(family_name(presolved.problem().x.family), "ordering");
    EXPECT_TRUE(presolved.problem().constraints.empty());
    const Result found = solve(presolved.problem(), {.method = "local-search", .work_limit = 300, .threads = 1});
    EXPECT_EQ(check(problem, presolved.undo({found.x, found.y}), found.objective).fault, "");

    const Member triple = sorted(problem.constraints[0].x.elements);
    const auto is_on_triple = [&](const Constraint& row) { return sorted(row.x.elements) == triple; };
    for (Constraint& row : problem.constraints) {
      if (!is_on_triple(row)) continue;
      row.min -= row.x.values[0];
      row.max -= row.x.values[0];
      row.x.values[0] *= -1;
    }
    EXPECT_FALSE(applies_rule(problem, "orderings"));
    std::erase_if(problem.constraints, is_on_triple);
    EXPECT_FALSE(applies_rule(problem, "orderings"));
  });
}

TEST(ConflictRows, NearMissesKeepTheirOptimum) {
  for_most_seeds(1500, 0.3, [](Draw& draw) {
    Problem problem = spelled_conflicts(draw);
    vary_and_solve(draw, problem);
    return applies_rule(problem, "conflict graph") || applies_rule(problem, "overlapping cliques");
  });
}

TEST(ConflictRows, EachSpellingOfAGraphIsItsIndependentSets) {
  const Side side{Free{6}, {-1, -2, -3, -1, -2, -3}};
  Problem pairs{side};
  Problem thirds{side};
  Problem covers{side};
  Problem cliques{side};
  Problem forbidden{side};
  for (int v = 0; v < 6; ++v) {
    const Member edge{v, (v + 1) % 6};
    pairs.constraints.push_back({.x = {{-2, -3}, edge}, .min = -4});
    thirds.constraints.push_back({.x = {{1.0 / 3, 1.0 / 3}, edge}, .max = 1.0 / 3});
    covers.constraints.push_back({.x = {{1, 1}, edge}, .min = 1});
    cliques.constraints.push_back({.x = {{1, 1, 1}, {v, (v + 1) % 6, (v + 2) % 6}}, .max = 1});
    std::get<Sparse>(forbidden.interaction).entries.push_back({edge[0], edge[1], infinity});
  }
  for (const Problem* problem : {&pairs, &thirds, &covers, &cliques}) {
    const Presolved presolved(*problem, Presolved::Rules::all);
    EXPECT_EQ(family_name(presolved.problem().x.family), "independent_set");
    EXPECT_TRUE(presolved.problem().constraints.empty());
    expect_solves(*problem, "auto");
  }
  EXPECT_EQ(family_name(Presolved(forbidden, Presolved::Rules::all).problem().x.family), "independent_set");
  expect_solves(forbidden, "auto");
}

TEST(ConflictRows, ARowWithTooManyPairsStaysARow) {
  constexpr int size = 4400;
  Problem problem{{Free{size}, std::vector<double>(size, -1)}};
  problem.constraints.push_back({.x = {std::vector<double>(size)}, .max = 1});
  for (int v = 0; v < size; v += 2) problem.constraints[0].x.values[v] = 1;
  for (int v = 2; v < size; ++v) problem.constraints.push_back({.x = {{1, 1, 1}, {v - 2, v - 1, v}}, .max = 1});
  const Presolved presolved(problem, Presolved::Rules::all);
  EXPECT_EQ(family_name(presolved.problem().x.family), "independent_set");
  EXPECT_EQ(presolved.problem().constraints.size(), 1);
}

}  // namespace
}  // namespace copic::testing
