#include <gmock/gmock.h>

#include "presolve/prepare.hpp"
#include "solver/resumable.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "support/trees.hpp"
#include "trees/spins/spin_tree.hpp"

namespace copic::testing {
namespace {

Problem conflict_problem(Draw& draw, int nodes, int edges) {
  Problem problem{{IndependentSet{draw.graph(nodes, edges)}, draw.vector(nodes, draw.pick<int>({0, -1, -1}))}};
  if (draw.chance(0.5)) problem.interaction = draw.any_form(nodes, nodes);
  return problem;
}

/// It leaves no small subproblem to a listing.
std::unique_ptr<Tree> spins_to_the_end(const Instance& instance, Run& run, Meter& meter) {
  return make_spin_tree(instance, {.solves_small_graphs = false}, run, meter);
}

TEST(ConflictTree, AgreesWithBruteForce) {
  for_seeds(400, [](Draw& draw) {
    Problem problem = conflict_problem(draw, draw.n + 2, draw.between(0, 3 * draw.n));
    if (draw.chance(0.3)) problem.sense = Sense::maximize;
    if (problem.sense == Sense::minimize && draw.chance(0.4)) draw.restrict(problem.x);
    const int count = draw.pick<int>({1, 1, 4, 40});
    for (const TreeMaker& tree : {tree_named("conflicts"), TreeMaker(spins_to_the_end)}) {
      expect_best_listed(problem, solve_by_tree(problem, tree, count), count);
      expect_best_listed(problem, solve_from_second_best(problem, tree, count), count);
    }
  });
}

TEST(ConflictTree, AgreesWithOtherEnginesOnSeveralWords) {
  for_seeds(24, [](Draw& draw) {
    const int nodes = draw.pick<int>({63, 64, 65, 130});
    const Problem problem = conflict_problem(draw, nodes, nodes * nodes / (nodes > 100 ? 1 : 2));
    const Result result = solve(problem, {.threads = 2, .engine = "conflicts"});
    expect_same_optimum(result, solve(problem, {.method = "enumerate", .threads = 1}));
    expect_same_optimum(result, explore_tree(problem, tree_named("conflicts"), Solution{result.x, result.y}));
  });
}

TEST(ConflictTree, AgreesWithTheSpinTreeOnSparseGraphs) {
  for_seeds(40, [](Draw& draw) {
    const Problem problem = conflict_problem(draw, 24, draw.between(20, 110));
    expect_same_optimum(solve_by_tree(problem, tree_named("conflicts")), solve_by_tree(problem, tree_named("spins")));
  });
}

TEST(ConflictTree, GoesOnFromSavedWork) {
  for_seeds(8, [](Draw& draw) {
    draw.top = 20;
    const Problem problem = conflict_problem(draw, 70, 1000);
    Options options{.threads = 1, .engine = "conflicts"};
    Resumption resumption;
    SavedWork saved;
    resumption.save = [&](const SavedWork& work) { saved = work; };
    Result result;
    for (int turn = 0; turn < 100 && result.status != Status::optimal; ++turn) {
      options.work_limit = 200 * (turn + 1);
      result = solve_resumable(problem, options, resumption);
      resumption.from = saved;
    }
    expect_same_optimum(result, solve(problem, {.threads = 1}));
  });
}

TEST(IndependentSets, TheFirstBoundIsAColouring) {
  Graph graph{300};
  for (const auto [u, v] : complete_graph(300).edges) {
    if (u % 10 == v % 10) graph.edges.push_back({u, v});
  }
  const Result result = solve({{IndependentSet{graph}, std::vector<double>(300, -1)}}, {.work_limit = 0, .threads = 1});
  EXPECT_EQ(result.bound, -10);
}

TEST(IndependentSets, ComponentsAreSolvedApart) {
  Draw draw(3);
  const Problem part{{IndependentSet{draw.graph(40, 160)}, draw.vector(40, -1)}};
  IndependentSet copies{{8 * 40}};
  std::vector<double> cost;
  for (int first = 0; first < copies.graph.nodes; first += 40) {
    for (const auto [u, v] : std::get<IndependentSet>(part.x.family).graph.edges)
      copies.graph.edges.push_back({first + u, first + v});
    cost.insert(cost.end(), part.x.cost.begin(), part.x.cost.end());
  }
  const Result whole = solve({{copies, cost}}, {.work_limit = 200'000, .threads = 1});
  EXPECT_EQ(whole.status, Status::optimal);
  EXPECT_NEAR(*whole.objective, 8 * *solve(part).objective, 1e-6);
}

TEST(Orderings, TheSpinTreeKeepsTheCycles) {
  for_seeds(120, [](Draw& draw) {
    const int items = draw.between(3, 5);
    const int size = items * (items - 1) / 2;
    Problem problem{{Ordering{items}, draw.vector(size)}, std::nullopt, draw.any_form(size, size)};
    if (draw.chance(0.3)) problem = {problem.x, Side{Ordering{3}, draw.vector(3)}, draw.any_form(size, 3)};
    if (draw.chance(0.3)) draw.restrict(problem.x);
    if (draw.chance(0.2)) draw.constrain(problem, 1);
    const int count = draw.pick<int>({1, 1, 5});
    expect_best_listed(problem, solve_by_tree(problem, spins_to_the_end, count), count);
    expect_best_listed(problem, solve_from_second_best(problem, spins_to_the_end, count), count);
  });
}

TEST(Orderings, TheSpinTreeAgreesWithListingAndSearchFindsTheOptimum) {
  for_seeds(16, [](Draw& draw) {
    const Problem problem{{Ordering{7}, draw.vector(21)}, std::nullopt, draw.any_form(21, 21)};
    const Result listed = solve(problem, {.method = "enumerate", .threads = 1});
    expect_same_optimum(solve_by_tree(problem, tree_named("spins")), listed);
    const Result found = solve(problem, {.method = "local-search", .work_limit = 5000, .threads = 1});
    EXPECT_NEAR(*found.objective, *listed.objective, 1e-6);
  });
}

TEST(Orderings, MultipliersOnCyclesAgreeWithTheSpinTree) {
  for_seeds(60, [](Draw& draw) {
    const int items = draw.between(3, 10);
    const int size = items * (items - 1) / 2;
    Problem problem{{Ordering{items}, draw.vector(size)}, std::nullopt, Diagonal{draw.vector(size)}};
    if (draw.chance(0.3)) draw.restrict(problem.x);
    const int count = draw.pick<int>({1, 1, 5});
    const Result result = solve_by_tree(problem, tree_named("three-cycles"), count);
    const Result other = solve(problem, {.threads = 1, .solutions = count, .engine = "spins"});
    expect_same_optimum(result, other);
    ASSERT_EQ(result.solutions.size(), other.solutions.size());
    if (other.objective) {
      EXPECT_NEAR(result.solutions.back().objective, other.solutions.back().objective, 1e-6);
    }
  });
}

TEST(IndependentSets, SearchFindsTheOptimum) {
  for_seeds(24, [](Draw& draw) {
    Problem problem = conflict_problem(draw, 30, 120);
    if (draw.chance(0.3)) problem.x.exclude = {0, 5};
    const Result found = solve(problem, {.method = "local-search", .work_limit = 10'000, .threads = 1});
    EXPECT_NEAR(*found.objective, *solve(problem, {.threads = 1}).objective, 1e-6);
  });
}

}  // namespace
}  // namespace copic::testing
