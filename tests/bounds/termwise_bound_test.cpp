#include "bounds/termwise_bound.hpp"

#include <gtest/gtest.h>

#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"

namespace copic::testing {
namespace {

double bound_by_terms(const Problem& problem) {
  Meter meter;
  return termwise_bound(prepare(problem).instance, meter);
}

TEST(TermwiseBound, IsNeverAboveTheOptimum) {
  for_seeds(3000, [](Draw& draw) {
    const Kinds kinds = draw.chance(0.5) ? all_kinds : Kinds{Kind::free, Kind::partition, Kind::assignment};
    Problem problem = draw.chance(0.2)   ? draw.labelling(3, 3)
                      : draw.chance(0.5) ? draw.tied(kinds)
                                         : draw.two_sided(kinds, kinds);
    for (int k = draw.below(3); k > 0; --k) {
      const Member counted = draw.subset(static_cast<int>(element_count(problem.x.family)), 0.6);
      if (counted.empty()) continue;
      problem.constraints.push_back(
          {.x = {std::vector<double>(counted.size(), 1), counted}, .max = 1.0 * draw.below(3)});
    }
    const double sign = problem.sense == Sense::minimize ? 1 : -1;
    if (const auto best = optimum(problem)) {
      EXPECT_LE(bound_by_terms(problem), sign * *best + 1e-12);
    }
  });
}

TEST(TermwiseBound, OfACutIsTheSumOfThePositiveWeightsEvenWithoutTime) {
  for_seeds(16, [](Draw& draw) {
    constexpr int nodes = 2000;
    Problem cut{.x = {Free{nodes}, std::vector<double>(nodes)}, .sense = Sense::maximize};
    Sparse q;
    double positive = 0;
    for (const auto [u, v] : draw.graph(nodes, 3 * nodes).edges) {
      const double weight = draw.between(-5, 9);
      cut.x.cost[u] += weight, cut.x.cost[v] += weight;
      q.entries.push_back({u, v, -2 * weight});
      positive += std::max(weight, 0.0);
    }
    cut.interaction = q;
    EXPECT_LE(solve(cut, {.work_limit = 0, .threads = 1}).bound.value(), positive);
  });
}

TEST(TermwiseBound, HasTheMinimaOfTablesInAnyOrientation) {
  for_seeds(40, [](Draw& draw) {
    constexpr int sites = 4;
    constexpr int labels = 3;
    Partition blocks{.lower = std::vector<int>(sites, 1)};
    for (int e = 0; e < sites * labels; ++e) blocks.block.push_back(e / labels);
    Sparse q;
    double minima = 0;
    for (int a = 0; a < sites; ++a) {
      for (int b = 0; b < a; ++b) {
        double least = infinity;
        for (int cell = 0; cell < labels * labels; ++cell) {
          Entry& entry = q.entries.emplace_back(
              Entry{a * labels + cell / labels, b * labels + cell % labels, 1.0 * draw.between(-3, 20)});
          if (draw.chance(0.5)) std::swap(entry.row, entry.column);
          least = std::min(least, entry.value);
        }
        minima += least;
      }
    }
    EXPECT_GE(bound_by_terms({{blocks}, std::nullopt, q}), minima);
  });
}

TEST(TermwiseBound, CountsEachAtMostOneRowOnce) {
  constexpr int rows = 200;
  Problem problem{{Free{3 * rows}}};
  for (int r = 0; r < rows; ++r) {
    problem.x.cost.insert(problem.x.cost.end(), {-3, -5, -4});
    problem.constraints.push_back({.x = {{1, 1, 1}, {3 * r, 3 * r + 1, 3 * r + 2}}, .max = 1});
  }
  EXPECT_EQ(bound_by_terms(problem), -5 * rows);
}

}  // namespace
}  // namespace copic::testing
