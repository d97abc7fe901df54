#include "lp/programme.hpp"

#include <gtest/gtest.h>

#include <map>

#include "analysis/structure.hpp"
#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/linear_problems.hpp"

namespace copic::testing {
namespace {

/// A problem with its formulation, and the columns and value of each solution.
struct Formulated {
  explicit Formulated(Problem given)
      : problem(std::move(given)),
        prepared(prepare(problem)),
        model(prepared.instance, *Structure(prepared.instance, meter, true).sparse(), meter) {
    for (const Ranked& each : all_solutions(problem)) {
      points.push_back(model.extension({each.x, each.y}));
      values.push_back(prepared.instance.objective(each.x, each.y));
    }
  }

  Problem problem;
  Meter meter;
  Prepared prepared;
  Formulation model;
  std::vector<std::vector<double>> points;
  std::vector<double> values;
};

TEST(Separators, EachFindsCutsAndKeepsAllSolutions) {
  std::map<std::string, int> counts;
  for_seeds(300, [&](Draw& draw) {
    Formulated all(problem_for_cuts(draw));
    for (const auto& point : all.points) ASSERT_EQ(length(point), all.model.columns());
    Programme programme(all.model, all.meter);
    programme.set_fixings(all.model.fix);
    for (int round = 0; round < 4 && programme.solve(infinity, 1'000'000'000); ++round) {
      if (!all.values.empty()) {
        EXPECT_LE(programme.floor().value, all.values[0] + 1e-12);
      }
      for (const SeparatorEntry& entry : separator_table()) {
        Separation cuts(programme.point(), all.model.fix, programme.rows(), all.meter);
        if (const Separator separate = entry.make(all.model)) separate(cuts);
        counts[entry.name] += length(cuts.found);
        for (const Separation::Found& cut : cuts.found) {
          for (const auto& point : all.points) ASSERT_LE(cut.row->violation(point), 1e-12) << entry.name;
        }
      }
      programme.add_cuts(Programme::Effort::defining);
    }
  });
  for (const SeparatorEntry& entry : separator_table()) EXPECT_GT(counts[entry.name], 0) << entry.name;
}

TEST(DualFloor, LiesBelowEverySolutionWhateverTheMultipliers) {
  for_seeds(150, [](Draw& draw) {
    Formulated all(problem_for_cuts(draw));
    std::vector<double> multipliers = draw.vector(length(all.model.rows));
    for (double& multiplier : multipliers) multiplier *= draw.pick<double>({1, 1, 1.0 / 3, 1e17, 1e-300});
    if (!multipliers.empty() && draw.chance(0.1)) multipliers[0] = draw.pick<double>({infinity, std::nan(""), 1e308});
    DualFloor floor;
    floor.compute(all.model.cost, all.model.offset, all.model.rows, multipliers, all.model.fix, all.meter);
    for (int k = 0; k < length(all.points); ++k) {
      const double value = all.values[k] + (all.prepared.instance.numbers().integral ? 0 : 1e-12);
      ASSERT_LE(all.model.up_to_grid(floor.value), value);
      for (int column = 0; column < all.model.binary_columns(); ++column) {
        const bool is_against = (all.points[k][column] == 1) != (floor.preferred(column) == Fix::in);
        ASSERT_FALSE(all.model.fix[column] == Fix::open && is_against && floor.value_against(column) > value);
      }
    }
  });
}

TEST(Programme, ProvesThatRowsHaveNoFractionalSolution) {
  Problem problem{{Free{6}}, std::nullopt, Sparse{}};
  problem.constraints = {{.x = {std::vector<double>(6, 1)}, .min = 4},
                         {.x = {{1, 1, 1}, {0, 1, 2}}, .max = 1},
                         {.x = {{1, 1, 1}, {3, 4, 5}}, .max = 2}};
  Formulated all(problem);
  Programme programme(all.model, all.meter);
  EXPECT_FALSE(programme.solve(infinity, 1'000'000'000));
  EXPECT_EQ(programme.floor().value, infinity);
}

}  // namespace
}  // namespace copic::testing
