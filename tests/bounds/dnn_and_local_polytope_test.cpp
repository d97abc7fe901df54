#include <gtest/gtest.h>

#include "bounds/dnn/dnn_bound.hpp"
#include "copic/models.hpp"
#include "io/tables/table.hpp"
#include "kernels/kernels.hpp"
#include "presolve/presolved.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"
#include "trees/assignment/assignment_tree.hpp"

namespace copic::testing {
namespace {

class DoublyNonnegative : public ::testing::TestWithParam<std::string> {
  void SetUp() override { kernels::use_instruction_set(GetParam()); }
  void TearDown() override { kernels::use_instruction_set(""); }
};

TEST_P(DoublyNonnegative, IsValidAfterEachRoundAndNearlyExactOnSmallLayouts) {
  for_seeds(10, [](Draw& draw) {
    draw.top = 9;
    const Problem problem{{Assignment{6, 6}}, std::nullopt, Kronecker{draw.matrix(6, 6, 1), grid_distances(2, 3)}};
    const double best = *solve(problem, {.method = "enumerate"}).objective;
    const Prepared prepared = prepare(problem, {});
    Meter meter;
    const LiftedModel model(prepared.instance, meter);
    DnnBound bound(model, nullptr, meter);
    bound.load(prepared.instance.x().fix, nullptr);
    for (int round = 0; round < 25 && bound.advance(best, 1e4, 0); ++round) EXPECT_LE(bound.prove(), best + 1e-9);
    EXPECT_GE(bound.prove(), 0.98 * best);
  });
}

TEST_P(DoublyNonnegative, TreeAgreesWithGilmoreLawler) {
  for_most_seeds(25, 0.5, [](Draw& draw) {
    draw.top = draw.pick<int>({1, 3, 50, 1 << 20});
    const Side side = draw.chance(0.5) ? Side{SpanningTree{draw.connected_graph(7, 16)}, draw.vector(16)}
                                       : draw.side({Kind::uniform, Kind::partition, Kind::assignment}, 16);
    Problem problem{side, std::nullopt, draw.matrix(16, 16, draw.between(-1, 1))};
    if (draw.chance(0.3)) draw.constrain(problem, 2);
    const Result result = solve_by_tree(problem, tree_named("doubly-nonnegative"));
    if (result.status == Status::unknown) return false;
    expect_same_optimum(result, solve_by_tree(problem, tree_named("gilmore-lawler")));
    return true;
  });
}

INSTANTIATE_TEST_SUITE_P(, DoublyNonnegative, ::testing::ValuesIn(kernels::instruction_sets()));

TEST(AssignmentTree, KeepsTheOptimumWithTheDnnBoundAtAnyNode) {
  for_seeds(150, [](Draw& draw) {
    draw.top = draw.pick<int>({1, 3, 20, 1 << 19});
    const Problem problem = assignment_problem(draw, draw.between(5, 8));
    const double reluctance = draw.pick<double>({0, 1e-3, 1e-2});
    const TreeMaker eager = [=](const Instance& instance, copic::Run& run, Meter& meter) {
      return make_assignment_tree(instance, reluctance, run, meter);
    };
    const int count = draw.pick<int>({1, 1, 5});
    expect_same_optimum(solve_by_tree(problem, eager, count), solve_by_tree(problem, tree_named("gilmore-lawler")));
  });
}

TEST(LocalPolytope, AgreesWithGilmoreLawlerOnLabellings) {
  for_most_seeds(600, 0.5, [](Draw& draw) {
    draw.top = draw.pick<int>({1, 3, 50, 1 << 20});
    Problem problem = draw.labelling(draw.between(4, 8), draw.between(2, 4), draw.pick<double>({0.3, 1}));
    for (Entry& entry : std::get<Sparse>(problem.interaction).entries) {
      if (entry.value != 0 && draw.chance(0.03)) entry.value = draw.pick<double>({infinity, infinity, 1e9, -1e9});
    }
    const Result result = solve_by_tree(problem, tree_named("local-polytope"));
    if (result.status == Status::unknown) return false;
    expect_same_optimum(result, solve_by_tree(problem, tree_named("gilmore-lawler")));
    return true;
  });
}

TEST(LocalPolytope, AgreesWithGilmoreLawlerOnThreeIndexAssignments) {
  for_seeds(200, [](Draw& draw) {
    const int n = draw.between(3, 7);
    draw.top = draw.pick<int>({3, 10, 100});
    const Problem problem = models::three_index(n, draw.vector(n * n * n, draw.between(0, 1))).problem;
    expect_same_optimum(solve_by_tree(problem, tree_named("local-polytope")),
                        solve_by_tree(problem, tree_named("gilmore-lawler")));
  });
}

TEST(LocalPolytope, LeavesFullTablesBetweenTwoSidesToTheDenseSearch) {
  Partition settings{{}, std::vector(8, 1), std::vector(8, 1), 8};
  Sparse wins;
  for (int e = 0; e < 64; ++e) settings.block.push_back(e / 8);
  for (const int cell : Draw(1).subset(64 * 64, 0.4)) wins.entries.push_back({cell / 64, cell % 64, -1});
  EXPECT_EQ(solve({{settings}, Side{settings}, wins}, {.work_limit = 500'000, .threads = 1}).status, Status::optimal);
}

TEST(LiftedTrees, TwoThreadsAgreeWithOne) {
  Draw draw(5);
  draw.top = 100;
  draw.step = 1;
  for (const Problem& problem :
       {random_problem("quadratic-tree", {11}, 0), models::three_index(14, draw.vector(14 * 14 * 14, 1)).problem})
    expect_same_optimum(solve(problem, {.threads = 2}), solve(problem, {.threads = 1}));
}

TEST(WholeBounds, ASumOfSquaresIsNeverNegative) {
  for_seeds(2, [](Draw& draw) {
    draw.top = 100;
    const Problem problem = models::bap(table_of(draw.matrix(20, 30)), table_of(draw.matrix(20, 30))).problem;
    const Result at_once = solve(problem, {.work_limit = 1, .threads = 1});
    const Result later = solve(problem, {.work_limit = 150'000, .threads = 1});
    EXPECT_GE(at_once.bound, 0);
    EXPECT_GT(later.bound, at_once.bound);
  });
}

TEST(WholeBounds, ABicliqueIsBoundedNearItsValue) {
  const Result result = solve(random_problem("biclique", {200}, 0), {.work_limit = 200'000, .threads = 1});
  EXPECT_LT(*result.bound, 1.6 * *result.objective);
}

}  // namespace
}  // namespace copic::testing
