#include "core/witness.hpp"

#include <gmock/gmock.h>

#include "bounds/relaxations.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"
#include "trees/elements/element_tree.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

std::string loss_in(const std::function<void()>& run) {
  try {
    run();
  } catch (const LostOptimum& loss) {
    return loss.what();
  }
  return "none";
}

using Sabotage = std::function<void(Evaluation&)>;

class Sabotaged final : public Relaxation {
 public:
  Sabotaged(std::unique_ptr<Relaxation> inner, Sabotage sabotage)
      : inner_(std::move(inner)), sabotage_(std::move(sabotage)) {}

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* report) override {
    Evaluation node = inner_->evaluate(fix, report);
    sabotage_(node);
    return node;
  }

 private:
  std::unique_ptr<Relaxation> inner_;
  Sabotage sabotage_;
};

TEST(Witness, NamesTheStepThatLosesTheOptimum) {
  const Problem problem = random_problem("quadratic-tree", {7});
  const Result best = solve(problem);
  const auto loss_by = [&](const Sabotage& sabotage) {
    const TreeMaker make = [&](const Instance& instance, copic::Run& run, Meter& meter) {
      Structure structure(instance, meter);
      RelaxationPlan plan = plan_gilmore_lawler(instance, structure);
      plan.prepare = [&, inner = plan.prepare(run, meter)](copic::Run&, Meter&) -> RelaxationFactory {
        return [&, inner](Meter& own) { return std::make_unique<Sabotaged>(inner(own), sabotage); };
      };
      return plan_element_tree(instance, plan).make(run, meter);
    };
    return loss_in([&] { explore_tree(problem, make, Solution{best.x, best.y}); });
  };
  EXPECT_EQ(loss_by([](Evaluation&) {}), "none");
  EXPECT_THAT(loss_by([](Evaluation& node) { node.bound = Bound::restored(node.bound + 1); }),
              HasSubstr("Gilmore-Lawler: the bound"));
  EXPECT_THAT(loss_by([&](Evaluation& node) { node.implied.push_back(encode(0, best.x[0], Fix::out)); }),
              HasSubstr("Gilmore-Lawler: fixing an element"));
  EXPECT_THAT(loss_by([](Evaluation& node) { node.children.resize(node.children.size() / 2); }),
              HasSubstr("Gilmore-Lawler: branching"));
}

TEST(Witness, CatchesAUsersOracleThatBoundsTooHigh) {
  const Custom family{2, [](std::span<const double>, std::span<const Fix>) { return OracleAnswer{Member{1}}; },
                      [](std::span<const int> x) { return x.size() == 1; }};
  const Problem problem{{family, {1, 2}}, Side{Free{0}}};
  EXPECT_THAT(loss_in([&] {
                solve_with_witness(problem, {.method = "linear"}, {{0}, {}});
              }),
              HasSubstr("linear: the bound 2"));
}

struct Crossing {
  const char* kind;
  std::vector<int> sizes;
  const char* method;
  const char* other;
};

class CrossSolved : public ::testing::TestWithParam<Crossing> {};

TEST_P(CrossSolved, EachMethodKeepsTheOthersOptimum) {
  const auto& [kind, sizes, method, other] = GetParam();
  int seed = 0;
  for_seeds(4, [&, &kind = kind, &sizes = sizes, &method = method, &other = other](Draw& draw) {
    Problem problem = random_problem(kind, sizes, seed++);
    problem.offset = draw.step;
    const Result first = solve(problem, {.method = method, .threads = 1});
    const Result second = solve_with_witness(problem, {.method = other, .threads = 2}, {first.x, first.y});
    expect_same_optimum(first, second);
    expect_same_optimum(first, solve_with_witness(problem, {.method = method, .threads = 1}, {second.x, second.y}));
  });
}

INSTANTIATE_TEST_SUITE_P(, CrossSolved,
                         ::testing::Values(Crossing{"free", {22, 40}, "enumerate", "branch-and-bound"},
                                           Crossing{"submatrix", {20, 40}, "enumerate", "branch-and-bound"},
                                           Crossing{"assignments", {7, 9}, "enumerate", "branch-and-bound"},
                                           Crossing{"backbone", {20, 6}, "enumerate", "branch-and-bound"},
                                           Crossing{"quadratic-tree", {7}, "enumerate", "branch-and-bound"},
                                           Crossing{"free-tree", {300}, "diagonal-free", "branch-and-bound"},
                                           Crossing{"partition", {60, 4}, "diagonal-partition", "branch-and-bound"},
                                           Crossing{"trees-unequal", {12}, "diagonal-matroid", "branch-and-bound"},
                                           Crossing{"paths", {12}, "diagonal-paths", "branch-and-bound"},
                                           Crossing{
                                               "uniform-path", {6, 3}, "diagonal-uniform-path", "branch-and-bound"},
                                           Crossing{"band", {30, 2}, "band", "branch-and-bound"},
                                           Crossing{"min-cut", {30}, "min-cut", "branch-and-bound"},
                                           Crossing{"linearizable", {6, 8}, "linear", "enumerate"},
                                           Crossing{"disguised", {6, 8}, "rank-parametric", "enumerate"},
                                           Crossing{"rank-free", {300}, "rank-free", "rank-parametric"},
                                           Crossing{"rank-free-tree", {100}, "rank-free", "rank-parametric"}),
                         [](const auto& info) {
                           std::string name = info.param.kind;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

/// Each term is least at the planted solution, so no proof is needed to know the optimum, and none has to finish.
TEST(Witness, APlantedOptimumSurvivesRunsThatAreFarTooLargeToProve) {
  for_seeds(6, [](Draw& draw) {
    const int n = 70;
    const Solution planted{sorted(draw.subset(n, 0.5)), sorted(draw.subset(n, 0.5))};
    const auto x = indicator(n, planted.x);
    const auto y = indicator(n, planted.y);
    Problem problem{{Free{n}, std::vector<double>(n)}, Side{Free{n}, std::vector<double>(n)}};
    Matrix q = Matrix::zeros(n, n);
    for (int k = 0; k < n * n; ++k) {
      const double weight = draw.between(0, 9) * (x[k / n] == y[k % n] ? -1 : 1);
      q(k / n, k % n) = 2 * weight;
      problem.x.cost[k / n] -= weight, problem.y->cost[k % n] -= weight;
    }
    problem.interaction = q;
    for (const char* tree : {"dense", "gilmore-lawler"}) explore_tree(problem, tree_named(tree), planted, 30'000);
    EXPECT_EQ(solve_with_witness(problem, {.work_limit = 30'000}, planted).objective,
              check(problem, planted).objective);

    // A grid laid on itself puts every flow at the least distance, and has all of the grid's symmetry.
    const Matrix distances = grid_distances(4, 4 + draw.below(2));
    const int size = distances.rows();
    std::vector<int> place = indices(size);
    draw.shuffle(place);
    Matrix flow = Matrix::zeros(size, size);
    Member layout;
    for (int i = 0; i < size; ++i) {
      layout.push_back(i * size + place[i]);
      for (int j = 0; j < size; ++j) flow(i, j) = distances(place[i], place[j]) == 1 ? draw.between(0, 3) : 0;
    }
    const Problem qap{{Assignment{size, size}}, std::nullopt, Kronecker{flow, distances}};
    explore_tree(qap, tree_named("assignment"), Solution{layout, layout}, 100'000);
  });
}

}  // namespace
}  // namespace copic::testing
