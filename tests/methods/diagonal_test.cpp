#include <gmock/gmock.h>

#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

/// With some fixed elements and forbidden pairs, in either order and in any form.
Problem diagonal_problem(Draw& draw, const Kinds& first, const Kinds& second, int size, int sign) {
  Diagonal a{draw.vector(size, sign)};
  for (const int e : draw.subset(size, sign >= 0 ? draw.pick<double>({0, 0, 0.3, 1}) : 0)) a.values[e] = infinity;
  Problem problem{draw.side(first, size), draw.side(second, size), a};
  if (draw.chance(0.4)) draw.restrict(problem.x), draw.restrict(*problem.y);
  return draw.chance(0.5) ? with_sides_swapped(problem) : problem;
}

void drop_linear_costs(Problem& problem) { problem.x.cost = problem.y->cost = {}; }

Result by_method(const Problem& problem, const std::string& method) { return solve(problem, {.method = method}); }

TEST(DiagonalFree, AgreesWithBruteForce) {
  for_seeds(1000, [](Draw& draw) {
    expect_solves(diagonal_problem(draw, all_kinds, {Kind::free}, draw.n, 0), "diagonal-free");
  });
}

TEST(DiagonalPartition, AgreesWithBruteForce) {
  for_seeds(3000, [](Draw& draw) {
    expect_solves(diagonal_problem(draw, partitions, partitions, draw.n, draw.pick<int>({-1, 0, 0, 1})),
                  "diagonal-partition");
  });
}

TEST(DiagonalMatroid, AgreesWithBruteForce) {
  for_seeds(3000, [](Draw& draw) {
    const int sign = draw.between(-1, 1);
    Problem problem = diagonal_problem(draw, matroids, matroids, draw.n, sign);
    if (sign == 0) drop_linear_costs(problem);
    expect_solves(problem, "diagonal-matroid");
  });
}

TEST(DiagonalMatroid, AgreesWithTheMatchingMethodOnPartitions) {
  for_seeds(400, [](Draw& draw) {
    const int sign = draw.between(-1, 1);
    Problem problem = diagonal_problem(draw, partitions, partitions, 120, sign);
    if (sign == 0) drop_linear_costs(problem);
    expect_same_optimum(by_method(problem, "diagonal-matroid"), by_method(problem, "diagonal-partition"));
  });
}

TEST(DiagonalMatroid, AgreesWithBranchAndBoundOnTrees) {
  for_seeds(150, [](Draw& draw) {
    const int sign = draw.between(-1, 1);
    Problem problem = diagonal_problem(draw, {Kind::tree}, {Kind::tree, Kind::ranged}, 40, sign);
    if (draw.chance(0.5)) problem.x.family = problem.y->family = SpanningTree{draw.connected_graph(14, 40)};
    if (draw.chance(0.3)) problem.y->cost = problem.x.cost;
    if (sign == 0) drop_linear_costs(problem);
    expect_same_optimum(by_method(problem, "diagonal-matroid"), by_method(problem, "branch-and-bound"));
  });
}

TEST(DiagonalMatroid, AGraphAndItsIncidenceMatrixGiveTheSameOptimum) {
  for_seeds(30, [](Draw& draw) {
    Problem problem = diagonal_problem(draw, {Kind::free}, {Kind::free}, 200, draw.pick<int>({-1, 1}));
    const Graph graph = draw.connected_graph(70, 200);
    LinearMatroid incidence{std::vector(70, std::vector<std::int64_t>(200)), 2};
    for (int e = 0; e < 200; ++e) ++incidence.matrix[graph.edges[e].from][e], ++incidence.matrix[graph.edges[e].to][e];
    problem.x.family = problem.y->family = SpanningTree{graph};
    const Result by_trees = by_method(problem, "diagonal-matroid");
    problem.x.family = problem.y->family = incidence;
    expect_same_optimum(by_trees, by_method(problem, "diagonal-matroid"));
  });
}

TEST(DiagonalPartition, MixedSignsAgreeWithBranchAndBound) {
  for_seeds(300, [](Draw& draw) {
    Problem problem = diagonal_problem(draw, partitions, partitions, 36, 0);
    // Small linear costs leave the relaxation fractional more often.
    for (Side* side : {&problem.x, &*problem.y}) {
      for (double& cost : side->cost) cost = std::floor(cost / 8);
    }
    expect_same_optimum(by_method(problem, "diagonal-partition"), by_method(problem, "branch-and-bound"));
  });
}

TEST(DiagonalPartition, UniformSidesAgreeWithTheirFormAsPartitions) {
  for_seeds(60, [](Draw& draw) {
    Problem problem = diagonal_problem(draw, {Kind::uniform}, {Kind::uniform}, 300, 0);
    const Result by_heaps = by_method(problem, "diagonal-partition");
    Partition loose{indices(300), {0, 0, 0}, {100, 100, 100}, std::get<Uniform>(problem.x.family).k};
    for (int& block : loose.block) block %= 3;
    problem.x.family = loose;
    expect_same_optimum(by_heaps, by_method(problem, "diagonal-partition"));
  });
}

Problem two_routes(Draw& draw, int size) {
  Side side = draw.side({Kind::path}, size, 1);
  side.exclude = draw.subset(size, 0.05);
  Diagonal a{draw.vector(size, 1)};
  for (const int e : draw.subset(size, draw.pick<double>({0, 0.3, 1}))) a.values[e] = infinity;
  return {side, side, a};
}

TEST(DiagonalPaths, AgreesWithBruteForce) {
  for_seeds(2000, [](Draw& draw) { expect_solves(two_routes(draw, draw.n + 1), "diagonal-paths"); });
}

Problem uniform_and_path(Draw& draw, Problem routes) {
  const auto size = static_cast<int>(element_count(routes.x.family));
  routes.x = {Uniform{size, std::max(0, size - draw.between(0, 5))}};
  if (draw.chance(0.3)) draw.restrict(routes.x);
  return draw.chance(0.5) ? with_sides_swapped(routes) : routes;
}

TEST(DiagonalUniformPath, AgreesWithBruteForce) {
  for_seeds(2000, [](Draw& draw) {
    expect_solves(uniform_and_path(draw, two_routes(draw, draw.n + 1)), "diagonal-uniform-path");
  });
}

TEST(PathMethods, AgreeWithBranchAndBoundOnGrids) {
  for_seeds(60, [](Draw& draw) {
    Problem problem = two_routes(draw, 60);
    problem.x.family = problem.y->family = Path{grid_graph(6), 0, draw.between(20, 35), draw.chance(0.3)};
    expect_same_optimum(by_method(problem, "diagonal-paths"), by_method(problem, "branch-and-bound"));
    problem = uniform_and_path(draw, problem);
    expect_same_optimum(by_method(problem, "diagonal-uniform-path"), by_method(problem, "branch-and-bound"));
  });
}

TEST(HardDiagonalCases, MultipliersAgreeWithListing) {
  for_seeds(40, [](Draw& draw) {
    const Graph grid = grid_graph(4);
    const std::vector<Family> families{Path{grid, 0, 15}, Path{grid, 3, 12}, Matching{grid}, Cut{grid, 0, 15},
                                       SpanningTree{grid}};
    const int sign = draw.between(0, 1);
    const Problem problem{{families[draw.below(3)], draw.vector(24, 1)},
                          Side{draw.pick(families), draw.vector(24, 1)},
                          Diagonal{draw.vector(24, sign)}};
    const Result by_multipliers = solve_by_tree(problem, tree_named("multipliers"));
    expect_same_optimum(by_multipliers, by_method(problem, "enumerate"));
  });
}

TEST(DiagonalMethods, AutoFindsADiagonalInAnyForm) {
  Draw draw(5);
  const Side trees{SpanningTree{draw.connected_graph(100, 400)}, draw.vector(400)};
  const Problem problem{trees, trees, Diagonal{draw.vector(400, 1)}};
  Sparse sparse;
  for (int e = 0; e < 400; ++e) sparse.entries.push_back({e, e, q_entry(problem.interaction, e, e)});
  for (const Interaction& form : std::vector<Interaction>{problem.interaction, written_out(problem), sparse}) {
    EXPECT_EQ(solve({trees, trees, form}).method, "diagonal-matroid");
  }
}

class KnownTrap : public ::testing::TestWithParam<std::string> {
 protected:
  static Result routes(const Graph& graph, const std::vector<double>& cost, double shared) {
    const Side side{Path{graph, 0, graph.nodes - 1}, cost};
    const Problem problem{side, side, Diagonal{std::vector<double>(cost.size(), shared)}};
    Result result = by_method(problem, GetParam());
    expect_proven(problem, result);
    return result;
  }
};

TEST_P(KnownTrap, ReducedCostsThatRoundBelowZero) {
  const Graph graph{5, {{0, 1}, {1, 2}, {2, 4}, {0, 2}, {1, 3}, {3, 4}, {2, 3}, {0, 3}}};
  for_seeds(100, [&](Draw& draw) {
    std::vector<double> cost(8);
    for (double& value : cost) value = draw.pick<double>({0.1, 0.9, 1.9, 0.2, 0.7});
    routes(graph, cost, infinity);
  });
}

TEST_P(KnownTrap, ZeroWeightCyclesStayOutOfThePaths) {
  EXPECT_EQ(routes(complete_graph(5), std::vector<double>(10), infinity).objective, 0);
  EXPECT_EQ(routes({4, {{0, 1}, {0, 1}, {1, 2}, {2, 1}, {1, 1}, {1, 3}, {2, 3}}}, {1, 1, 0, 0, 0, 1, 1}, 5).objective,
            4);
}

TEST_P(KnownTrap, RoutesDoNotCrossOneEdgeInOppositeDirections) {
  const Result result = routes({4, {{0, 1}, {1, 2}, {2, 3}, {0, 2}, {1, 3}}}, {1, 0, 1, 5, 5}, infinity);
  EXPECT_EQ(result.objective, 12);
  EXPECT_EQ(result.x.size() + result.y.size(), 4);
}

TEST_P(KnownTrap, ParallelEdgesAreDistinct) {
  EXPECT_EQ(routes({2, {{0, 1}, {1, 0}, {0, 1}}}, {3, 4, 9}, infinity).objective, 7);
}

TEST_P(KnownTrap, EveryChoiceForbiddenIsInfeasible) {
  EXPECT_EQ(routes({3, {{0, 1}, {0, 1}, {1, 2}}}, {1, 1, 1}, infinity).status, Status::infeasible);
  EXPECT_EQ(routes({3, {{0, 1}, {1, 2}}}, {infinity, infinity}, 1).status, Status::infeasible);
}

INSTANTIATE_TEST_SUITE_P(, KnownTrap, ::testing::Values("diagonal-paths", "branch-and-bound", "auto"));

TEST(HardDiagonalCases, ABridgeInALargeGridIsProvenImpassable) {
  Graph graph = grid_graph(20);
  graph.edges.push_back({399, graph.nodes++});
  Draw draw(5);
  const int size = length(graph.edges);
  const Problem problem{{Path{graph, 0, 400}, draw.vector(size, 1)},
                        Side{Path{graph, 19, 400}, draw.vector(size, 1)},
                        Diagonal{std::vector<double>(size, infinity)}};
  EXPECT_EQ(solve(problem, {.work_limit = 3'000'000}).status, Status::infeasible);
}

}  // namespace
}  // namespace copic::testing
