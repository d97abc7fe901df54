#include <gmock/gmock.h>

#include "solver/resumable.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

Problem two_hard_parts() {
  Draw draw(5);
  draw.top = 100;
  draw.step = 1;
  Sparse q;
  for (int k = 0; k < 2 * 22 * 22; ++k) q.entries.push_back({k / 22, k / 484 * 22 + k % 22, draw.vector(1)[0]});
  // Forbidden pairs keep both from being closed at the root.
  q.entries.insert(q.entries.end(), {{0, 1, infinity}, {22, 23, infinity}});
  return {{Free{44}}, std::nullopt, q};
}

std::vector<Problem> one_problem_for_each_tree() {
  Draw draw(5);
  draw.top = 9;
  draw.step = 1;
  Problem with_gains = random_problem("free", {46});
  std::get<Matrix>(with_gains.interaction)(3, 4) = -1e6;
  with_gains.offset = 1e6;
  Problem with_budgets = random_problem("free", {32});
  with_budgets.constraints = {{.x = {draw.vector(32, 1)}, .max = 40},
                              {.x = {draw.vector(32, 1)}, .y = {draw.vector(32, 1)}, .max = 90}};
  Sparse sparse;
  for (const double value : draw.vector(330)) sparse.entries.push_back({draw.below(44), draw.below(44), value});
  sparse.entries.push_back({0, 1, infinity});
  Problem cut{{Cut{complete_graph(72)}, draw.vector(72 * 71 / 2, -1)},
              std::nullopt,
              Diagonal{std::vector<double>(72 * 71 / 2)}};
  return {random_problem("free", {46}),
          cut,
          with_gains,
          random_problem("assignments", {9}),
          random_problem("quadratic-tree", {9}),
          random_problem("rank-uniform", {100}),
          {{Uniform{44, 20}}, std::nullopt, sparse},
          {{Assignment{12, 12}}, std::nullopt, Kronecker{draw.matrix(12, 12), draw.matrix(12, 12)}},
          {{Assignment{10, 12}}, std::nullopt, Kronecker{draw.matrix(10, 10), draw.matrix(12, 12)}},
          two_hard_parts(),
          with_budgets};
}

TEST(Checkpoints, ShortRunsAddUpToTheSameProof) {
  for (const Problem& problem : one_problem_for_each_tree()) {
    const Scratch scratch;
    const Result whole = solve(problem, {.threads = 1}, {scratch.path("whole"), 0.002});
    // No run gets enough to finish alone.
    const Options options{.work_limit = whole.work * 6 / 10, .threads = 1};
    Result result;
    int runs = 0;
    for (; result.status != Status::optimal && runs < 30; ++runs) {
      const Result before = result;
      result = solve(problem, options, {scratch.path("c"), 0.002});
      EXPECT_LE(result.bound, whole.objective);
      EXPECT_GE(result.bound, before.bound);
      EXPECT_LE(result.objective.value(), before.objective.value_or(infinity));
    }
    EXPECT_GT(runs, 1) << problem.name;
    expect_same_optimum(result, whole);
    EXPECT_EQ(solve(problem, {.work_limit = 0}, {scratch.path("c")}).status, Status::optimal);
  }
}

TEST(Checkpoints, WorkDroppedUnderAGapIsDoneLater) {
  for (const Problem& problem : one_problem_for_each_tree()) {
    SavedWork saved;
    const Result rough =
        solve_resumable(problem, {.gap = 0.3, .threads = 1}, {.save = [&](const SavedWork& work) { saved = work; }});
    EXPECT_LE(rough.gap.value(), 0.3);
    const Result best = solve(problem, {.threads = 1});
    const Resumption resumption{.from = saved, .witness = WitnessSettings{{best.x, best.y}, 0}};
    const Result exact = solve_resumable(problem, {.threads = 1}, resumption);
    expect_same_optimum(exact, best);
    EXPECT_TRUE(rough.status == Status::optimal || exact.work > best.work / 20) << problem.name;
  }
}

TEST(Checkpoints, ATreeWithNothingOpenIsAProof) {
  Draw draw(5);
  const Problem problem{{Assignment{9, 9}}, std::nullopt, Kronecker{draw.matrix(9, 9, 1), grid_distances(3, 3)}};
  const Result whole = solve(problem, {.threads = 1});
  for (std::int64_t limit = whole.work - 60; limit <= whole.work; limit += 3) {
    SavedWork saved;
    const Result result = solve_resumable(problem, {.work_limit = limit, .threads = 1},
                                          {.save = [&](const SavedWork& work) { saved = work; }});
    EXPECT_EQ(result.status == Status::optimal, saved.open.empty()) << limit;
  }
  const SavedWork finished{.incumbent = Solution{whole.x, whole.y}, .tree = "assignment-1"};
  EXPECT_EQ(solve_resumable(problem, {.work_limit = 0}, {.from = finished}).status, Status::optimal);
}

TEST(Checkpoints, EverySavedStateHoldsTheOptimum) {
  for_seeds(40, [](Draw& draw) {
    const Problem problem = random_problem("quadratic-tree", {8}, draw.below(1000));
    const double best = solve(problem).objective.value();
    int saves = 0;
    const auto save = [&](const SavedWork& work) {
      ++saves;
      double lowest = work.incumbent ? check(problem, *work.incumbent).objective.value() : infinity;
      for (const Subproblem& subproblem : work.open) lowest = std::min<double>(lowest, subproblem.bound);
      EXPECT_TRUE(work.tree.empty() || lowest <= best);
      EXPECT_LE(work.bound, best);
    };
    solve_resumable(problem, {.threads = 2}, {.save = save, .interval = 1e-6});
    EXPECT_GT(saves, 2);
  });
}

TEST(TimeSlices, FinishASubproblemHoweverShortTheyAre) {
  const Problem problem = random_problem("quadratic-tree", {8});
  SavedWork saved;
  const auto save = [&](const SavedWork& work) { saved = work; };
  solve_resumable(problem, {.threads = 1}, {.save = save, .time_slice = 0});
  int time_slices = 0;
  for (; !saved.open.empty() && time_slices < 10'000; ++time_slices)
    solve_resumable(problem, {.threads = 1}, {.from = saved, .save = save, .share_only = true, .time_slice = 0});
  EXPECT_GT(time_slices, 0);
  expect_same_optimum(solve_resumable(problem, {.work_limit = 0}, {.from = saved}), solve(problem));
}

TEST(Checkpoints, AForeignOrDamagedFileIsRefusedAndLeftAsItIs) {
  const Scratch scratch;
  const Problem problem = random_problem("quadratic-tree", {14});
  solve(problem, {.work_limit = 100'000, .threads = 1}, {scratch.path("c")});
  const std::string saved = scratch.read("c");
  const auto expect_refused = [&](const std::string& content, const Problem& other, const std::string& method,
                                  const std::string& cause) {
    const std::string path = scratch.write("c", content);
    EXPECT_THAT(error_of([&] { solve(other, {.method = method, .work_limit = 1000}, {path}); }), HasSubstr(cause));
    EXPECT_EQ(scratch.read("c"), content);
  };
  expect_refused(saved, random_problem("quadratic-tree", {14}, 1), "auto", "another instance");
  expect_refused(saved, problem, "local-search", "another method");
  expect_refused(saved.substr(0, saved.size() / 2), problem, "auto", "damaged");
  expect_refused(std::string(saved).insert(saved.find("\"x\": [") + 6, "1"), problem, "auto", "damaged");
  expect_refused("notes", problem, "auto", "not a copic checkpoint");
  expect_refused("", problem, "auto", "is empty");
}

TEST(Checkpoints, KeepTheDnnBoundsOfAnAssignmentUsefulAcrossRuns) {
  Draw draw(3);
  draw.top = 9;
  draw.step = 1;
  const Problem problem{{Assignment{12, 12}}, std::nullopt, Kronecker{draw.matrix(12, 12, 1), grid_distances(3, 4)}};
  Options options{.threads = 1, .settings = {{"dnn_reluctance", 0.02}}};
  const Result whole = solve(problem, options);
  ASSERT_GT(whole.statistics.at("doubly non-negative: nodes"), 0);
  options.work_limit = whole.work / 3;
  Resumption resumption{.interval = 1e-6};
  SavedWork saved;
  resumption.save = [&](const SavedWork& work) { saved = work; };
  Result result;
  for (int runs = 0; result.status != Status::optimal && runs < 10; ++runs) {
    result = solve_resumable(problem, options, resumption);
    resumption.from = saved;
  }
  expect_same_optimum(result, whole);
}

}  // namespace
}  // namespace copic::testing
