// Many routes, many blocks and many pairs.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "core/repeated_coupling.hpp"
#include "io/results/step_log.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

Problem with_parts_listed(Problem problem, int size) {
  Sparse listed;
  for_each_repeated(std::get<Sparse>(problem.interaction), size, size,
                    [&](const Entry& entry) { listed.entries.push_back(entry); });
  problem.interaction = std::move(listed);
  return problem;
}

TEST(ManyRoutes, ARepeatedBlockIsItsListOfEntries) {
  for_seeds(200, [](Draw& draw) {
    const int parts = draw.between(2, 4);
    const int size = 2 * parts;
    const Kinds kinds{Kind::free, Kind::uniform};
    Problem problem{draw.side(kinds, size)};
    if (draw.chance(0.5)) problem.y = draw.side(kinds, size);
    Sparse q{.parts = parts};
    for (const double value : draw.vector(3))
      q.entries.push_back({draw.below(2), draw.below(2), draw.chance(0.1) ? infinity : value});
    problem.interaction = q;
    const Problem listed = with_parts_listed(problem, size);
    EXPECT_EQ(problem_json(problem), problem_json(listed));
    const auto repeated = make_coupling(problem.interaction, size, size, 1);
    const auto plain = make_coupling(listed.interaction, size, size, 1);
    Meter meter;
    EXPECT_TRUE(std::ranges::equal(expand(*repeated, meter).values(), expand(*plain, meter).values()));
    for (int cell = 0; cell < size * size; ++cell)
      EXPECT_EQ(repeated->transposed().at(cell / size, cell % size), plain->at(cell % size, cell / size));
    for (const char* method : {"auto", "branch-and-bound"}) {
      const Result result = solve(problem, {.method = method, .threads = 1});
      const Result expected = solve(listed, {.threads = 1});
      ASSERT_EQ(result.status, expected.status);
      EXPECT_NEAR(result.objective.value_or(0), expected.objective.value_or(0), 1e-7);
    }
  });
  EXPECT_THAT(error_of([] { validate({{Free{5}}, {}, Sparse{{}, 2}}); }), HasSubstr("2 equal parts"));
}

TEST(ManyRoutes, HoldWhatOnePairPaysAndAreOneFlow) {
  const Graph grid = grid_graph(16);
  const std::size_t links = grid.edges.size();
  const Input input = models::routes({.graph = grid, .share_cost = std::vector(links, 1.0), .routes = 50}, {0, 255});
  EXPECT_EQ(std::get<Sparse>(input.problem.interaction).entries.size(), links);
  const Result result = solve_input(input, {.threads = 1});
  EXPECT_EQ(result.method, "diagonal-paths");
  EXPECT_EQ(result.objective, solve(with_parts_listed(input.problem, 50 * length(grid.edges))).objective);
}

TEST(ManyBlocks, UseTheirLimitAndReturnWhatTheyHave) {
  Draw draw(1);
  draw.top = 50;
  const Input input = models::mine({300, 60, draw.matrix(300, 60)}, {.blocks = 5000});
  for (const std::int64_t limit : {3'000, 300'000}) {
    const Result result = solve_input(input, {.work_limit = limit, .threads = 1});
    EXPECT_EQ(result.status, Status::feasible);
    EXPECT_EQ(result.stopped_by, Limit::work_limit);
    EXPECT_GT(result.steps.size(), 1);
    EXPECT_GT(result.work, limit * 0.9);
    Problem uncovered = input.problem;
    for (const Result& block : result.steps) {
      EXPECT_EQ(check(uncovered, {block.x, block.y}, block.objective).fault, "");
      for (const int i : block.x) {
        for (const int j : block.y) std::get<Matrix>(uncovered.interaction)(i, j) = 0;
      }
    }
  }
}

/// A grid, and a node that hangs on a bridge.
Input pairs_of_a_grid(double weight = 1) {
  Graph graph = grid_graph(4);
  graph.edges.push_back({0, graph.nodes++});
  for (int v = 0; v < graph.nodes; ++v) graph.names.push_back(fmt::format("n\t\\\n{}", v));
  return models::route_pairs({.graph = graph, .weight = std::vector(graph.edges.size(), weight)});
}

TEST(ManyPairs, ResumeFromACheckpoint) {
  const Scratch scratch;
  const Checkpoint checkpoint{scratch.path("saved")};
  const Input input = pairs_of_a_grid(0.1);
  const Result whole = solve_input(input, {.threads = 1});
  Result result;
  int runs = 0;
  for (; result.status != Status::optimal && runs < 200; ++runs) {
    result = solve_input(input, {.work_limit = whole.work / 5, .threads = 1}, checkpoint);
    // As a kill leaves it.
    scratch.write("saved", scratch.read("saved") + "17\t0\t");
  }
  EXPECT_THAT(runs, ::testing::AllOf(::testing::Gt(2), ::testing::Lt(20)));
  EXPECT_EQ(result_csv(input, result), result_csv(input, whole));
  EXPECT_EQ(solve_input(input, {}, checkpoint).work, 0);
}

TEST(ManyPairs, LeaveADamagedOrForeignCheckpointAsItIs) {
  const Scratch scratch;
  const Checkpoint checkpoint{scratch.path("saved")};
  solve_input(pairs_of_a_grid(), {}, checkpoint);
  const std::string saved = scratch.read("saved");
  EXPECT_THAT(error_of([&] { solve_input(pairs_of_a_grid(2), {}, checkpoint); }), HasSubstr("another instance"));
  EXPECT_EQ(scratch.read("saved"), saved);
  std::string damaged = saved;
  damaged[saved.size() / 2] ^= 1;
  for (const std::string& content : {damaged, saved.substr(0, 40), std::string("notes\n")}) {
    scratch.write("saved", content);
    EXPECT_THAT(error_of([&] { solve_input(pairs_of_a_grid(), {}, checkpoint); }), HasSubstr("left as it is"));
    EXPECT_EQ(scratch.read("saved"), content);
  }
}

TEST(ManyPairs, AreWrittenAlikeFromTheirListAndTheirLog) {
  const Input input = pairs_of_a_grid();
  const Result both = solve_input(input);
  Result listed = both;
  listed.step_log = nullptr;
  Result logged = both;
  logged.steps.clear();
  EXPECT_EQ(result_json(input, listed), result_json(input, logged));
  EXPECT_EQ(result_text(input, listed), result_text(input, logged));
  EXPECT_EQ(both.tolerance, 0);
}

TEST(ManyPairs, WaitOnDiskWhenTheyAreMany) {
  StepLog log;
  const auto step_for = [](int k) {
    return Step{{.status = Status::optimal, .tolerance = k}, std::string(9999, 'a' + k % 26)};
  };
  for (int k = 999; k >= 0; --k) log.put(k, step_for(k).result, step_line(k, step_for(k)));
  for (int k = 0; k < 1000; ++k) ASSERT_EQ(log.at(k).why, step_for(k).why);
  EXPECT_EQ(log.largest_tolerance(), 999);
}

}  // namespace
}  // namespace copic::testing
