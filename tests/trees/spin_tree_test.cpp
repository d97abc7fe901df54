#include "trees/spins/spin_tree.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "kernels/kernels.hpp"
#include "spins/spin_form.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"
#include "trees/tree_table.hpp"

namespace copic::testing {
namespace {

using SpinRelaxation = SpinSettings::Relaxation;

TreeMaker spins_with(SpinSettings settings) {
  return [settings](const Instance& instance, copic::Run& run, Meter& meter) -> std::unique_ptr<Tree> {
    Structure structure(instance, meter);
    const TreeEntry& entry = *std::ranges::find(tree_table(), std::string_view("spins"), &TreeEntry::name);
    return plans_of(entry, structure).front().make ? make_spin_tree(instance, settings, run, meter) : nullptr;
  };
}

SpinSettings any_forced_settings(Draw& draw) {
  return {draw.pick<SpinRelaxation>({SpinRelaxation::vectors, SpinRelaxation::cycles, SpinRelaxation::convex}),
          draw.chance(0.5), draw.chance(0.1), draw.pick<std::int64_t>({1, 1000, 1'000'000})};
}

/// Weights of one size or of very different ones, on a part of the pairs.
Sparse couplings(Draw& draw, int m, int n, double density) {
  const double skew = draw.pick<double>({0, 0, 6});
  const int sign = draw.pick<int>({0, 0, 1});
  Sparse q;
  for (const int cell : draw.subset(m * n, density))
    q.entries.push_back({cell / n, cell % n, draw.vector(1, sign)[0] * std::round(std::exp(skew * draw.unit()))});
  return q;
}

/// Fields that cancel the means of the couplings leave the most to prove.
Problem balanced_qubo(Draw& draw, int n, double density) {
  const Sparse q = couplings(draw, n, n, density);
  Side side{Free{n}, std::vector<double>(n)};
  for (const auto [i, j, value] : q.entries) side.cost[i] -= value, side.cost[j] -= value;
  Sparse doubled = q;
  for (Entry& entry : doubled.entries) entry.value *= 2;
  return {side, std::nullopt, doubled};
}

Problem small_binary_problem(Draw& draw) {
  const Kinds kinds{Kind::free, Kind::free, Kind::uniform, Kind::partition, Kind::ranged};
  const int shape = draw.below(4);
  if (shape == 0) return balanced_qubo(draw, draw.between(3, 11), draw.unit());
  if (shape == 1) return {draw.side({Kind::cut}, 12), std::nullopt, Diagonal{draw.vector(12, -1)}};
  Problem problem = shape == 2 ? draw.tied(kinds) : draw.two_sided(kinds, kinds);
  if (problem.sense == Sense::minimize && draw.chance(0.3)) draw.restrict(problem.x);
  if (draw.chance(0.4)) draw.constrain(problem, draw.between(1, 3));
  return problem;
}

TEST(SpinTree, EachEngineAgreesWithBruteForce) {
  int drawn = 0;
  int applied = 0;
  for_seeds(3000, [&](Draw& draw) {
    ++drawn;
    const Problem problem = small_binary_problem(draw);
    const int count = draw.pick<int>({1, 1, 1, 4});
    const Result result = solve_by_tree(problem, spins_with(any_forced_settings(draw)), count);
    if (result.status == Status::unknown) return;
    ++applied;
    count == 1 ? expect_proven(problem, result) : expect_best_listed(problem, result, count);
  });
  EXPECT_GT(applied, 0.6 * drawn);
}

class SpinKernels : public ::testing::TestWithParam<std::string> {
  void SetUp() override { kernels::use_instruction_set(GetParam()); }
  void TearDown() override { kernels::use_instruction_set(""); }
};

TEST_P(SpinKernels, VectorsAgreeWithGilmoreLawler) {
  for_seeds(24, [](Draw& draw) {
    Problem problem = balanced_qubo(draw, draw.between(14, 20), 0.3 + draw.unit());
    const int size = length(problem.x.cost);
    if (draw.chance(0.3)) problem.x.family = Uniform{size, draw.between(3, size - 3)};
    if (draw.chance(0.3)) draw.constrain(problem, 1);
    const Result result = solve_by_tree(problem, spins_with({SpinRelaxation::vectors, false, false}));
    const Result other = explore_tree(problem, tree_named("gilmore-lawler"), std::nullopt);
    other.status == Status::infeasible ? [&] { EXPECT_EQ(result.status, other.status); }()
                                       : expect_same_optimum(result, other);
  });
}

/// Least squares, whose matrix has a low rank, with linear costs and perhaps a row.
TEST_P(SpinKernels, TheConvexSearchAgreesWithVectors) {
  for_seeds(12, [](Draw& draw) {
    const int size = draw.between(25, 45);
    const Matrix factor = draw.matrix(6, size);
    Problem problem{{Free{size}, draw.vector(size)}, std::nullopt, Factors{factor, factor}};
    for (double& cost : problem.x.cost) cost *= draw.top * draw.step;
    if (draw.chance(0.3)) problem.constraints.push_back({.x = {std::vector<double>(size, 1)}, .max = 0.6 * size});
    if (draw.top < 5 || draw.top > 1000) problem = balanced_qubo(draw, 22, 0.7);
    const SpinSettings convex{SpinRelaxation::convex, draw.chance(0.5), false,
                              draw.pick<std::int64_t>({5000, 1'000'000})};
    const Result other = explore_tree(problem, spins_with({SpinRelaxation::vectors}), std::nullopt);
    expect_same_optimum(solve_by_tree(problem, spins_with(convex)), other);
  });
}

INSTANTIATE_TEST_SUITE_P(, SpinKernels, ::testing::ValuesIn(kernels::instruction_sets()));

TEST(SpinTree, CyclesVectorsAndReductionsAgreeBeyondBruteForce) {
  for_seeds(40, [](Draw& draw) {
    const int size = draw.between(30, 50);
    const Problem problem = balanced_qubo(draw, size, draw.between(2, 4) / (1.0 * size));
    const Result reduced = solve_by_tree(problem, spins_with({}));
    expect_same_optimum(solve_by_tree(problem, spins_with({SpinRelaxation::cycles, true, false})), reduced);
    expect_same_optimum(solve_by_tree(problem, spins_with({SpinRelaxation::vectors, true, false})), reduced);
  });
}

TEST(SpinTree, AgreesWithTheDenseSearchOnTwoSides) {
  for_seeds(24, [](Draw& draw) {
    draw.top = std::min(draw.top, 20);
    const Problem problem{draw.side({Kind::free}, 20), draw.side({Kind::free}, 30), couplings(draw, 20, 30, 0.7)};
    expect_same_optimum(solve_by_tree(problem, tree_named("spins")), solve_by_tree(problem, tree_named("dense")));
  });
}

TEST(SpinTree, TheConvexSearchKeepsWhatIsJustBelowItsLevel) {
  for_seeds(600, [](Draw& draw) {
    const Problem problem = balanced_qubo(draw, draw.between(3, 11), draw.unit());
    const int count = draw.pick<int>({1, 3});
    const Result result = solve_from_second_best(problem, spins_with({SpinRelaxation::convex, false, false}), count);
    expect_best_listed(problem, result, count);
  });
}

/// The relaxation has a large face of optima then, and no iteration comes within the tolerance of 0.
TEST(SpinTree, ProvesThatASumOfDecimalSquaresIsLeastAtNothing) {
  Draw draw(1);
  draw.top = 9;
  draw.step = 0.01;
  const Matrix factor = draw.matrix(12, 90);
  const Problem problem{{Free{90}}, std::nullopt, Factors{factor, factor}};
  const Result result = solve(problem, {.method = "branch-and-bound", .work_limit = 200'000, .threads = 1});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, 0);
}

/// A complete graph with unit weights has no cut above n²/4, which is also its semidefinite bound.
TEST(SpinTree, ProvesTheHeaviestCutOfACompleteGraph) {
  const Graph graph = complete_graph(41);
  const Problem problem{{Cut{graph}, std::vector<double>(graph.edges.size(), 1)},
                        std::nullopt,
                        Diagonal{std::vector<double>(graph.edges.size())},
                        0,
                        Sense::maximize};
  const Result result = solve(problem, {.work_limit = 1'000'000, .threads = 1});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, 20 * 21);
}

}  // namespace
}  // namespace copic::testing
