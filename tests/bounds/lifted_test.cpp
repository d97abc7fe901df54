// The lifted relaxation with any families and rows: its cuts, fixings and symmetries.
#include <gtest/gtest.h>

#include "bounds/dnn/dnn_bound.hpp"
#include "bounds/dnn/knapsack_cuts.hpp"
#include "bounds/dnn/lifted_symmetry.hpp"
#include "bounds/relaxations.hpp"
#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"
#include "trees/elements/element_tree.hpp"

namespace copic::testing {
namespace {

std::unique_ptr<Tree> lifted_tree(const Instance& instance, copic::Run& run, Meter& meter) {
  Structure structure(instance, meter, false, {.engine = "doubly-nonnegative"});
  return on_elements<plan_doubly_nonnegative>(instance, structure).make(run, meter);
}

Side sites_with_labels(int sites, int labels) {
  Partition blocks{{}, std::vector(sites, 1)};
  for (int e = 0; e < sites * labels; ++e) blocks.block.push_back(e / labels);
  return {blocks};
}

/// Items go to places in a line, on one side or on two. All places hold the same, so the line can be mirrored; and
/// where only sharing a place counts, any two can be exchanged.
Problem capacity_problem(Draw& draw, int items, int places, bool is_tied) {
  const bool is_line = draw.chance(0.5);
  Matrix distances = Matrix::zeros(places, places);
  for (int k = 0; k < places * places; ++k) {
    const int apart = std::abs(k / places - k % places);
    distances(k / places, k % places) = is_line ? apart : std::min(apart, 1);
  }
  Problem problem{sites_with_labels(items, places), std::nullopt, Kronecker{draw.matrix(items, items, 1), distances}};
  if (!is_tied) problem.y = problem.x;
  for (int side = 0; side < (is_tied ? 1 : 2); ++side) {
    std::vector<double> sizes(items);
    for (double& size : sizes) size = draw.between(2, 12);
    const double capacity = std::ceil(std::reduce(sizes.begin(), sizes.end()) / places) + draw.between(1, 6);
    for (int place = 0; place < places; ++place) {
      std::vector<double> weights(items * places);
      for (int item = 0; item < items; ++item) weights[item * places + place] = sizes[item];
      Constraint& row = problem.constraints.emplace_back(Constraint{.max = capacity});
      (side == 0 ? row.x : row.y) = {weights};
    }
  }
  return problem;
}

Problem any_small_problem(Draw& draw) {
  if (draw.chance(0.3)) return capacity_problem(draw, draw.between(3, 4), 3, true);
  if (draw.chance(0.1)) return capacity_problem(draw, 3, 2, false);
  Problem problem = draw.chance(0.6) ? draw.tied(all_kinds) : draw.two_sided(all_kinds, all_kinds);
  if (problem.sense == Sense::minimize && draw.chance(0.3)) draw.restrict(problem.x);
  if (draw.chance(0.6)) draw.constrain(problem, draw.between(1, 3));
  return problem;
}

TEST(Lifted, TreeAgreesWithBruteForce) {
  for_seeds(500, [](Draw& draw) {
    const Problem problem = any_small_problem(draw);
    const int count = draw.pick<int>({1, 1, 1, 4});
    const Result result = (draw.chance(0.5) ? solve_by_tree : solve_from_second_best)(problem, lifted_tree, count);
    count == 1 ? expect_proven(problem, result) : expect_best_listed(problem, result, count);
  });
}

TEST(Lifted, TreeAgreesWithGilmoreLawlerUnderCapacities) {
  for_seeds(16, [](Draw& draw) {
    draw.top = draw.pick<int>({2, 20});
    const Problem problem = draw.chance(0.7) ? capacity_problem(draw, 8, 4, true) : capacity_problem(draw, 6, 3, false);
    const Result result = solve_by_tree(problem, lifted_tree);
    const Result other = explore_tree(problem, tree_named("gilmore-lawler"), std::nullopt);
    ASSERT_EQ(result.status, other.status);
    if (other.objective) expect_same_optimum(result, other);
  });
}

/// The witness follows one solution. This holds each cut, forbidden pair and bound against all of them.
TEST(Lifted, CutsAndFixingsHoldForEverySolution) {
  int cuts = 0;
  for_seeds(40, [&](Draw& draw) {
    draw.top = 9;
    draw.step = 1;
    Problem problem = capacity_problem(draw, 4, 3, true);
    if (draw.chance(0.5)) problem = {draw.side({Kind::free, Kind::uniform}, 10), std::nullopt, draw.matrix(10, 10)};
    draw.constrain(problem, 1);
    const Prepared prepared = prepare(problem, {});
    const auto solutions = all_solutions(problem);
    if (solutions.empty()) return;
    Meter meter;
    const LiftedModel model(prepared.instance, meter);
    DnnBound bound(model, nullptr, meter);
    bound.load(prepared.instance.x().fix, nullptr);
    for (int pass = 0; pass < 4; ++pass) {
      bound.advance(infinity, 1e4, 0);
      if (pass < 3) bound.separate();
    }
    if (!bound.splitting()) return;
    const DnnProblem& lifted = bound.problem();
    cuts += length(bound.splitting()->pool.cuts());
    ASSERT_LE(bound.prove(), solutions[0].objective);
    for (const Ranked& solution : solutions) {
      const auto has = indicator(model.size(), solution.x);
      const auto value_of = [&](const std::vector<Term>& form) {
        double sum = 0;
        for (const auto [e, weight] : form) sum += e < 0 || has[e] ? weight : 0;
        return sum;
      };
      ASSERT_TRUE(obeys(solution.x, lifted.fix));
      for (const auto& [cut, price] : bound.splitting()->pool.cuts()) {
        const double product = value_of(cut->left) * value_of(cut->right);
        ASSERT_TRUE(cut->is_tight ? product == 0 : product >= 0);
      }
      for (int i = 1; i < lifted.binaries(); ++i) {
        ASSERT_LE(bound.bounds_if(i)[has[lifted.open[i - 1]] ? 0 : 1], solution.objective);
        for (int j = 1; j < i; ++j)
          ASSERT_FALSE(lifted.cost(i, j) == infinity && has[lifted.open[i - 1]] && has[lifted.open[j - 1]]);
      }
    }
  });
  EXPECT_GT(cuts, 20);
}

TEST(Lifted, KnapsackCutsKeepEveryPacking) {
  for_most_seeds(400, 0.3, [](Draw& draw) {
    const float capacity = draw.between(10, 40);
    std::vector<KnapsackItem> items(draw.between(2, 9));
    for (KnapsackItem& item : items)
      item = {1.0F * draw.between(0, static_cast<int>(capacity)),
              draw.chance(0.2) ? 0 : static_cast<float>(draw.unit())};
    Meter meter;
    const auto cut = KnapsackSeparator(meter).separate(items, capacity, 0.01F);
    for (int packing = 0; cut && packing < 1 << items.size(); ++packing) {
      float weight = 0;
      int profit = 0;
      for (int k = 0; k < length(items); ++k) {
        weight += packing >> k & 1 ? items[k].weight : 0;
        profit += packing >> k & 1 ? cut->profits[k] : 0;
      }
      EXPECT_TRUE(weight > capacity || profit <= cut->limit);
    }
    return cut.has_value();
  });
}

TEST(Lifted, FindsExchangeableLabelsAndNoOthers) {
  Draw draw(1);
  draw.top = 50;
  draw.step = 1;
  Matrix same = Matrix::zeros(4, 4);
  for (int label = 0; label < 4; ++label) same(label, label) = 1;
  Problem problem{sites_with_labels(5, 4), std::nullopt, Kronecker{draw.matrix(5, 5), same}};
  const auto orbit_of_first = [&](int solutions) {
    const Prepared prepared = prepare(problem, {}, solutions);
    Meter meter;
    const LiftedModel model(prepared.instance, meter);
    Member others;
    for (const auto& mapping : LiftedSymmetry(model, meter).mappings_to(0, prepared.instance.x().fix, 1e9, meter))
      others.push_back(mapping.from);
    return others;
  };
  EXPECT_EQ(orbit_of_first(1), (Member{1, 2, 3}));
  EXPECT_EQ(orbit_of_first(2), Member());
  problem.x.exclude = {7};
  EXPECT_EQ(orbit_of_first(1), (Member{1, 2}));
  problem.constraints.push_back({.x = {{2, 3}, {6, 10}}, .max = 4});
  EXPECT_EQ(orbit_of_first(1), Member{1});
}

TEST(Lifted, ProvesALayoutWithCapacitiesOnTwoThreadsAsOnOne) {
  Draw draw(2);
  draw.top = 20;
  draw.step = 1;
  const Problem problem = capacity_problem(draw, 12, 5, true);
  const Result alone = solve(problem, {.work_limit = 3'000'000, .threads = 1});
  EXPECT_TRUE(alone.statistics.contains("doubly-nonnegative: work"));
  expect_same_optimum(alone, solve(problem, {.threads = 2}));
  const Result searched = solve(problem, {.method = "local-search", .work_limit = 30'000, .threads = 1});
  EXPECT_EQ(searched.objective, alone.objective);
}

}  // namespace
}  // namespace copic::testing
