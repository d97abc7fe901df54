#include <gtest/gtest.h>

#include "support/draw.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

TEST(LocalSearch, EachWalkerReachesTheProvenOptimum) {
  for_seeds(6, [](Draw& draw) {
    const std::vector<Problem> problems{
        {draw.side({Kind::free}, 20), draw.side({Kind::free}, 40), draw.matrix(20, 40)},
        {draw.side({Kind::free}, 16), draw.side({Kind::free}, 200), draw.matrix(16, 200)},
        {draw.side({Kind::free}, 14), std::nullopt, draw.matrix(14, 14)},
        {{Assignment{7, 7}, draw.vector(49)}, std::nullopt, Kronecker{draw.matrix(7, 7), draw.matrix(7, 7)}},
        {{SpanningTree{complete_graph(7)}}, std::nullopt, draw.matrix(21, 21)},
        {{Assignment{5, 5}}, Side{Uniform{20, 6}}, draw.matrix(25, 20)}};
    for (const Problem& problem : problems) {
      const Result found = solve(problem, {.method = "local-search", .work_limit = 10'000, .threads = 1});
      EXPECT_NEAR(found.objective.value(), solve(problem).objective.value(), 1e-6) << family_name(problem.x.family);
    }
  });
}

TEST(LocalSearch, FindsTheBestBiclique) {
  for (int seed = 0; seed < 5; ++seed) {
    const Problem problem = random_problem("biclique", {14, 40}, seed);
    EXPECT_EQ(solve(problem, {.method = "local-search", .work_limit = 5000, .threads = 1}).objective,
              solve(problem, {.method = "enumerate"}).objective);
  }
}

TEST(LocalSearch, FindsAHiddenMatchingUnderNoise) {
  for_seeds(3, [](Draw& draw) {
    constexpr int n = 80;
    std::vector<int> order = indices(n);
    draw.shuffle(order);
    Kronecker q{Matrix::zeros(n, n), Matrix::zeros(n, n)};
    double planted = 0;
    for (const int pair : draw.subset(n * n, 0.15)) {
      const int u = pair / n;
      const int v = pair % n;
      if (u <= v) continue;
      q.left(u, v) = q.left(v, u) = -1;
      if (draw.chance(0.95)) q.right(order[u], order[v]) = q.right(order[v], order[u]) = 1, planted -= 2;
    }
    const Options options{.method = "local-search", .work_limit = 30'000, .threads = 1};
    EXPECT_EQ(solve({{Assignment{n, n}}, std::nullopt, q}, options).objective, planted);
  });
}

TEST(LocalSearch, MatchesLargeSparseGraphsWithEitherTheLarger) {
  constexpr int n = 400;
  for (const bool left_is_smaller : {true, false}) {
    Draw draw(0);
    std::vector<int> order = indices(n);
    draw.shuffle(order);
    Kronecker q{Matrix::zeros(n, n), Matrix::zeros(n, n)};
    std::vector<int> ends = indices(4);
    double planted = 0;
    for (int v = 4; v < n; ++v) {
      for (int k = 0; k < 4; ++k) {
        const int u = draw.pick(ends);
        if (u == v || q.right(order[u], order[v]) != 0) continue;
        ends.insert(ends.end(), {u, v});
        q.right(order[u], order[v]) = q.right(order[v], order[u]) = 1;
        if (u % 10 != 9 && v % 10 != 9 && draw.chance(0.95)) q.left(u, v) = q.left(v, u) = -1, planted -= 2;
      }
    }
    if (!left_is_smaller) std::swap(q.left, q.right);
    const Options options{.method = "local-search", .work_limit = 80'000, .threads = 1};
    EXPECT_LE(solve({{Assignment{n, n}}, std::nullopt, q}, options).objective, 0.97 * planted);
  }
}

TEST(LocalSearch, LeavesTheEmptySet) {
  Draw draw(0);
  Matrix q = Matrix::zeros(1000, 40);
  double column = 0;
  for (int i = 0; i < q.rows(); ++i) {
    for (double& value : q.row(i)) value = draw.between(-50, 250);
    column += std::min(q(i, 0), 0.0);
  }
  const Options options{.method = "local-search", .work_limit = 1000, .threads = 1};
  EXPECT_LE(solve({{Free{1000}}, Side{Free{40}}, q}, options).objective, column);
}

TEST(LocalSearch, FindsARaisedBlock) {
  for_seeds(2, [](Draw& draw) {
    Matrix q = Matrix::zeros(2000, 80);
    double planted = 0;
    for (int i = 0; i < q.rows(); ++i) {
      for (int j = 0; j < q.columns(); ++j) {
        q(i, j) = draw.between(-12, 22);
        if (i % 5 == 0 && j % 8 == 3) planted += q(i, j) -= 9;
      }
    }
    const Options options{.method = "local-search", .work_limit = 150'000, .threads = 1};
    EXPECT_LE(solve({{Uniform{2000, 400}}, Side{Free{80}}, q}, options).objective, planted);
  });
}

TEST(LocalSearch, AHugeEntryLeavesTheOthersTheirDigits) {
  Draw draw(1);
  draw.top = 100;
  draw.step = 1;
  const Options options{.method = "local-search", .work_limit = 20'000, .threads = 1};
  for (const double huge : {1e7, -1e7, 1e12, -1e12}) {
    Matrix q = draw.matrix(30, 30);
    q(3, 4) = huge;
    const Problem two_sides{{Free{30}}, Side{Free{30}}, q};
    EXPECT_EQ(solve(two_sides, options).objective, solve(two_sides).objective) << huge;
    Matrix small = draw.matrix(16, 16);
    small(3, 4) = huge;
    const Problem tied{{Free{16}}, std::nullopt, small};
    EXPECT_EQ(solve(tied, options).objective, solve(tied).objective) << huge;
    Matrix flow = draw.matrix(9, 9, 1);
    flow(1, 2) = huge / 1000;
    const Problem layout{{Assignment{9, 9}}, std::nullopt, Kronecker{flow, grid_distances(3, 3)}};
    EXPECT_EQ(solve(layout, options).objective, solve(layout).objective) << huge;
  }
}

}  // namespace
}  // namespace copic::testing
