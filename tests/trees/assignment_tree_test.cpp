#include <gmock/gmock.h>

#include "kernels/kernels.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"
#include "trees/assignment/symmetry.hpp"

namespace copic::testing {
namespace {

class RltKernels : public ::testing::TestWithParam<std::string> {
  void SetUp() override { kernels::use_instruction_set(GetParam()); }
  void TearDown() override { kernels::use_instruction_set(""); }
};

TEST_P(RltKernels, AssignmentTreeAgreesWithGilmoreLawler) {
  for_seeds(120, [](Draw& draw) {
    draw.top = draw.pick<int>({1, 3, 20, 1 << 19, 1 << 21});
    const Problem problem = assignment_problem(draw, draw.pick<int>({3, 4, 5, 6, 6, 7, draw.chance(0.2) ? 9 : 4}));
    expect_same_optimum(solve_by_tree(problem, tree_named("assignment")),
                        solve_by_tree(problem, tree_named("gilmore-lawler")));
  });
}

INSTANTIATE_TEST_SUITE_P(, RltKernels, ::testing::ValuesIn(kernels::instruction_sets()));

TEST(Symmetry, FindsTheOrbitsOfAGrid) {
  Meter meter;
  EXPECT_THAT(orbits(grid_distances(3, 3), {}, meter), ::testing::ElementsAre(0, 1, 0, 1, 4, 1, 0, 1, 0));
  EXPECT_THAT(orbits(grid_distances(3, 3), Member{0}, meter), ::testing::ElementsAre(0, 1, 2, 1, 4, 5, 2, 5, 8));
}

TEST(AssignmentTree, HugeCostsAreSettledFirstAndTheRestAtAFinerScale) {
  for_seeds(150, [](Draw& draw) {
    const int n = draw.between(4, 7);
    draw.top = 9;
    Problem problem = assignment_problem(draw, n);
    for (int count = draw.between(1, 4); count > 0; --count) {
      const double huge = draw.pick<double>({1e7, 1e9, -1e9}) + draw.below(3);
      auto* q = std::get_if<Kronecker>(&problem.interaction);
      Matrix& matrix = q ? q->left : std::get<Matrix>(problem.interaction);
      matrix(draw.below(matrix.rows()), draw.below(matrix.rows())) = huge;
    }
    expect_same_optimum(solve_by_tree(problem, tree_named("assignment")),
                        solve_by_tree(problem, tree_named("listing")));
  });
}

}  // namespace
}  // namespace copic::testing
