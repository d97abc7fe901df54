#include <gmock/gmock.h>

#include "methods/method_table.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "support/trees.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

Problem low_rank_problem(Draw& draw, const Kinds& first, const Kinds& second, int m, int n, int sign = 0) {
  Problem problem{draw.side(first, m, sign), draw.side(second, n, sign), draw.factors(m, n, draw.between(1, 3), sign)};
  if (draw.chance(0.3)) problem.x.cost = {}, problem.y->cost = {};
  if (draw.chance(0.3)) draw.restrict(problem.x), draw.restrict(*problem.y);
  return draw.chance(0.3) && sign == 0 ? with_sides_swapped(problem) : problem;
}

Result by_boxes_alone(const Problem& problem) { return solve_by_tree(problem, tree_named("rank-parametric")); }

TEST(RankFree, AgreesWithBruteForce) {
  for_seeds(1000, [](Draw& draw) {
    expect_solves(low_rank_problem(draw, {Kind::free}, draw.chance(0.3) ? Kinds{Kind::free} : all_kinds, draw.n,
                                   draw.between(0, 7)),
                  "rank-free");
  });
}

TEST(RankParametric, AgreesWithBruteForce) {
  for_seeds(1000, [](Draw& draw) {
    const Problem problem = low_rank_problem(draw, all_kinds, all_kinds, draw.n, draw.between(0, 7));
    expect_solves(problem, "rank-parametric");
    expect_proven(problem, by_boxes_alone(problem));
  });
}

TEST(RankParametric, AgreesWithBranchAndBoundOnDegenerateData) {
  const Kinds kinds{Kind::free, Kind::uniform, Kind::ranged, Kind::tree, Kind::assignment};
  for_seeds(150, [&](Draw& draw) {
    draw.top = draw.pick<int>({1, 1, 2, 20});
    const Problem problem = low_rank_problem(draw, kinds, kinds, 16, 40);
    expect_same_optimum(by_boxes_alone(problem), solve(problem, {.method = "branch-and-bound"}));
  });
}

TEST(RankFree, LargeDegenerateInstancesAgreeWithTheOtherOrder) {
  for_seeds(40, [&](Draw& draw) {
    draw.top = draw.pick<int>({1, 1, 2, 50});
    const Problem problem = low_rank_problem(draw, {Kind::free}, {Kind::free, Kind::uniform}, 300, 60);
    expect_same_optimum(solve(problem, {.method = "rank-free"}), by_boxes_alone(problem));
  });
}

TEST(RankParametric, SeesThroughALinearizablePart) {
  for_seeds(30, [](Draw& draw) {
    Problem problem{{Assignment{5, 5}, draw.vector(25)},
                    Side{SpanningTree{complete_graph(8)}, draw.vector(28)},
                    draw.factors(25, 28, 2)};
    Matrix q = written_out(problem);
    const Matrix by_row = draw.matrix(5, 28);
    const Matrix by_column = draw.matrix(5, 28);
    for (int i = 0; i < 25; ++i) {
      for (int j = 0; j < 28; ++j) q(i, j) += by_row(i / 5, j) + by_column(i % 5, j) + i % 7;
    }
    problem.interaction = q;
    EXPECT_EQ(analyze(problem).effective_rank, 2);
    expect_same_optimum(solve(problem, {.method = "rank-parametric"}), solve(problem, {.method = "enumerate"}));
  });
}

TEST(RankParametric, FindsTheRankOfLargeKroneckerAndSparseForms) {
  Draw draw(5);
  draw.top = 20;
  const Side side{Uniform{2500, 40}, draw.vector(2500)};
  const Factors a = draw.factors(50, 50, 1);
  const Factors b = draw.factors(50, 50, 2);
  const auto dense = [](const Factors& f) { return written_out({{Free{50}}, std::nullopt, f}); };
  Factors product{Matrix::zeros(2, 2500), Matrix::zeros(2, 2500)};
  Factors one_row{Matrix::zeros(1, 2500), draw.matrix(1, 2500)};
  Sparse sparse;
  one_row.left(0, 7) = 1;
  for (int e = 0; e < 2500; ++e) {
    sparse.entries.push_back({7, e, one_row.right(0, e)});
    for (const int p : {0, 1})
      product.left(p, e) = a.left(0, e / 50) * b.left(p, e % 50),
                      product.right(p, e) = a.right(0, e / 50) * b.right(p, e % 50);
  }
  const Options options{.method = "rank-parametric", .gap = 1e-7};
  const auto value = [&](const Interaction& q) { return solve({side, side, q}, options).objective.value(); };
  EXPECT_NEAR(value(Kronecker{dense(a), dense(b)}), value(product), 1e-6 * std::abs(value(product)));
  EXPECT_NEAR(value(sparse), value(one_row), 1e-6 * std::abs(value(one_row)));
}

TEST(RankFree, AnApproximateOracleGivesTheBoundThatReallyHolds) {
  for_seeds(30, [](Draw& draw) {
    SetCover cover{14};
    for (int e = 0; e < 30; ++e) cover.sets.emplace_back(draw.subset(14, 0.2)).push_back(e % 14);
    const Problem problem{draw.side({Kind::free}, 10), Side{cover, draw.vector(30, 1)}, draw.factors(10, 30, 2, 1)};
    const double best = solve(problem, {.method = "enumerate"}).objective.value();
    const Result result = solve(problem, {.method = "rank-free", .gap = 0.5});
    EXPECT_LE(result.bound.value(), best + 1e-9);
    EXPECT_LE(result.gap.value(), 0.5);
  });
}

TEST(LowRankPart, BoundsAMatrixThatIsOnlyCloseToIt) {
  for_seeds(10, [](Draw& draw) {
    draw.top = 30;
    const int size = draw.pick<int>({18, 120});
    Problem problem{{Free{size}}, Side{Uniform{120, 50}}, draw.factors(size, 120, 2)};
    Matrix q = written_out(problem);
    for (int i = 0; i < size; ++i) {
      for (double& value : q.row(i)) value += draw.step * draw.step * draw.between(-3, 3);
    }
    problem.interaction = q;
    const Result part = solve_by_tree(problem, [](const Instance& instance, copic::Run& run, Meter& meter) {
      Structure structure(instance, meter);
      return plan_low_rank_part(structure).tree(run, meter);
    });
    const Result whole = solve(problem, {.work_limit = 100'000, .threads = 1});
    EXPECT_LE(whole.gap.value(), 0.02);
    EXPECT_LE(whole.bound.value(), part.objective.value() + 1e-6);
    EXPECT_NEAR(part.objective.value(), whole.objective.value(), 0.01 * std::abs(*whole.objective));
  });
}

TEST(Fptas, StaysWithinItsGap) {
  for_seeds(800, [](Draw& draw) {
    const bool large = draw.chance(0.1);
    Problem problem =
        large ? low_rank_problem(draw, {Kind::tree, Kind::uniform}, {Kind::path, Kind::assignment}, 60, 64, 1)
              : low_rank_problem(draw, all_kinds, all_kinds, draw.n, draw.between(1, 7), 1);
    if (large) problem.x.include = problem.y->include = {};
    const double gap = draw.pick<double>({0.3, 0.1, 0.001});
    const Result result = solve(problem, {.method = "fptas", .gap = gap, .threads = 1});
    const auto best = large ? solve(problem, {.method = "rank-parametric"}).objective : optimum(problem);
    ASSERT_EQ(result.objective.has_value(), best.has_value());
    if (!best) return;
    EXPECT_LE(result.bound.value(), *best + 1e-9);
    EXPECT_LE(result.gap.value(), gap);
  });
}

TEST(MinCutAndBand, AgreeWithBruteForce) {
  for_seeds(500, [](Draw& draw) {
    const int n = draw.between(1, 6);
    Problem problem{draw.side({Kind::free}, draw.n), draw.side({Kind::free}, n), draw.matrix(draw.n, n, -1)};
    if (draw.chance(0.5)) draw.restrict(problem.x), draw.restrict(*problem.y);
    expect_solves(problem, "min-cut");
    Sparse band;
    for (int cell = 0; cell < draw.n * n; ++cell) {
      if (std::abs(cell / n - cell % n) <= 2)
        band.entries.push_back({cell / n, cell % n, draw.chance(0.1) ? infinity : draw.vector(1)[0]});
    }
    problem.interaction = band;
    expect_solves(problem, "band");
  });
}

TEST(MinCutAndBand, AgreeWithEachOtherBeyondBruteForce) {
  for_seeds(20, [](Draw& draw) {
    Sparse band;
    for (const double value : draw.vector(900, -1)) {
      const int i = draw.below(297);
      band.entries.push_back({i, i + draw.below(4), value});
    }
    const Problem problem{draw.side({Kind::free}, 300, 1), draw.side({Kind::free}, 300, 1), band};
    expect_same_optimum(solve(problem, {.method = "min-cut"}), solve(problem, {.method = "band"}));
  });
}

TEST(NamedMethods, SayWhichConditionFails) {
  Draw draw(5);
  const Problem general{{Uniform{30, 4}}, Side{Uniform{30, 4}}, draw.matrix(30, 30)};
  const std::vector<std::pair<std::string, std::string>> cases{{"linear", "not linearizable"},
                                                               {"min-cut", "must be free"},
                                                               {"band", "must be free"},
                                                               {"rank-free", "neither side is free"},
                                                               {"rank-parametric", "rank of Q is above"},
                                                               {"fptas", "negative entry"},
                                                               {"diagonal-matroid", "not diagonal"}};
  for (const auto& named : cases) {
    EXPECT_THAT(error_of([&] { solve(general, {.method = named.first}); }), HasSubstr(named.second));
    EXPECT_THAT(error_of([&] { solve({{Free{1}}}, {.method = named.first}); }), HasSubstr("tied"));
  }
}

TEST(ParametricRegions, TileTheBoxWithOptimalMembers) {
  for_seeds(300, [](Draw& draw) {
    const Side side = draw.side(all_kinds, draw.n);
    const int rank = draw.between(1, 3);
    const Matrix directions = draw.matrix(rank, draw.n);
    std::vector<double> lower(rank, -3);
    if (draw.chance(0.2)) lower[0] = 5;
    const auto regions = parametric_regions(side, directions, lower, std::vector<double>(rank, 5));
    const auto all = members(side);
    ASSERT_EQ(regions.empty(), all.empty());
    const auto cost = [&](const Member& member, const std::vector<double>& mu) {
      double total = sum_over(side.cost, member);
      for (int p = 0; p < rank; ++p) total += mu[p] * sum_over(directions.row(p), member);
      return total;
    };
    const auto least = [&](const std::vector<double>& mu) {
      return std::accumulate(all.begin(), all.end(), infinity,
                             [&](double low, const Member& m) { return std::min(low, cost(m, mu)); });
    };
    for (const Region& region : regions) {
      EXPECT_GE(length(region.vertices), lower[0] == 5 ? rank : rank + 1);
      for (const auto& vertex : region.vertices) EXPECT_NEAR(cost(region.member, vertex), least(vertex), 1e-6);
    }
    for (int sample = 0; sample < 30 && !all.empty(); ++sample) {
      std::vector<double> mu = lower;
      for (double& value : mu) value += (5 - value) * draw.unit();
      EXPECT_TRUE(std::any_of(regions.begin(), regions.end(),
                              [&](const Region& r) { return cost(r.member, mu) < least(mu) + 1e-6; }));
    }
  });
}

TEST(ParametricRegions, LinesThroughOnePointLeaveOnlyTheOuterTwo) {
  EXPECT_EQ(parametric_regions({Uniform{5, 1}}, {{-2, -1, 0, 1, 2}}, {-1}, {1}).size(), 2);
  EXPECT_EQ(parametric_regions({Uniform{5, 1}, {4, 1, 0, 1, 4}}, {{-2, -1, 0, 1, 2}}, {-9}, {9}).size(), 5);
}

}  // namespace
}  // namespace copic::testing
