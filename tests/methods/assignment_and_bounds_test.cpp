#include <gmock/gmock.h>

#include "tools/util.hpp"
#include "kernels/kernels.hpp"
#include "trees/assignment/assignment_tree.hpp"
#include "trees/elements/element_tree.hpp"
#include "bounds/spectral_bounds.hpp"
#include "trees/assignment/symmetry.hpp"
#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"

namespace copic::testing {
namespace {

Matrix grid_distances(int rows, int columns) {
  Matrix distances = Matrix::zeros(rows * columns, rows * columns);
  for (int u = 0; u < rows * columns; ++u) {
    for (int v = 0; v < rows * columns; ++v)
      distances(u, v) = std::abs(u / columns - v / columns) + std::abs(u % columns - v % columns);
  }
  return distances;
}

Problem assignment_problem(Draw& draw, int n) {
  Problem problem{{Assignment{n, n}}, std::nullopt, draw.matrix(n * n, n * n, draw.between(-1, 1))};
  if (draw.chance(0.6)) {
    Kronecker q{draw.matrix(n, n, draw.below(2)), draw.chance(0.5) ? draw.matrix(n, n)
                                                  : n % 2 == 0     ? grid_distances(2, n / 2)
                                                                   : grid_distances(1, n)};
    for (int k = 0; k < 2 * n && draw.n < 5; ++k) q.left(k / n, k % n) = q.left(k % n, k / n) = 0;
    if (draw.chance(0.5)) std::swap(q.left, q.right);
    problem.interaction = q;
    if (draw.chance(0.6)) return problem;
  } else {
    for (const int cell : draw.subset(n * n * n * n, draw.pick<double>({0, 0.02})))
      std::get<Matrix>(problem.interaction)(cell / n / n, cell % (n * n)) = infinity;
  }
  problem.x.cost = draw.vector(n * n);
  if (draw.chance(0.5)) draw.restrict(problem.x);
  return problem;
}

class LiftedKernels : public ::testing::TestWithParam<std::string> {
  void SetUp() override { kernels::use_instruction_set(GetParam()); }
  void TearDown() override { kernels::use_instruction_set(""); }
};

TEST_P(LiftedKernels, AssignmentTreeAgreesWithGilmoreLawler) {
  for_seeds(120, [](Draw& draw) {
    draw.top = draw.pick<int>({1, 3, 20, 1 << 19, 1 << 21});
    const Problem problem = assignment_problem(draw, draw.pick<int>({3, 4, 5, 6, 6, 7, draw.chance(0.2) ? 9 : 4}));
    const Result general = solve_by_tree(problem, [](const Instance& instance, copic::Run& run, Meter&) {
      return make_gilmore_lawler_tree(instance, run);
    });
    expect_same_optimum(solve_by_tree(problem, make_assignment_tree), general);
  });
}

INSTANTIATE_TEST_SUITE_P(, LiftedKernels, ::testing::ValuesIn(kernels::instruction_sets()));

TEST(Symmetry, FindsTheOrbitsOfAGrid) {
  Meter meter;
  EXPECT_THAT(orbits(grid_distances(3, 3), {}, meter), ::testing::ElementsAre(0, 1, 0, 1, 4, 1, 0, 1, 0));
  EXPECT_THAT(orbits(grid_distances(3, 3), Member{0}, meter), ::testing::ElementsAre(0, 1, 2, 1, 4, 5, 2, 5, 8));
}

/// The best of the jobs' bounds, and the optimum.
std::pair<double, double> bound_and_optimum(const Problem& problem, std::vector<BoundJob> (*jobs)(const Instance&)) {
  const Prepared prepared = prepare(problem);
  Meter meter;
  double bound = -infinity;
  for (const BoundJob& job : jobs(prepared.instance)) bound = std::max(bound, job.compute(meter));
  return {bound, solve(problem).objective.value_or(infinity)};
}

TEST(SpectralBounds, AreValid) {
  for_seeds(200, [](Draw& draw) {
    const int m = draw.between(2, 12);
    const int n = draw.chance(0.3) ? m : draw.between(2, 90);
    Problem problem{draw.side({Kind::free}, m), draw.side({Kind::free}, n), draw.matrix(m, n, draw.between(-1, 1)), 3};
    if (m == n) problem.y.reset();
    const auto [bound, best] = bound_and_optimum(problem, semidefinite_bounds);
    EXPECT_LE(bound, best);
    const auto [other_bound, other_best] =
        bound_and_optimum(assignment_problem(draw, draw.between(3, 7)), eigenvalue_bounds);
    EXPECT_LE(other_bound, other_best);
  });
}

TEST(SpectralBounds, AreStrong) {
  const auto [bound, best] = bound_and_optimum(random_problem("free", {40}), semidefinite_bounds);
  EXPECT_GT(bound, 1.3 * best);
  Draw draw(5);
  Matrix flow = draw.matrix(12, 12, 1);
  for (int k = 0; k < 144; ++k) flow(k / 12, k % 12) = flow(k % 12, k / 12);
  const auto [other_bound, other_best] =
      bound_and_optimum({{Assignment{12, 12}}, std::nullopt, Kronecker{flow, grid_distances(3, 4)}}, eigenvalue_bounds);
  EXPECT_GT(other_bound, 0.88 * other_best);
}

TEST(LocalSearch, FindsTheBestBiclique) {
  for (int seed = 0; seed < 5; ++seed) {
    const Problem problem = random_problem("biclique", {14, 40}, seed);
    EXPECT_EQ(solve(problem, {.method = "local-search", .work_limit = 5000, .threads = 1}).objective,
              solve(problem, {.method = "enumerate"}).objective);
  }
}

}  // namespace
}  // namespace copic::testing
