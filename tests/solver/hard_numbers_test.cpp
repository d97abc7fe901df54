#include <gmock/gmock.h>
#include <gmpxx.h>

#include <future>

#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "support/trees.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

mpq_class exact_objective(const Problem& problem, const Member& x, const Member& y) {
  mpq_class total = problem.offset;
  const auto* factors = std::get_if<Factors>(&problem.interaction);
  for (const int i : x) {
    total += problem.x.cost[i];
    for (const int j : y) {
      if (!factors) total += q_entry(problem.interaction, i, j);
      for (int p = 0; factors && p < factors->left.rows(); ++p)
        total += mpq_class(factors->left(p, i)) * factors->right(p, j);
    }
  }
  for (const int j : y) total += problem.y ? problem.y->cost[j] : 0;
  return total;
}

/// Every method that applies gives the optimum in exact arithmetic, unless the numbers are refused as too large.
void expect_right_or_refused(const Problem& problem, double tolerance) {
  std::optional<mpq_class> best;
  const auto ys = problem.y ? members(*problem.y) : std::vector<Member>(1);
  for (const Member& x : members(problem.x)) {
    for (const Member& y : ys) {
      if (const mpq_class value = exact_objective(problem, x, problem.y ? y : x); !best || value < *best) best = value;
    }
  }
  for (const std::string& method : method_names()) {
    if (method == "local-search" || method == "fptas") continue;
    Result result;
    const std::string error = error_of([&] { result = solve(problem, {.method = method, .threads = 1}); });
    if (error != "no error") {
      EXPECT_THAT(error, ::testing::AnyOf(HasSubstr("does not apply"), HasSubstr("costs are too large")));
      continue;
    }
    ASSERT_EQ(to_string(result.status), best ? "optimal" : "infeasible") << method;
    if (!best) continue;
    const double allowed = tolerance * std::max(1.0, std::abs(best->get_d()));
    EXPECT_LE(mpq_class(exact_objective(problem, result.x, result.y) - *best).get_d(), allowed) << method;
    EXPECT_NEAR(*result.objective, best->get_d(), allowed) << method;
  }
}

Problem problem_of(Draw& draw, const std::function<double()>& number) {
  const int n = draw.between(0, 6);
  const Kinds kinds =
      draw.pick<Kinds>({all_kinds, all_kinds, matroids, {Kind::free}, {Kind::free, Kind::path, Kind::uniform}});
  const auto numbers = [&](int count) {
    std::vector<double> values(count);
    std::generate(values.begin(), values.end(), number);
    return values;
  };
  Problem problem{{draw.family(draw.pick(kinds), n), numbers(n)}, Side{draw.family(draw.pick(kinds), n), numbers(n)}};
  draw.top = 2;
  draw.step = 1;
  problem.interaction = draw.pick<Interaction>({Matrix::from_values(n, n, numbers(n * n)), Diagonal{numbers(n)},
                                                Factors{Matrix::from_values(2, n, numbers(2 * n)), draw.matrix(2, n)}});
  if (draw.chance(0.2)) problem.y = problem.x;
  if (draw.chance(0.15)) problem.y.reset();
  return problem;
}

TEST(HardNumbers, LargeIntegersAreExactOrRefused) {
  for_seeds(500, [](Draw& draw) {
    const double big = draw.pick<double>({0x1p31, 0x1p31, 0x1p40, 0x1p44, 0x1p46, 0x1p53, 0x1p63});
    const int lowest = draw.between(-1, 0);
    expect_right_or_refused(problem_of(draw, [&] { return big * draw.between(lowest, 1) + draw.between(0, 3); }), 0);
  });
  EXPECT_THAT(error_of([] { solve({{Free{1}, {0x1p53}}}); }), HasSubstr("too large"));
  EXPECT_EQ(solve({{Free{2}, {-0x1p49, -1}}}).objective, -562949953421313);
}

TEST(HardNumbers, FloatsOfVeryDifferentSizes) {
  for_seeds(700, [](Draw& draw) {
    const int lowest = draw.pick<int>({-2, 0});
    const std::vector<double> sizes =
        draw.pick<std::vector<double>>({{1e-12, 1e-6, 1.1, 1e6, 1e12}, {1e-3, 1e12}, {0.1, 1e30}});
    Problem problem = problem_of(draw, [&] { return draw.pick(sizes) * draw.between(lowest, 2); });
    expect_right_or_refused(problem, 1e-9);
  });
}

/// Beyond brute force: huge terms that cancel in every solution, so that the optimum is that of the plain problem.
TEST(HardNumbers, HugeTermsThatCancelLeaveTheOptimumOfLargerInstances) {
  for_seeds(16, [](Draw& draw) {
    const auto [kind, sizes] = draw.pick<std::pair<std::string, std::vector<int>>>(
        {{"submatrix", {20, 24}}, {"assignments", {6, 7}}, {"backbone", {12, 5}}, {"quadratic-tree", {8}}});
    Problem problem = random_problem(kind, sizes, draw.below(100));
    const Result plain = solve(problem, {.threads = 1});
    const double huge = draw.pick<double>({0x1p31, 0x1p36 + 1, 1e9 + 0.25});
    Matrix q = written_out(problem);
    for (int i = 0; i < q.rows(); ++i) {
      const double shift = huge * draw.between(-1, 1);
      for (double& value : q.row(i)) value += shift;
      problem.x.cost[i] -= shift * length(plain.y);
    }
    problem.interaction = q;
    const Result result = solve(problem, {.work_limit = 300'000, .threads = 1});
    EXPECT_LE(result.bound.value(), plain.objective.value()) << kind;
    EXPECT_GE(result.objective.value(), plain.objective.value()) << kind;
    EXPECT_TRUE(huge != std::floor(huge) || !problem.y || result.status == Status::optimal) << kind << " " << huge;
    solve_with_witness(problem, {.work_limit = 50'000, .threads = 1}, {plain.x, plain.y});
  });
}

TEST(HardNumbers, OneLargeNumberCostsLittleMoreWorkThanNone) {
  const auto work_for = [](const Problem& problem) {
    const Result result = solve(problem, {.work_limit = 1'000'000, .threads = 1});
    EXPECT_EQ(result.status, Status::optimal);
    return result.work;
  };
  for (const auto& [kind, size] :
       std::vector<std::pair<std::string, int>>{{"free", 40}, {"submatrix", 32}, {"assignments", 9}}) {
    Problem problem = random_problem(kind, {size});
    const std::int64_t plain = work_for(problem);
    const Matrix q = written_out(problem);
    for (const std::vector<double>& outliers : {std::vector{1e4, 1e6, -1e4}, {1e13}, {-1e12}, std::vector(20, 1e7)}) {
      Draw draw(1);
      Matrix changed = q;
      for (const double value : outliers) changed(draw.below(q.rows()), draw.below(q.columns())) = value;
      problem.interaction = changed;
      EXPECT_LT(work_for(problem), 8 * plain) << kind << " " << outliers[0];
    }
  }
  Draw draw(2);
  draw.top = 9;
  draw.step = 1;
  const Matrix flow = draw.matrix(12, 12, 1);
  const auto layout = [](const Matrix& flows) {
    return Problem{{Assignment{flows.rows(), 12}}, std::nullopt, Kronecker{flows, grid_distances(3, 4)}};
  };
  const std::int64_t plain = work_for(layout(flow));
  Matrix raised = flow;
  Matrix triangle = flow;
  for (int k = 0; k < 144; ++k) raised(k / 12, k % 12) += 1e9;
  triangle(0, 1) = triangle(1, 2) = triangle(2, 0) = 1e9;
  for (const Matrix& flows : {raised, triangle, draw.matrix(10, 10, 1)}) EXPECT_LT(work_for(layout(flows)), 4 * plain);
}

TEST(HardNumbers, TinyDataKeepsItsOptimum) {
  for_seeds(200, [](Draw& draw) {
    draw.step = 1e-14;
    const Problem problem{draw.side(all_kinds, draw.n), draw.side(all_kinds, 5), draw.matrix(draw.n, 5)};
    EXPECT_NEAR(solve(problem).objective.value_or(0) / 1e-14, optimum(problem).value_or(0) / 1e-14, 1e-6);
  });
}

TEST(HardNumbers, DataThatWouldUnderflowIsRefused) {
  const Problem problem{{Free{2}}, Side{Free{2}}, Matrix{{-1e-310, 0}, {2e-310, -3e-310}}};
  EXPECT_THROW(solve(problem), InputError);
}

TEST(HardNumbers, AllZeroAndAllEqualCosts) {
  for_seeds(200, [](Draw& draw) {
    const double value = draw.pick<double>({0, 0, 1, -1, 0.1});
    expect_right_or_refused(problem_of(draw, [&] { return value; }), 1e-9);
  });
  const std::vector<Family> families{Free{400}, Uniform{400, 90}, Assignment{20, 20},
                                     SpanningTree{Draw(1).connected_graph(50, 400)}};
  for (const Family& family : families) {
    for (const double value : {0.0, 3.0, 0.1}) {
      const Matrix q = Matrix::from_values(400, 400, std::vector(160'000, value));
      for (const auto& y : {std::optional(Side{family}), std::optional<Side>()}) {
        EXPECT_EQ(solve({{family}, y, q}, {.work_limit = 2'000'000}).status, Status::optimal)
            << family_name(family) << " " << value;
      }
    }
  }
}

TEST(HardNumbers, NearlyLowRankAndNearlyLinearizable) {
  for_seeds(300, [](Draw& draw) {
    draw.top = 3;
    const int n = draw.n;
    const int m = 4;
    Problem problem{{draw.family(draw.pick(easy_kinds), n), std::vector<double>(n)},
                    Side{draw.family(draw.pick(easy_kinds), m), std::vector<double>(m)}};
    const auto a = draw.vector(n);
    const auto b = draw.vector(m);
    const bool product = draw.chance(0.5);
    const auto [scale, noise] =
        draw.pick<std::pair<double, double>>({{1, 1e-7}, {1, 1e-12}, {1, 1e-15}, {1e10, 1}, {3e12, 1}});
    Matrix q = Matrix::zeros(n, m);
    for (int k = 0; k < m * n; ++k)
      q(k / m, k % m) = scale * (product ? a[k / m] * b[k % m] : a[k / m] + b[k % m]) + noise * draw.between(-1, 1);
    problem.interaction = q;
    expect_right_or_refused(problem, draw.step == 1 && noise == 1 ? 0 : 1e-9);
  });
}

std::vector<Problem> beyond_brute_force(int seed) {
  std::vector<Problem> problems;
  for (const auto& [kind, sizes] : std::vector<std::pair<std::string, std::vector<int>>>{{"free", {24, 30}},
                                                                                         {"submatrix", {20, 24}},
                                                                                         {"assignments", {6, 7}},
                                                                                         {"backbone", {12, 5}},
                                                                                         {"trees-unequal", {12}},
                                                                                         {"partition", {60, 4}},
                                                                                         {"rank-uniform", {30}},
                                                                                         {"rank-free-tree", {40}},
                                                                                         {"min-cut", {30}},
                                                                                         {"backup-route", {5}}}) {
    problems.push_back(random_problem(kind, sizes, seed));
  }
  return problems;
}

/// Reverses the order of x's elements; of an assignment's rows and columns, that is.
Problem renumbered(Problem problem) {
  Matrix q = written_out(problem);
  for (int i = 0; i < q.rows() / 2; ++i) std::ranges::swap_ranges(q.row(i), q.row(q.rows() - 1 - i));
  problem.interaction = q;
  std::ranges::reverse(problem.x.cost);
  std::visit(
      [](auto& family) {
        if constexpr (requires { family.graph; }) std::ranges::reverse(family.graph.edges);
        if constexpr (requires { family.block; }) std::ranges::reverse(family.block);
      },
      problem.x.family);
  return problem;
}

Problem scaled(Problem problem, double factor) {
  Matrix q = written_out(problem);
  for (int i = 0; i < q.rows(); ++i) {
    for (double& value : q.row(i)) value *= factor;
  }
  problem.interaction = q;
  for (Side* side : {&problem.x, &*problem.y}) {
    for (double& cost : side->cost) cost *= factor;
  }
  problem.sense = factor < 0 ? Sense::maximize : Sense::minimize;
  return problem;
}

TEST(HardNumbers, LopsidedFactorsGiveTheOptimumOfTheirProducts) {
  for_seeds(60, [](Draw& draw) {
    Problem problem{draw.side(easy_kinds, 6), draw.side(easy_kinds, 6)};
    const int shift = draw.pick<int>({30, -300, 600, -1013});
    const auto shifted = [](Matrix matrix, int by) {
      for (int i = 0; i < matrix.rows(); ++i) {
        for (double& value : matrix.row(i)) value = std::ldexp(value, by);
      }
      return matrix;
    };
    const auto compare = [&](auto q, const char* method) {
      problem.interaction = q;
      const Result expected = solve(problem, {.method = "enumerate"});
      problem.interaction = decltype(q){shifted(q.left, shift), shifted(q.right, -shift)};
      for (const char* name : {"auto", method}) {
        const Result result = solve(problem, {.method = name});
        EXPECT_EQ(result.status, expected.status);
        EXPECT_NEAR(result.objective.value_or(0), expected.objective.value_or(0), 1e-6);
      }
    };
    compare(draw.factors(6, 6, 2), "rank-parametric");
    compare(Kronecker{draw.matrix(2, 3), draw.matrix(3, 2)}, "branch-and-bound");
  });
}

TEST(Metamorphic, TheOptimumIsUnchanged) {
  for (const Problem& problem : beyond_brute_force(1)) {
    SCOPED_TRACE(problem.name);
    const Result result = solve(problem, {.threads = 1});
    expect_same_optimum(result, solve(problem, {.threads = 2, .seed = 9}));
    expect_same_optimum(result, solve(problem, {.method = "branch-and-bound"}));
    expect_same_optimum(result, solve(with_sides_swapped(problem)));
    expect_same_optimum(result, solve(renumbered(problem)));
    for (const double factor : {-7.0, 1e-5 / 3, 1e5}) {
      Result other = solve(scaled(problem, factor));
      other.objective = other.objective.value() / factor;
      expect_same_optimum(result, other);
    }
    const Matrix q = written_out(problem);
    Problem rewritten = problem;
    Sparse halves;
    for (int k = 0; k < 2 * length(q.values()); ++k)
      halves.entries.push_back({k / 2 / q.columns(), k / 2 % q.columns(), q.values()[k / 2] / 2});
    rewritten.interaction = halves;
    expect_same_optimum(result, solve(rewritten));
    if (problem.name.starts_with("backup")) continue;
    rewritten.interaction = Kronecker{q, {{1}}};
    expect_same_optimum(result, solve(rewritten));
  }
}

TEST(Metamorphic, ALinearizablePartCanMoveIntoQ) {
  for (Problem problem : beyond_brute_force(2)) {
    const Result result = solve(problem);
    const std::string family = family_name(problem.x.family);
    if (family == "free" || family == "path" || problem.name.starts_with("trees") ||
        problem.name.starts_with("partition"))
      continue;
    Matrix q = written_out(problem);
    const auto part = Draw(5).vector(q.columns());
    for (int j = 0; j < q.columns(); ++j) {
      problem.y->cost[j] -= part[j] * length(result.x);
      for (int i = 0; i < q.rows(); ++i) q(i, j) += part[j];
    }
    problem.interaction = q;
    expect_same_optimum(result, solve(problem));
  }
}

TEST(Concurrency, TwoSolvesAtOnceGiveWhatEachGivesAlone) {
  auto problems = beyond_brute_force(3);
  problems.push_back(random_problem("free", {48}));
  problems.push_back(random_problem("quadratic-tree", {9}));
  const auto solve_all = [&] {
    std::vector<std::optional<double>> values(problems.size());
    std::ranges::transform(problems, values.begin(), [](const Problem& problem) { return solve(problem).objective; });
    return values;
  };
  auto other = std::async(std::launch::async, solve_all);
  const auto beside = solve_all();
  EXPECT_EQ(other.get(), beside);
  EXPECT_EQ(solve_all(), beside);
}

}  // namespace
}  // namespace copic::testing
