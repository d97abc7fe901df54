#include <gmock/gmock.h>

#include <map>

#include "presolve/presolved.hpp"
#include "solver/resumable.hpp"
#include "support/brute_force.hpp"
#include "support/files.hpp"
#include "support/spellings.hpp"

namespace copic::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// How often each rule has applied.
class RuleTally {
 public:
  /// Holds the rules to their promise on any solution, and the solver to brute force, with a witness.
  void check(Draw& draw, const Problem& problem) {
    const int count = draw.pick<int>({1, 1, 1, 4});
    const Presolved presolved(problem, Presolved::Rules::all, {}, count);
    ++draws_;
    for (const std::string& rule : presolved.rules()) ++uses_[rule];
    const std::vector<Ranked> solutions = all_solutions(problem);
    const double sign = problem.sense == Sense::minimize ? 1 : -1;
    for (int k = 0; k < 8 && !solutions.empty(); ++k) {
      const Ranked& given = solutions[draw.below(length(solutions))];
      const Solution there = presolved.apply({given.x, given.y});
      const Verdict moved = copic::check(presolved.problem(), there);
      const Verdict back = copic::check(problem, presolved.undo(there));
      ASSERT_EQ(moved.fault + back.fault, "");
      EXPECT_NEAR(moved.objective.value_or(infinity), back.objective.value_or(0), 1e-7);
      EXPECT_LE(sign * back.objective.value_or(0), sign * given.objective + 1e-7);
    }
    if (count == 1) return expect_solves(problem, "auto");
    expect_best_listed(problem, solve(problem, {.threads = 1, .solutions = count}), count);
  }
  double share(const std::string& rule) { return 1.0 * uses_[rule] / draws_; }

 private:
  std::map<std::string, int> uses_;
  int draws_ = 0;
};

Problem small_model(Draw& draw) { return model_with_rows(draw, draw.pick(all_rules), draw.between(4, 9)); }

TEST(Recovery, NearMissesOfPenaltiesKeepTheirOptimum) {
  RuleTally tally;
  for_seeds(4000, [&](Draw& draw) {
    const double weight = draw.top * draw.step * draw.pick<double>({0.5, 1, 2, 3, 5, 10, 100, 100});
    Problem problem = with_penalties(draw, small_model(draw), weight);
    if (length(problem.x.cost) > 11) return;
    if (draw.chance(0.6)) disturb(draw, problem);
    tally.check(draw, problem);
  });
  EXPECT_GT(tally.share("penalties"), 0.25);
}

TEST(Recovery, NearMissesOfProductVariablesKeepTheirOptimum) {
  RuleTally tally;
  for_seeds(3000, [&](Draw& draw) {
    Problem problem = with_product_variables(draw, model_with_rows(draw, draw.pick(all_rules), draw.between(4, 6)), 4);
    disturb(draw, problem);
    tally.check(draw, problem);
  });
  EXPECT_GT(tally.share("product variables"), 0.3);
}

TEST(Recovery, NearMissesOfRowsKeepTheirOptimum) {
  RuleTally tally;
  for_seeds(6000, [&](Draw& draw) {
    Problem problem = small_model(draw);
    disturb(draw, problem);
    tally.check(draw, problem);
  });
  for (const char* rule : {"flows", "probing", "equal variables", "partial assignments", "implied rows"})
    EXPECT_GT(tally.share(rule), 0.01) << rule;
}

/// Each equation of one side times each variable of the other, with a variable for each product.
Problem multiplied_out(Draw& draw, int m, int n) {
  Problem problem{{Free{m + n + m * n}, draw.vector(m + n + m * n)}};
  const std::array sizes{m, n};
  for (const int side : {0, 1}) {
    const double count = draw.between(1, 2);
    Weights all{std::vector<double>(sizes[side], 1), indices(sizes[side])};
    for (int& e : all.elements) e += side * m;
    const bool is_equation = draw.chance(0.8);
    problem.constraints.push_back({.x = all, .min = is_equation ? count : -infinity, .max = count});
    for (int j = 0; j < sizes[1 - side]; ++j) {
      Weights row{{-count}, {(1 - side) * m + j}};
      for (int i = 0; i < sizes[side]; ++i) {
        row.values.push_back(1);
        row.elements.push_back(m + n + (side == 0 ? i * n + j : j * n + i));
      }
      problem.constraints.push_back({.x = row, .min = is_equation ? 0 : -infinity, .max = 0});
    }
  }
  return problem;
}

TEST(Recovery, NearMissesOfMultipliedRowsKeepTheirOptimum) {
  RuleTally tally;
  for_seeds(2000, [&](Draw& draw) {
    Problem problem = multiplied_out(draw, 2, draw.between(2, 3));
    disturb(draw, problem);
    tally.check(draw, problem);
  });
  EXPECT_GT(tally.share("product variables"), 0.15);
}

TEST(Recovery, EachSpellingGivesTheSameFamily) {
  const std::map<Rules, std::string> families{{Rules::choose, "uniform"},
                                              {Rules::assignment, "assignment"},
                                              {Rules::partial, "assignment"},
                                              {Rules::labels, "partition"},
                                              {Rules::knapsack, "free"},
                                              {Rules::ordering, "ordering"},
                                              {Rules::conflicts, "independent_set"},
                                              {Rules::flow, "path"}};
  for (const auto& [rules, family] : families) {
    Draw draw(7);
    draw.top = 9, draw.step = 1;
    Problem rows;
    while (std::get<Sparse>(rows.interaction).entries.size() < 200 ||
           std::get<Sparse>(rows.interaction).entries[0].value <= 0 ||
           Presolved(rows, Presolved::Rules::all).rules().empty() != (rules == Rules::knapsack))
      rows = model_with_rows(draw, rules, 25);
    const Result wanted = solve(rows, {.threads = 1});
    for (const Problem& spelled :
         {rows, with_penalties(draw, rows, 10'000), with_product_variables(draw, rows, 1000)}) {
      const Presolved presolved(spelled, Presolved::Rules::all);
      EXPECT_EQ(family_name(presolved.problem().x.family), family);
      EXPECT_EQ(presolved.problem().constraints.size(), rules == Rules::knapsack ? 1 : 0) << family;
      expect_same_optimum(solve(spelled, {.threads = 1}), wanted);
    }
  }
}

TEST(Recovery, AnExportReadsBackAsItsFamilies) {
  Draw draw(5);
  draw.top = 50, draw.step = 1;
  const std::vector<Family> families{Free{9}, Uniform{9, 4}, Partition{{0, 0, 0, 1, 1, 1, 2, 2, 2}, {1, 1, 1}},
                                     Partition{{0, 0, 0, 0, 1, 1, 1, 1, 1}, {2, 3}}, Assignment{3, 3}};
  for (const Family& x : families) {
    for (int other = -1; other < length(families); ++other) {
      Problem problem{{x, draw.vector(9)}, std::nullopt, draw.matrix(9, 9)};
      if (other >= 0) problem.y = {families[other], draw.vector(9)};
      const Problem read = read_text(problem_lp(problem)).problem;
      const Presolved presolved(read, Presolved::Rules::all);
      const Problem& found = presolved.problem();
      std::vector<std::string> names{family_name(found.x.family), found.y ? family_name(found.y->family) : ""};
      EXPECT_THAT(names,
                  ::testing::UnorderedElementsAre(family_name(x), problem.y ? family_name(problem.y->family) : ""));
      EXPECT_THAT(found.constraints, IsEmpty());
      expect_same_optimum(solve(read), solve(problem));
    }
  }
}

TEST(Recovery, AWeakPenaltyIsNotEnforcedButNamed) {
  Draw draw(1);
  const Problem rows{.x = {Free{6}, {-30, -31, 20, 2, 3, -2}, {"a", "b", "c", "d", "e", "f"}},
                     .constraints = {{.x = {{1, 1, 1}, {0, 1, 2}}, .min = 1, .max = 1}}};
  const Result strong = solve(with_penalties(draw, rows, 100));
  EXPECT_EQ(strong.objective, -33);
  EXPECT_THAT(strong.recovered, Contains(HasSubstr("a + b + c = 1")));
  EXPECT_THAT(strong.warnings, IsEmpty());
  const Result weak = solve(with_penalties(draw, rows, 25));
  EXPECT_EQ(weak.objective, -38);
  EXPECT_THAT(weak.warnings, ElementsAre(::testing::ContainsRegex("a . b . c .* 1 has the sum 2")));
}

TEST(Recovery, RandomCouplingsAreSeldomTakenForBrokenRows) {
  int drawn = 0;
  int warned = 0;
  for_seeds(4000, [&](Draw& draw) {
    const int n = draw.between(3, 12);
    ++drawn;
    warned += !solve({{Free{n}}, std::nullopt, draw.matrix(n, n)}, {.threads = 1}).warnings.empty();
  });
  EXPECT_LE(warned, drawn / 100);
}

TEST(Recovery, TheEmptySetIsFoundAmongBlocksThatStandForRows) {
  Draw draw(4);
  Problem problem{{Free{600}, std::vector<double>(600, -1)}};
  problem.constraints.push_back({.x = {{1, 1, 1}, {0, 1, 2}}, .max = 1});
  for (int v = 0; v < 597; ++v)
    problem.constraints.push_back({.x = {{2, 2, -1}, {v, v + 3, draw.below(600)}}, .max = 1});
  EXPECT_TRUE(solve(problem, {.work_limit = 0, .threads = 1}).objective);
}

TEST(Recovery, SolutionsThatCountAsOneDoNotHideABrokenRow) {
  Draw draw(1);
  const Problem rows{.x = {Free{5}, {1, 2, 3, 0, 0}},
                     .constraints = {{.x = {{1, 1, 1}, {0, 1, 2}}, .min = 1, .max = 1}}};
  const auto first_three = [](Solution solution) {
    std::erase_if(solution.x, [](int e) { return e >= 3; });
    return Solution{solution.x};
  };
  const Result result = solve(with_penalties(draw, rows, 100), {.solutions = 4, .identity = first_three});
  ASSERT_EQ(result.solutions.size(), 4);
  EXPECT_EQ(result.solutions.back().objective, 100);
}

TEST(Recovery, PenaltiesOfAnyWeightAgreeWithThePlainSolve) {
  int rounded = 0;
  for_seeds(160, [&](Draw& draw) {
    const bool has_many_digits = draw.chance(0.3);
    const Problem rows =
        model_with_rows(draw, has_many_digits ? Rules::knapsack : draw.pick(all_rules), has_many_digits ? 27 : 14);
    const double weight =
        draw.top * draw.step * (has_many_digits ? 40 + draw.unit() : draw.pick<double>({1, 2, 4, 8, 20}));
    const Problem problem = with_penalties(draw, rows, weight);
    rounded += Presolved(problem, Presolved::Rules::all).error() > 0;
    const Result result = solve(problem, {.work_limit = 100'000, .threads = 1});
    const Result plain = solve(problem, {.work_limit = 20'000, .threads = 1, .settings = {{"penalties", 0}}});
    ASSERT_TRUE(result.objective && result.bound && plain.objective && plain.bound);
    EXPECT_LE(*result.bound - result.tolerance.value_or(0), *plain.objective);
    EXPECT_LE(*plain.bound - plain.tolerance.value_or(0), *result.objective);
  });
  EXPECT_GT(rounded, 0);
}

TEST(Recovery, ARunResumesAmongRecoveredRows) {
  for_seeds(48, [](Draw& draw) {
    draw.step = 1;
    const Problem rows = model_with_rows(draw, draw.pick(all_rules), 20);
    const Problem problem = draw.chance(0.5) ? with_penalties(draw, rows, draw.top * draw.pick<double>({3, 1000}))
                                             : with_product_variables(draw, rows, 1000);
    SavedWork saved;
    solve_resumable(problem, {.work_limit = draw.between(1, 300), .threads = 1},
                    {.save = [&](const SavedWork& now) { saved = now; }});
    expect_same_optimum(solve_resumable(problem, {.threads = 1}, {.from = saved}), solve(problem, {.threads = 1}));
  });
}

}  // namespace
}  // namespace copic::testing
