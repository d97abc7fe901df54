#include <gtest/gtest.h>

#include "support/brute_force.hpp"
#include "support/linear_problems.hpp"
#include "support/trees.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

/// Beyond brute force.
Problem signed_pair(Draw& draw, int side) {
  const Graph grid = grid_graph(side);
  const int size = length(grid.edges);
  const auto any_side = [&] {
    const auto family = draw.pick<Family>({Path{grid, 0, side * side - 1}, Cut{grid, 0, side * side - 1}, Tour{grid}});
    return Side{family, draw.vector(size, 1)};
  };
  return {any_side(), any_side(), random_entries(draw, size, 3 * size)};
}

TEST(CutTree, ListsTheBestAndKeepsTheWitness) {
  for_seeds(200, [](Draw& draw) {
    const Problem problem = problem_for_cuts(draw);
    const int count = draw.chance(0.7) ? 1 : 4;
    expect_best_listed(problem, solve_by_tree(problem, tree_named("branch-and-cut"), count), count);
    if (optimum(problem))
      expect_best_listed(problem, solve_from_second_best(problem, tree_named("branch-and-cut"), count), count);
  });
}

TEST(CutTree, AgreesWithMultipliersOnAnyThreads) {
  for_seeds(6, [](Draw& draw) {
    const Problem problem = signed_pair(draw, 4);
    const Options options{.threads = draw.between(1, 2), .engine = "branch-and-cut", .settings = {{"solo_steps", 0}}};
    const Result other = solve(problem, {.threads = 1, .engine = "multipliers"});
    expect_same_optimum(solve_with_witness(problem, options, {other.x, other.y}), other);
  });
}

TEST(CutTree, StopsWithinItsWorkAndRepeats) {
  Draw draw(1);
  draw.top = 100;
  const Problem problem = signed_pair(draw, 12);
  const Options options{.work_limit = 20'000, .threads = 1, .engine = "branch-and-cut"};
  const Result first = solve(problem, options);
  const Result second = solve(problem, options);
  EXPECT_EQ(first.stopped_by, Limit::work_limit);
  EXPECT_LT(first.work, 22'000);
  EXPECT_EQ(first.bound, second.bound);
  EXPECT_EQ(first.statistics, second.statistics);
}

TEST(CutTree, TakesToursFromTheLinearMethod) {
  Draw draw(2);
  draw.top = 100;
  const Graph graph = complete_graph(14);
  const Problem problem{{Tour{graph}, draw.vector(91, 1)}, Side{Free{91}, draw.vector(91)}, Diagonal{draw.vector(91)}};
  const Result result = solve(problem, {.threads = 1});
  EXPECT_TRUE(result.statistics.contains("branch-and-cut: work"));
  expect_same_optimum(result, solve(problem, {.method = "diagonal-free", .threads = 1}));
}

/// Layers that are joined to the next at random.
Graph layered_graph(Draw& draw, int layers, int width) {
  Graph graph{layers * width};
  for (int v = 0; v + width < graph.nodes; ++v) {
    for (int k = 0; k < 2; ++k) graph.edges.push_back({v, (v / width + 1) * width + draw.below(width)});
  }
  return graph;
}

TEST(Elimination, AgreesWithOtherEnginesInEachSizeOfCell) {
  for_seeds(24, [](Draw& draw) {
    const Graph graph = layered_graph(draw, 6, draw.between(3, 16));
    const double scale = draw.pick<double>({1, 1e4, 1e10});
    std::vector<double> weights = draw.vector(length(graph.edges));
    for (double& weight : weights) weight = weight * scale + draw.below(2);
    weights[0] = -100 * draw.top * scale;
    Problem problem{{Cut{graph}, weights}};
    if (draw.chance(0.6)) {
      Sparse q;
      for (int e = 1; e < length(weights); ++e)
        q.entries.push_back({graph.edges[e].from, graph.edges[e].to, weights[e]});
      problem = {{Free{graph.nodes}, draw.vector(graph.nodes)}, std::nullopt, q};
    }
    expect_same_optimum(solve_by_tree(problem, tree_named("elimination")),
                        solve(problem, {.threads = 1, .engine = "no-elimination"}));
  });
}

TEST(Elimination, ClaimsNothingWhereTheGraphIsTooWide) {
  Draw draw(3);
  draw.top = 9;
  const Problem problem{{Free{120}, draw.vector(120)}, std::nullopt, random_entries(draw, 120, 1100)};
  EXPECT_EQ(solve(problem, {.work_limit = 100'000, .threads = 1, .engine = "elimination"}).status, Status::feasible);
}

}  // namespace
}  // namespace copic::testing
