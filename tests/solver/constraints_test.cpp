#include <gmock/gmock.h>

#include "presolve/presolved.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "support/trees.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Constraint count_of(const Member& elements, double least, double most) {
  return {.x = {std::vector<double>(elements.size(), 1), elements}, .min = least, .max = most};
}

TEST(Constraints, HoldOnEveryFamily) {
  for_seeds(1500, [](Draw& draw) {
    Problem problem = draw.chance(0.3) ? draw.tied(all_kinds) : draw.two_sided(all_kinds, all_kinds);
    draw.constrain(problem, draw.between(1, 4));
    expect_solves(problem, "auto");
  });
}

TEST(Constraints, AConflictIsInfeasibleAndHasNoSpareRow) {
  int conflicts = 0;
  for_seeds(400, [&](Draw& draw) {
    draw.n = std::min(draw.n, 6);
    Problem problem = draw.chance(0.5) ? draw.tied(all_kinds) : draw.two_sided(easy_kinds, easy_kinds);
    for (int round = 0; round < 3; ++round) draw.constrain(problem, 2);
    const Result result = solve(problem, {.threads = 1});
    if (result.status != Status::infeasible) return;
    conflicts += result.conflict.size() > 1;
    for (int left_out = -1; left_out < length(result.conflict); ++left_out) {
      Problem part = problem;
      part.constraints.clear();
      for (int k = 0; k < length(result.conflict); ++k) {
        if (k != left_out) part.constraints.push_back(problem.constraints[result.conflict[k]]);
      }
      EXPECT_EQ(optimum(part).has_value(), left_out >= 0);
    }
  });
  EXPECT_GT(conflicts, 0);
}

TEST(Constraints, TreesAgreeBeyondBruteForce) {
  for_seeds(24, [](Draw& draw) {
    draw.top = 20;
    const Kinds kinds{Kind::free, Kind::uniform, Kind::partition};
    Problem problem{draw.side(kinds, 14), draw.side(kinds, 14), draw.factors(14, 14, 2)};
    draw.constrain(problem, draw.between(1, 2));
    const int count = draw.pick<int>({1, 1, 20});
    const Result dense = solve(problem, {.method = "branch-and-bound", .threads = 1, .solutions = count});
    const Result boxes = solve(problem, {.method = "rank-parametric", .threads = 1, .solutions = count});
    expect_same_optimum(dense, boxes);
    ASSERT_EQ(dense.solutions.size(), boxes.solutions.size());
    if (length(dense.solutions) < count) return;
    const Ranked& last = dense.solutions.back();
    EXPECT_NEAR(last.objective, boxes.solutions.back().objective, 1e-6);
    for (const char* tree : {"dense", "rank-parametric", "gilmore-lawler"})
      explore_tree(problem, tree_named(tree), Solution{last.x, last.y}, 20'000, count);
  });
}

TEST(Constraints, CappedRoutesAgreeWithPricedOnes) {
  for_seeds(40, [](Draw& draw) {
    const Graph grid = grid_graph(4);
    const int size = length(grid.edges);
    Problem problem{{Path{grid, 0, 15}, draw.vector(size, 1)},
                    Side{Path{grid, 1, 14}, draw.vector(size, 1)},
                    Diagonal{draw.vector(size, 1)}};
    Problem priced = problem;
    for (int k = draw.between(1, 3); k > 0; --k) {
      const std::vector<double> delay = draw.vector(size, 1);
      const double limit = 2.6 * draw.top * draw.step;
      problem.constraints.push_back({.x = {delay}, .max = limit});
      // No route can take the loop, but its weight keeps the row from the oracle.
      priced.constraints.push_back({.x = {delay}, .max = limit});
      priced.constraints.back().x.values.push_back(-1);
    }
    std::get<Path>(priced.x.family).graph.edges.push_back({0, 0});
    priced.x.cost.push_back(0);
    priced.interaction = Sparse{};
    for (int e = 0; e < size; ++e)
      std::get<Sparse>(priced.interaction).entries.push_back({e, e, std::get<Diagonal>(problem.interaction).values[e]});
    const Result capped = solve(problem, {.threads = 1});
    expect_same_optimum(capped, solve(priced, {.threads = 1}));
    if (capped.objective) solve_with_witness(problem, {.threads = 1}, {capped.x, capped.y});
  });
}

TEST(Constraints, LocalSearchMeetsTightRows) {
  for_seeds(6, [](Draw& draw) {
    draw.top = 50;
    draw.step = 1;
    Problem problem{draw.side({Kind::free}, 60), draw.side({Kind::uniform}, 60), draw.matrix(60, 60)};
    problem.y->family = Uniform{60, 20};
    problem.constraints = {{.x = {draw.vector(60, 1)}, .min = 333, .max = 333},
                           {.x = {draw.vector(60, 1)}, .y = {draw.vector(60, 1)}, .min = 600, .max = 602}};
    const Result result = solve(problem, {.method = "local-search", .work_limit = 50'000, .threads = 1});
    ASSERT_TRUE(result.objective);
    EXPECT_TRUE(keeps_constraints(problem, result.x, result.y));
  });
}

TEST(Overlap, IsRightAtEveryLimit) {
  for_seeds(1500, [](Draw& draw) {
    const int n = std::max(draw.n, 1);
    const Kinds kinds = draw.chance(0.3) ? Kinds{Kind::uniform} : matroids;
    Problem problem{draw.side(kinds, n), draw.side(kinds, n)};
    Constraint row{.shared = {std::vector<double>(n, 1)}};
    const int kind = draw.below(3);
    if (kind != 0) row.min = draw.below(4);
    if (kind != 1) row.max = std::max(row.min, 0.0) + draw.below(2);
    problem.interaction = Diagonal{kinds.size() == 1               ? draw.vector(n)
                                   : kind == 2 || draw.chance(0.5) ? std::vector(n, draw.vector(1)[0])
                                                                   : draw.vector(n, 1 - 2 * kind)};
    problem.constraints = {row};
    if (draw.chance(0.3)) draw.restrict(problem.x), draw.restrict(*problem.y);
    expect_solves(problem, "overlap");
  });
}

TEST(Overlap, AgreesWithBranchingOnLargerTrees) {
  for_seeds(30, [](Draw& draw) {
    const SpanningTree trees{draw.connected_graph(9, 18)};
    const double shared = draw.between(2, 7);
    const Problem problem{{trees, draw.vector(18)},
                          Side{trees, draw.vector(18)},
                          Sparse{},
                          0,
                          Sense::minimize,
                          "",
                          {{.shared = {std::vector<double>(18, 1)}, .min = shared, .max = shared}}};
    expect_same_optimum(solve(problem, {.method = "overlap"}),
                        solve(problem, {.method = "branch-and-bound", .threads = 1}));
  });
}

TEST(Constraints, RowsThatSpellOutAFamilyBecomeIt) {
  Draw draw(3);
  const auto family_of = [&](int size, std::vector<Constraint> rows) {
    const Problem problem{{Free{size}, draw.vector(size)},
                          std::nullopt,
                          draw.matrix(size, size),
                          0,
                          Sense::minimize,
                          "",
                          std::move(rows)};
    expect_solves(problem, "auto");
    const Presolved presolved(problem, Presolved::Rules::restating);
    return family_name(presolved.problem().x.family) + std::string(presolved.problem().constraints.size(), '+');
  };
  draw.top = 100;
  EXPECT_EQ(family_of(5, {count_of({0, 1, 2, 3, 4}, 2, 2)}), "uniform");
  EXPECT_EQ(family_of(5, {count_of({0, 1, 2, 3, 4}, 2, 2), count_of({0, 3}, 0, 1)}), "partition");
  EXPECT_EQ(family_of(6, {count_of({0, 2}, 1, 1), count_of({1, 3, 4}, 0, 1)}), "partition");
  EXPECT_EQ(family_of(6, {count_of({0, 3}, 0, 1), count_of({1, 4}, 0, 1), count_of({2, 5}, 0, 1),
                          count_of({0, 1, 2}, 1, 1), count_of({3, 4, 5}, 1, 1)}),
            "assignment");
  EXPECT_EQ(
      family_of(7, {count_of({0, 1}, 1, 1), count_of({2, 3}, 1, 1), count_of({0, 2}, 1, 1), count_of({1, 3}, 1, 1)}),
      "product");
  EXPECT_EQ(family_of(5, {count_of({0, 1, 2, 3, 4}, 2, 3), count_of({1}, 1, 1)}), "free+");
}

TEST(Constraints, RandomCountRowsKeepAllSolutions) {
  for_seeds(1500, [](Draw& draw) {
    const int rows = draw.between(1, 3);
    const int columns = draw.between(rows, 3);
    const int size = rows * columns + draw.below(2);
    Problem problem{{Free{size}, draw.vector(size)}, std::nullopt, draw.any_form(size, size)};
    if (draw.chance(0.3)) problem.y = draw.side(easy_kinds, 3), problem.interaction = draw.any_form(size, 3);
    for (int line = 0; line < rows + columns; ++line) {
      Member cells = indices(rows * columns);
      std::erase_if(cells, [&](int e) {
        return (line < rows ? e / columns != line : e % columns != line - rows) || draw.chance(0.05);
      });
      if (!cells.empty() && draw.chance(0.9))
        problem.constraints.push_back(count_of(cells, draw.chance(line < rows ? 0.9 : 0.4), 1));
    }
    if (const double k = draw.below(4); draw.chance(0.3)) problem.constraints.push_back(count_of(indices(size), k, k));
    draw.shuffle(problem.constraints);
    expect_best_listed(problem, solve(problem, {.threads = 1, .solutions = 5}), 5);
  });
}

TEST(Constraints, ATiedProductOfTwoHalvesHasTheMethodsOfTwoSides) {
  Draw draw(4);
  const SpanningTree trees{draw.connected_graph(60, 200)};
  Problem problem{{Product{{{trees}, {trees}}}, draw.vector(400)}, std::nullopt, Sparse{}};
  for (int e = 0; e < 200; ++e) std::get<Sparse>(problem.interaction).entries.push_back({200 + e, e, 1.0 + e % 5});
  const Result result = solve(problem);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.method, "diagonal-matroid");
}

TEST(Constraints, AMethodThatCannotHonourThemRefuses) {
  const Problem problem{
      {Free{3}}, Side{Free{3}}, Diagonal{{-1, -1, -1}}, 0, Sense::minimize, "", {{.x = {{1, 2, 3}}, .max = 3}}};
  EXPECT_THAT(error_of([&] { solve(problem, {.method = "min-cut"}); }), HasSubstr("constraints"));
}

TEST(Constraints, DecimalsAddUpAsWritten) {
  const Problem problem{{Free{3}, {-1, -1, -1}},
                        std::nullopt,
                        Sparse{},
                        0,
                        Sense::minimize,
                        "",
                        {{.x = {{0.1, 0.2, 0.7}}, .min = 0.3, .max = 0.3}}};
  EXPECT_THAT(solve(problem).x, ElementsAre(0, 1));
}

TEST(Constraints, BadRowsAreNamed) {
  const auto fault = [](const std::string& row, const std::string& y = R"({"family": "free", "size": 3})") {
    return error_of([&] {
      solve(read_text(R"({"x": {"family": "free", "size": 2}, "y": )" + y + R"(, "interaction": {"sparse": []},
                          "constraints": [{"x": [1, 1], "max": 1}, {"name": "budget", )" +
                      row + "}]}")
                .problem);
    });
  };
  const auto names = [](const char* cause) { return AllOf(HasSubstr("constraints[1]"), HasSubstr(cause)); };
  EXPECT_THAT(fault(R"("x": [1], "max": 1)"), AllOf(names("length 1"), HasSubstr("budget")));
  EXPECT_THAT(fault(R"("x": [1, "inf"], "max": 1)"), names("finite"));
  EXPECT_THAT(fault(R"("shared": [1, 1], "max": 1)"), names("one size"));
  EXPECT_THAT(fault(R"("x": [1, 1], "min": 2, "max": 1)"), names("above max"));
  EXPECT_THAT(fault(R"("x": [1, 1])"), names("min, max or both"));
  EXPECT_THAT(fault(R"("max": 1)"), names("x, y or shared"));
  EXPECT_THAT(fault(R"("y": [[3, 1]], "max": 1)"), names("out of range"));
  EXPECT_THAT(fault(R"("y": [1, [0, 1]], "max": 1)"), names("not both"));
  EXPECT_THAT(fault(R"("y": [1, 1], "max": 1)", R"("same")"), names("tied"));
  EXPECT_THAT(fault(R"("x": [1e17, 1], "max": 1)"), names("2^50"));
  EXPECT_THAT(error_of([] { validate({.x = {Free{1}}, .constraints = {{.x = {{std::nan("")}}, .max = 1}}}); }),
              HasSubstr("constraints[0].x[0]"));
}

TEST(Constraints, FilesHaveTheLowestVersionAndResultsShowTheSums) {
  Input input{{{Free{2}, {-3, -4}}, std::nullopt, Sparse{}}};
  EXPECT_THAT(problem_json(input.problem), HasSubstr(R"("version": 1)"));
  input.problem.constraints = {{.name = "budget", .x = {{2, 3}}, .max = 4}};
  const std::string text = problem_json(input.problem);
  EXPECT_THAT(text, HasSubstr(R"("version": 2)"));
  EXPECT_EQ(problem_json(read_text(text).problem), text);
  const Result result = solve(input.problem);
  EXPECT_THAT(result_text(input, result), HasSubstr("budget: 3 (at most 4)"));
  EXPECT_THAT(result_html(input, result), HasSubstr("budget: 3 (at most 4)"));
  EXPECT_THAT(result_json(input, result), HasSubstr(R"({"name": "budget", "sum": 3, "min": null, "max": 4})"));
  EXPECT_THAT(check(input.problem, {{0, 1}, {0, 1}}).fault, AllOf(HasSubstr("budget"), HasSubstr("5")));
}

TEST(BestSolutions, AreListedForEveryFamily) {
  for_seeds(700, [](Draw& draw) {
    Problem problem = draw.chance(0.3) ? draw.tied(all_kinds) : draw.two_sided(all_kinds, all_kinds);
    if (draw.chance(0.2)) problem.x = draw.product(all_kinds, draw.n);
    const int count = draw.pick<int>({2, 7, 40, 300});
    expect_best_listed(problem, solve(problem, {.threads = 1, .solutions = count}), count);
  });
}

TEST(BestSolutions, AreListedWherePropagationFillsAMember) {
  for_seeds(300, [](Draw& draw) {
    const Partition blocks{{1, 0, 2, 2, 0, 1}, {2, 0, 0}, {2, 2, 2}, draw.between(3, 5)};
    const Problem problem{{blocks, draw.vector(6)}, Side{Free{1}, draw.vector(1)}, Sparse{}};
    const int count = draw.between(2, 10);
    expect_best_listed(problem, solve(problem, {.method = "linear", .threads = 1, .solutions = count}), count);
  });
}

TEST(BestSolutions, SurviveCheckpointsAndNeedTheSameCount) {
  const Problem problem = random_problem("free", {40});
  const Result whole = solve(problem, {.solutions = 30});
  const Scratch scratch;
  const Checkpoint file{scratch.path("work")};
  Result part = solve(problem, {.work_limit = 3000, .threads = 1, .solutions = 30}, file);
  EXPECT_EQ(part.status, Status::feasible);
  EXPECT_THAT(error_of([&] { solve(problem, {}, file); }), HasSubstr("--solutions 30"));
  for (int time_slice = 0; time_slice < 1000 && part.status != Status::optimal; ++time_slice)
    part = solve(problem, {.work_limit = 30'000, .threads = 1, .solutions = 30}, file);
  ASSERT_EQ(part.solutions.size(), 30);
  EXPECT_EQ(part.status, Status::optimal);
  for (int k = 0; k < 30; ++k) EXPECT_EQ(part.solutions[k].objective, whole.solutions[k].objective);
}

TEST(LowRank, AZeroQThatIsTooLargeToWriteOutHasRankZero) {
  const Side side{Uniform{5000, 3}, std::vector<double>(5000, 1)};
  EXPECT_EQ(solve({side, side, Sparse{}}, {.method = "rank-parametric"}).objective, 6);
}

}  // namespace
}  // namespace copic::testing
