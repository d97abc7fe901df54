#include <gmock/gmock.h>

#include "presolve/prepare.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

Problem hard_problem(int size = 90) {
  Draw draw(5);
  draw.top = 100;
  draw.step = 1;
  return {draw.side({Kind::free}, size), draw.side({Kind::free}, size), draw.matrix(size, size)};
}

void expect_stopped(const Result& result, Limit reason) {
  EXPECT_EQ(result.status, Status::feasible);
  EXPECT_EQ(result.stopped_by, reason);
  EXPECT_LT(result.bound.value(), result.objective.value());
  EXPECT_EQ(result.gap, (*result.objective - *result.bound) / std::abs(*result.objective));
}

TEST(Limits, EachStopsTheRunAndIsNamed) {
  const Problem problem = hard_problem();
  expect_stopped(solve(problem, {.time_limit = 0.3}), Limit::time_limit);
  expect_stopped(solve(problem, {.work_limit = 0}), Limit::work_limit);
  const Result within = solve(problem, {.gap = 4});
  expect_stopped(within, Limit::gap);
  EXPECT_LE(within.gap, 4);
  expect_stopped(solve(problem, {.on_progress = [](const Progress& now) { return !now.objective; }}), Limit::interrupt);
}

TEST(Limits, ABoundExistsFromTheFirstMoment) {
  const std::atomic<bool> interrupt = true;
  const Result result = solve(hard_problem(300), {.interrupt = &interrupt});
  EXPECT_EQ(result.stopped_by, Limit::interrupt);
  EXPECT_TRUE(result.bound);
}

TEST(Limits, PresolveOfALargeInstanceCanBeStopped) {
  const Problem problem{{Free{100'000}}, Side{Free{100'000}}, Diagonal{std::vector<double>(100'000, 1)}};
  int checks = 0;
  const auto stop_at_the_fifth = [&] {
    if (++checks == 5) throw Stopped{};
  };
  EXPECT_THROW(prepare(problem, Meter(stop_at_the_fifth)), Stopped);
}

TEST(Limits, TheSetUpOfAFamilyCanBeStopped) {
  Draw draw(1);
  LinearMatroid matroid{std::vector(40, std::vector<std::int64_t>(200))};
  for (auto& row : matroid.matrix) std::generate(row.begin(), row.end(), [&] { return draw.between(-9, 9); });
  const std::vector<Member> sets(2000, indices(100));
  const std::vector<Family> families{matroid, LinearMatroid{matroid.matrix, 7}, SetCover{100, sets},
                                     Explicit{100, sets}, Matroid{100, [](auto /*set*/) { return true; }}};
  for (const Family& family : families) {
    int checks = 0;
    const auto stop_at_the_tenth = [&] {
      if (++checks == 10) throw Stopped{};
    };
    EXPECT_THROW(prepare({{family}, std::nullopt, Sparse{}}, Meter(stop_at_the_tenth)), Stopped) << family_name(family);
  }
}

TEST(Limits, AUsersSlowMatroidIsNotAskedAgainAfterAnInterrupt) {
  constexpr int size = 30;
  Draw draw(1);
  Problem problem{{Uniform{size, 12}, draw.vector(size)}, Side{Free{size}, draw.vector(size)}};
  problem.interaction = Diagonal{std::vector<double>(size, 50)};
  int calls = 0;
  int last_call = 0;
  std::atomic<bool> interrupt = false;
  const auto independent = [&](std::span<const int> y) {
    if (++calls == last_call) interrupt = true;
    return y.size() <= 25;
  };
  problem.y->family = Matroid{size, independent};
  const Options options{.method = "diagonal-matroid", .threads = 1, .interrupt = &interrupt};
  ASSERT_EQ(solve(problem, options).status, Status::optimal);
  const int all_calls = calls;
  ASSERT_GT(all_calls, 3 * size);
  for (last_call = size + 1; last_call < all_calls - 2; last_call += 7) {
    calls = 0;
    interrupt = false;
    EXPECT_EQ(solve(problem, options).stopped_by, Limit::interrupt);
    EXPECT_LE(calls, last_call + 1);  // The final check asks once.
  }
}

TEST(Limits, MemoryThatRunsOutInTheSearchLeavesTheBestResult) {
  const auto run_out = [](const Progress& now) { return now.objective ? throw std::bad_alloc() : true; };
  for (const int threads : {1, 2})
    expect_stopped(solve(hard_problem(300), {.threads = threads, .on_progress = run_out}), Limit::memory_limit);
}

TEST(Limits, AHopelessInstanceGetsATreeWithBounds) {
  Sparse q;
  for (int i = 0; i < 3000; ++i) {
    for (int k = 1; k <= 20; ++k) q.entries.push_back({i, (i * k + k * k) % 3000, k % 2 == 0 ? 3.0 * k : -2.0 * k});
  }
  const Problem problem{{Free{3000}}, Side{Free{3000}}, q};
  EXPECT_EQ(solve(problem, {.work_limit = 1}).method, "branch-and-bound");
}

TEST(Limits, ALargeDenseInstanceIsSearchedFirstAndBoundedLater) {
  const Problem problem = hard_problem(320);
  for (const int threads : {1, 2}) {
    const Result early = solve(problem, {.work_limit = 10'000, .threads = threads});
    const Result later = solve(problem, {.work_limit = 120'000, .threads = threads});
    EXPECT_LT(early.objective.value(), 0.99 * later.objective.value());
    EXPECT_GT(later.bound.value(), 2 * later.objective.value());
    EXPECT_LT(early.bound.value(), later.bound.value());
  }
}

TEST(Limits, TheBoundImprovesWithWorkAndStaysValid) {
  for_seeds(2, [](Draw& draw) {
    draw.top = 20;
    const std::vector<Problem> problems{hard_problem(44), {{Assignment{9, 9}}, std::nullopt, draw.matrix(81, 81, 1)}};
    for (const Problem& problem : problems) {
      const double best = solve(problem).objective.value();
      const double early = solve(problem, {.work_limit = 1, .threads = 1}).bound.value();
      const double later = solve(problem, {.work_limit = 100'000, .threads = 1}).bound.value();
      EXPECT_LT(early, later);
      EXPECT_LE(later, best);
    }
  });
}

TEST(Limits, OneThreadRepeatsExactly) {
  const Problem problem{{Assignment{12, 12}}, Side{Assignment{14, 14}}, Draw(5).matrix(144, 196)};
  const auto run = [&](std::uint64_t seed) {
    const Result result = solve(problem, {.work_limit = 10'000, .threads = 1, .seed = seed});
    return std::tuple(result.objective, result.bound, result.x, result.y, result.work);
  };
  EXPECT_EQ(run(7), run(7));
  EXPECT_NE(run(7), run(8));
}

TEST(Limits, LocalSearchAloneEndsByItself) {
  const Result result = solve(hard_problem(), {.method = "local-search"});
  expect_stopped(result, Limit::work_limit);
}

TEST(WarmStart, IsKeptWhenNothingBetterIsFound) {
  const Problem problem = hard_problem();
  const Result good = solve(problem, {.work_limit = 20'000});
  EXPECT_GT(solve(problem, {.work_limit = 0}).objective, good.objective);
  EXPECT_EQ(solve(problem, {.work_limit = 0, .start = Solution{good.x, good.y}}).objective, good.objective);
  EXPECT_THAT(error_of([&] { solve(problem, {.start = Solution{{90}, {}}}); }), HasSubstr("start: x has element 90"));
}

TEST(Options, BadOnesAreRefused) {
  const Problem problem = hard_problem(2);
  EXPECT_THAT(error_of([&] { solve(problem, {.method = "enumerat"}); }), HasSubstr(R"(did you mean "enumerate"?)"));
  EXPECT_THAT(error_of([&] { solve(problem, {.time_limit = -1}); }), HasSubstr("time_limit"));
  EXPECT_THAT(error_of([&] { solve(problem, {.threads = -1}); }), HasSubstr("threads"));
}

TEST(OwnFamilies, TheirExceptionsReachTheCaller) {
  Problem problem = hard_problem(30);
  int calls = 0;
  problem.y->family = Matroid{
      30, [&](std::span<const int> y) { return ++calls < 2000 ? y.size() <= 10 : throw std::domain_error("mine"); }};
  EXPECT_THROW(solve(problem), std::domain_error);
}

TEST(OwnFamilies, ABadAnswerIsRefused) {
  Problem problem = hard_problem(3);
  problem.y->family = Custom{3, [](auto, auto) { return OracleAnswer{Member{7}}; }, [](auto) { return true; }};
  EXPECT_THAT(error_of([&] { solve(problem); }), HasSubstr("the oracle returned element 7"));
}

}  // namespace
}  // namespace copic::testing
