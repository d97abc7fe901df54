// The files in tests/fixtures were written by the release that their folder names, and must never change.
#include <gmock/gmock.h>

#include "checkpoint/checkpoint_file.hpp"
#include "io/results/model.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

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

struct Halfway {
  const char* name;
  /// Whether today's tree is sure to be the same, so that the open subproblems carry over too.
  bool same_tree = true;
};

/// A proof stopped halfway, in each tree of the first release. The instance's name is the method that was asked for.
class VersionOneTree : public ::testing::TestWithParam<Halfway> {};

TEST_P(VersionOneTree, ResumesToTheOptimumAndKeepsItsSolutionAndBound) {
  const std::string stem = COPIC_ROOT "/tests/fixtures/version-1-trees/" + std::string(GetParam().name);
  const Input input = read_input(stem + ".json");
  const Problem& problem = input.problem;
  const Scratch scratch;
  std::filesystem::copy_file(stem + ".checkpoint", scratch.path("c"));
  const SavedWork saved = CheckpointFile(problem, {scratch.path("c")}).load().value();
  ASSERT_GT(saved.open.size(), 1);
  Options options{.method = problem.name, .work_limit = 0, .threads = 1};
  if (options.method == "fptas") options.gap = 0;

  const Result opened = solve(problem, options, {scratch.path("c")});
  EXPECT_EQ(opened.status, Status::feasible);
  EXPECT_LE(opened.objective.value(), check(problem, saved.incumbent.value()).objective.value());
  EXPECT_GE(opened.bound.value(), saved.bound);

  options.work_limit.reset();
  const Result resumed = solve(problem, options, {scratch.path("c")});
  EXPECT_EQ(resumed.status, Status::optimal);
  EXPECT_EQ(resumed.objective, read_solution(stem + ".result", input).objective);
  if (GetParam().same_tree) {
    EXPECT_EQ(CheckpointFile(problem, {scratch.path("c")}).load().value().tree, saved.tree);
  }
}

INSTANTIATE_TEST_SUITE_P(, VersionOneTree,
                         ::testing::Values(Halfway{"dense"}, Halfway{"dense-swapped"}, Halfway{"dense-listing"},
                                           Halfway{"listing"}, Halfway{"gilmore-lawler"}, Halfway{"multipliers"},
                                           Halfway{"assignment"}, Halfway{"boxes"}, Halfway{"boxes-computed", false},
                                           Halfway{"boxes-geometric"}, Halfway{"dense-with-outlier", false},
                                           Halfway{"spare-places", false}, Halfway{"two-parts"}),
                         [](const auto& info) {
                           std::string name = info.param.name;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

/// A proof stopped halfway, in each tree of the second release and after each kind of its presolve.
class VersionTwoTree : public ::testing::TestWithParam<Halfway> {};

TEST_P(VersionTwoTree, ResumesToTheOptimumAndKeepsItsSolutionsAndBound) {
  const std::string stem = COPIC_ROOT "/tests/fixtures/version-2-trees/" + std::string(GetParam().name);
  const Input input = read_input(stem + ".json");
  const Problem& problem = input.problem;
  const Scratch scratch;
  std::filesystem::copy_file(stem + ".checkpoint", scratch.path("c"));
  const auto load = [&] { return CheckpointFile(problem, {scratch.path("c")}).load().value(); };
  const SavedWork saved = load();
  ASSERT_GT(saved.open.size() + saved.parts.size(), 1);
  Options options{.method = problem.name, .work_limit = 0, .threads = 1, .solutions = saved.wanted};

  const Result opened = solve(problem, options, {scratch.path("c")});
  EXPECT_EQ(opened.status, Status::feasible);
  EXPECT_EQ(opened.solutions.size(), saved.wanted);
  EXPECT_LE(opened.objective.value(), check(problem, saved.incumbent.value()).objective.value());
  EXPECT_GE(opened.bound.value(), std::min<double>(saved.bound, opened.objective.value()));
  if (GetParam().same_tree) {
    EXPECT_EQ(load().tree, saved.tree);
    EXPECT_EQ(load().open.size(), saved.open.size());
    EXPECT_EQ(load().parts.size(), saved.parts.size());
  }

  if (GetParam().name == std::string("race")) {
    EXPECT_EQ(load().tree, "spins-1");
    EXPECT_EQ(load().open.size(), saved.open.size());
  }

  options.work_limit.reset();
  const Result resumed = solve(problem, options, {scratch.path("c")});
  EXPECT_EQ(resumed.status, Status::optimal);
  EXPECT_EQ(resumed.objective, read_solution(stem + ".result", input).objective);
  const std::vector<Claim> listed = listed_solutions(load_source(stem + ".result"));
  for (std::size_t k = 0; k < listed.size(); ++k) EXPECT_EQ(resumed.solutions.at(k).objective, listed[k].objective);
}

INSTANTIATE_TEST_SUITE_P(
    , VersionTwoTree,
    ::testing::Values(Halfway{"assignment"}, Halfway{"assignment-priced"}, Halfway{"assignment-from-rows"},
                      Halfway{"spare-places"}, Halfway{"dense"}, Halfway{"dense-best-five"}, Halfway{"dense-listing"},
                      Halfway{"dense-priced"}, Halfway{"dense-cases"}, Halfway{"dense-with-outlier"},
                      Halfway{"dense-untied"}, Halfway{"race", false}, Halfway{"spins-vectors"},
                      Halfway{"spins-cycles"}, Halfway{"spins-with-rows"}, Halfway{"gilmore-lawler"},
                      Halfway{"doubly-nonnegative"}, Halfway{"sparse-lifting"}, Halfway{"multipliers"},
                      Halfway{"listing", false}, Halfway{"boxes"}, Halfway{"boxes-with-rows"}, Halfway{"two-parts"}),
    [](const auto& info) {
      std::string name = info.param.name;
      std::ranges::replace(name, '-', '_');
      return name;
    });

}  // namespace
}  // namespace copic::testing
