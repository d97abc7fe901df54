// Which class of instance gets which engine, and the ways to overrule that.
#include <gmock/gmock.h>

#include "copic/models.hpp"
#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "support/linear_problems.hpp"
#include "support/trees.hpp"
#include "trees/tree_table.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

Problem potts_grid(Draw& draw, int side, int labels) {
  Partition sites{{}, std::vector(side * side, 1)};
  for (int e = 0; e < side * side * labels; ++e) sites.block.push_back(e / labels);
  Sparse q;
  for (const auto [u, v] : grid_graph(side).edges) {
    for (int cell = 0; cell < labels * labels; ++cell)
      q.entries.push_back(
          {u * labels + cell / labels, v * labels + cell % labels, cell / labels == cell % labels ? 0.0 : 3.0});
  }
  return {{sites, draw.vector(length(sites.block))}, std::nullopt, q};
}

TEST(Choice, EachClassOfInstanceGetsItsEngine) {
  Draw draw(1);
  draw.top = 9;
  draw.step = 1;
  const Side route{Path{grid_graph(6), 0, 35}};
  const Side long_route{Path{grid_graph(12), 0, 143}};
  const struct {
    const char* kind;
    Problem problem;
    const char* engine;
  } classes[]{
      {"quadratic assignment",
       {{Assignment{12, 12}}, std::nullopt, Kronecker{draw.matrix(12, 12), grid_distances(3, 4)}},
       "assignment"},
      {"dense QUBO", {{Free{80}}, std::nullopt, draw.matrix(80, 80)}, "spins"},
      {"sparse QUBO", {{Free{2000}}, std::nullopt, random_entries(draw, 2000, 5000)}, "spins"},
      {"heaviest subgraph", {{Uniform{80, 20}}, std::nullopt, draw.matrix(80, 80)}, "spins"},
      {"dense bipartite QUBO", random_problem("free", {50}), "dense"},
      {"sparse bipartite QUBO", {{Free{100}}, Side{Free{100}}, random_entries(draw, 100, 300)}, "spins"},
      {"bilinear assignment", random_problem("assignments", {9}), "dense"},
      {"quadratic tree", random_problem("quadratic-tree", {11}), "doubly-nonnegative"},
      {"dense labelling", {potts_grid(draw, 5, 4).x, std::nullopt, draw.matrix(100, 100)}, "doubly-nonnegative"},
      {"labelling", potts_grid(draw, 12, 4), "local-polytope"},
      {"three-index assignment", models::three_index(14, draw.vector(14 * 14 * 14, 1)).problem, "local-polytope"},
      {"two paths, sparse", {route, route, Diagonal{draw.vector(60, 1)}}, "multipliers"},
      {"two paths, sparse and signed", {long_route, long_route, random_entries(draw, 264, 700)}, "branch-and-cut"},
      {"two paths, dense", {route, route, draw.matrix(60, 60, 1)}, "gilmore-lawler"},
      {"dense conflicts", {{IndependentSet{draw.graph(200, 9000)}, draw.vector(200, -1)}}, "conflicts"},
      {"dense conflicts, products",
       {{IndependentSet{draw.graph(100, 1500)}}, std::nullopt, draw.matrix(100, 100)},
       "conflicts"},
      {"sparse conflicts", {{IndependentSet{grid_graph(30)}, draw.vector(900, -1)}}, "spins"},
      {"linear ordering", {{Ordering{20}, draw.vector(190)}}, "three-cycles"},
      {"quadratic ordering", {{Ordering{15}}, std::nullopt, draw.matrix(105, 105)}, "spins"},
  };
  for (const auto& [kind, problem, engine] : classes) {
    const Prepared prepared = prepare(problem);
    Meter meter;
    Structure structure(prepared.instance, meter);
    EXPECT_EQ(choose_tree(structure).engine, engine) << kind;
  }
}

TEST(Choice, AnEngineCanBeAskedForOrLeftOut) {
  const Problem problem = random_problem("quadratic-tree", {7});
  const Result usual = solve(problem, {.threads = 1});
  for (const std::string engine : {"gilmore-lawler", "doubly-nonnegative"}) {
    const Result asked = solve(problem, {.threads = 1, .engine = engine});
    expect_same_optimum(asked, usual);
    EXPECT_GT(asked.statistics.at(engine + ": work"), 0);
    EXPECT_GT(asked.statistics.at("nodes"), 0);
    const Result without = solve(problem, {.method = "branch-and-bound", .threads = 1, .engine = "no-" + engine});
    expect_same_optimum(without, usual);
    EXPECT_FALSE(without.statistics.contains(engine + ": work"));
  }
  EXPECT_THAT(error_of([&] { solve(problem, {.engine = "dense"}); }), HasSubstr("the engine dense does not apply"));
  EXPECT_THAT(error_of([&] { solve(problem, {.engine = "spin"}); }), HasSubstr("spins"));
  EXPECT_THAT(error_of([&] { solve(problem, {.method = "enumerate", .engine = "spins"}); }),
              HasSubstr("branch-and-bound"));
}

TEST(Settings, NoneCanMakeAResultWrong) {
  std::vector<std::tuple<std::string, double, double>> ranges;
#define COPIC_RANGE(name, value, lowest, highest, reason) ranges.emplace_back(#name, lowest, highest);
  COPIC_SETTINGS(COPIC_RANGE)
#undef COPIC_RANGE
  for_seeds(300, [&](Draw& draw) {
    Options options{
        .method = "branch-and-bound", .work_limit = 2'000'000, .threads = 1, .memory = draw.pick<double>({0, 1})};
    for (const auto& [name, lowest, highest] : ranges) {
      if (draw.chance(0.2)) options.settings[name] = draw.pick<double>({lowest, std::min(highest, 1e4)});
    }
    const Problem problem = draw.chance(0.3)   ? assignment_problem(draw, 4)
                            : draw.chance(0.5) ? draw.tied(all_kinds)
                                               : draw.two_sided(all_kinds, all_kinds);
    expect_same_optimum(solve(problem, options), solve(problem, {.method = "enumerate", .threads = 1}));
  });
  EXPECT_THAT(error_of([] { solve({}, {.settings = {{"serch", 0}}}); }), HasSubstr("search"));
  EXPECT_THAT(error_of([] { solve({}, {.settings = {{"search", 2}}}); }), HasSubstr("from 0 to 1"));
}

TEST(Race, EitherWinnerGivesTheOptimum) {
  std::array<int, 2> races{};
  for_seeds(60, [&](Draw& draw) {
    const Problem problem{draw.side({Kind::free}, 24), draw.side({Kind::free}, 24), draw.matrix(24, 24)};
    const Options options{.method = "branch-and-bound",
                          .threads = draw.between(1, 2),
                          .settings = {{"trials_in_estimate", draw.chance(0.5) ? 0 : 1e9}}};
    const Result result = solve(problem, options);
    expect_same_optimum(result, solve(problem, {.engine = "dense"}));
    expect_same_optimum(solve_with_witness(problem, options, {result.x, result.y}), result);
    ++races[result.statistics.contains("spins: work") ? 1 : 0];
  });
  EXPECT_GT(races[0], 0) << "no race ended without a trial";
  EXPECT_GT(races[1], 0) << "no race had a trial";
}

TEST(Race, ListingTakesOverWhereThereAreFewPaths) {
  const Problem problem = read_input(COPIC_ROOT "/tests/solver/samples/few_paths.json").problem;
  const Result result = solve(problem, {.work_limit = 200'000, .threads = 1, .engine = "no-doubly-nonnegative"});
  expect_same_optimum(solve(problem, {.work_limit = 200'000, .threads = 1}), result);
  EXPECT_EQ(result.objective, -10);
  EXPECT_EQ(result.method, "enumerate");
}

TEST(Choice, TheSpinTreeIsRightWithManyRows) {
  for_seeds(40, [](Draw& draw) {
    Problem problem{{Free{14}, draw.vector(14)}, std::nullopt, draw.matrix(14, 14)};
    for (int r = 0; r < 70; ++r)
      problem.constraints.push_back({.x = {{1, 2, -2}, {r % 14, (r + 1 + r / 14) % 14, (r + 7) % 14}}, .max = 2});
    const Result result = solve_by_tree(problem, tree_named("spins"));
    expect_same_optimum(result, solve(problem, {.method = "enumerate", .threads = 1}));
  });
}

}  // namespace
}  // namespace copic::testing
