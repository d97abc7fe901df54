#include <gtest/gtest.h>

#include "bounds/bound_table.hpp"
#include "presolve/prepare.hpp"
#include "support/draw.hpp"

namespace copic::testing {
namespace {

struct BoundAndOptimum {
  double bound = -infinity;
  double optimum = infinity;
  double trivial = 0;  // The sum of all gains.
};

/// The best of the bounds that apply.
BoundAndOptimum bound_and_optimum(const Problem& problem) {
  const Prepared prepared = prepare(problem);
  Meter meter;
  BoundAndOptimum result{.optimum = solve(problem).objective.value_or(infinity),
                         .trivial = -prepared.instance.numbers().negative};
  for (const BoundJob& job : bound_jobs(prepared.instance))
    result.bound = std::max<double>(result.bound, job.compute(meter));
  return result;
}

TEST(SemidefiniteBound, IsValidAndNeverFarOff) {
  for_seeds(200, [](Draw& draw) {
    const int m = draw.between(2, 12);
    const int n = draw.chance(0.3) ? m : draw.between(2, 90);
    Problem problem{draw.side({Kind::free}, m), draw.side({Kind::free}, n), draw.matrix(m, n, draw.between(-1, 1)), 3};
    if (m == n) problem.y.reset();
    const auto [bound, optimum, trivial] = bound_and_optimum(problem);
    EXPECT_LE(bound, optimum);
    const Instance instance = prepare(problem).instance;
    EXPECT_GE(bound, optimum - 0.2 * instance.numbers().magnitude());
  });
}

TEST(EigenvalueBound, IsValidAndFinite) {
  int bounded = 0;
  int drawn = 0;
  for_seeds(200, [&](Draw& draw) {
    const Problem problem = assignment_problem(draw, draw.between(3, 7));
    if (!std::holds_alternative<Kronecker>(problem.interaction)) return;
    const auto [bound, optimum, trivial] = bound_and_optimum(problem);
    EXPECT_LE(bound, optimum);
    EXPECT_GT(bound, -infinity);
    ++drawn;
    bounded += bound > trivial;
  });
  EXPECT_GT(bounded, 0.8 * drawn);
}

TEST(EigenvalueBound, IsValidWhereTheSquaresOfOneMatrixUnderflow) {
  const auto cycle = [](double size) { return Matrix{{0, size, -size}, {-size, 0, size}, {size, -size, 0}}; };
  const Problem problem{{Assignment{3, 3}}, std::nullopt, Kronecker{cycle(1e-170), cycle(1e150)}};
  EXPECT_LE(bound_and_optimum(problem).bound, -5.9e-20);
}

TEST(WholeBounds, AreStrong) {
  const BoundAndOptimum free = bound_and_optimum(random_problem("free", {40}));
  EXPECT_GT(free.bound, 1.3 * free.optimum);
  EXPECT_LE(free.bound, free.optimum);
  Draw draw(5);
  Matrix flow = draw.matrix(12, 12, 1);
  for (int k = 0; k < 144; ++k) flow(k / 12, k % 12) = flow(k % 12, k / 12);
  const BoundAndOptimum layout =
      bound_and_optimum({{Assignment{12, 12}}, std::nullopt, Kronecker{flow, grid_distances(3, 4)}});
  EXPECT_GT(layout.bound, 0.88 * layout.optimum);
  EXPECT_LE(layout.bound, layout.optimum);
}

}  // namespace
}  // namespace copic::testing
