#include <gmock/gmock.h>

#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

std::vector<Problem> one_problem_for_each_tree() {
  Draw draw(5);
  draw.top = 9;
  return {random_problem("free", {46}),
          random_problem("assignments", {9}),
          random_problem("quadratic-tree", {8}),
          random_problem("rank-uniform", {100}),
          random_problem("backup-route", {40}, 1),
          {{Assignment{11, 11}}, std::nullopt, Kronecker{draw.matrix(11, 11), draw.matrix(11, 11)}}};
}

TEST(Checkpoints, ShortRunsAddUpToTheSameProof) {
  for (const Problem& problem : one_problem_for_each_tree()) {
    const Scratch scratch;
    const Result whole = solve(problem, {.threads = 1});
    Result result;
    int runs = 0;
    for (; result.status != Status::optimal && runs < 60; ++runs) {
      result = solve(problem, {.work_limit = whole.work / 3 + whole.work * runs / 20, .threads = 1},
                     {scratch.path("c"), 0.002});
      EXPECT_LE(result.bound, whole.objective);
    }
    EXPECT_GT(runs, whole.work > 2000 ? 1 : 0) << problem.name;
    expect_same_optimum(result, whole);
    EXPECT_EQ(solve(problem, {.work_limit = 0}, {scratch.path("c")}).status, Status::optimal);
  }
}

TEST(Checkpoints, WorkDroppedUnderAGapIsDoneLater) {
  for (const Problem& problem : one_problem_for_each_tree()) {
    const Scratch scratch;
    EXPECT_LE(solve(problem, {.gap = 0.3, .threads = 1}, {scratch.path("c")}).gap, 0.3);
    expect_same_optimum(solve(problem, {}, {scratch.path("c")}), solve(problem));
  }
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

/// These files were written by the first release, and must never change.
TEST(StoredFiles, VersionOneStillOpens) {
  const std::string folder = COPIC_ROOT "/tests/fixtures/version-1/";
  const Input input = read_input(folder + "instance.json");
  const Claim claim = read_solution(folder + "result.json", input);
  EXPECT_EQ(check(input.problem, claim.solution, claim.objective).fault, "");
  const Scratch scratch;
  std::filesystem::copy_file(folder + "checkpoint.json", scratch.path("c"));
  const Result resumed = solve(input.problem, {}, {scratch.path("c")});
  EXPECT_EQ(resumed.status, Status::optimal);
  EXPECT_EQ(resumed.objective, claim.objective);
  EXPECT_THAT(resumed.history, ::testing::Contains(::testing::Field(&Progress::found_by, "checkpoint")));
}

}  // namespace
}  // namespace copic::testing
