// Claims that rest on two parts at once: saved work and presolve, prices and grids, a model's sums and the solver's.
#include <gmock/gmock.h>
#include <gmpxx.h>

#include "checkpoint/checkpoint_file.hpp"
#include "copic/models.hpp"
#include "io/tables/table.hpp"
#include "presolve/presolved.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "support/trees.hpp"

namespace copic::testing {
namespace {

using ::testing::HasSubstr;

std::string sample(const std::string& name) { return COPIC_ROOT "/tests/solver/samples/" + name; }

SavedWork stopped_early(const Problem& problem, Options options, std::int64_t work) {
  SavedWork saved;
  options.work_limit = work;
  solve_resumable(problem, options, {.save = [&](const SavedWork& now) { saved = now; }, .interval = 0.002});
  return saved;
}

TEST(SavedWork, IsNeverReplayedOnAnotherPresolvedInstance) {
  const Problem problem = read_input(sample("switch_infeasible.json")).problem;
  SavedWork saved = stopped_early(problem, {.method = "enumerate", .threads = 1}, 200);
  ASSERT_FALSE(saved.open.empty());
  const auto resume = [&](const char* method) { return solve_resumable(problem, {.method = method}, {.from = saved}); };
  EXPECT_THAT(error_of([&] { resume("auto"); }), HasSubstr("another method"));
  EXPECT_EQ(resume("enumerate").objective, 795);
  // The releases did not say which instance their paths belong to.
  for (const int revision : {1, 2}) {
    saved.revision = revision;
    for (const char* method : {"auto", "enumerate"}) {
      const Result result = resume(method);
      EXPECT_EQ(result.status, Status::optimal);
      EXPECT_EQ(result.objective, 795);
    }
  }
}

TEST(SavedWork, IsRightOrRefusedUnderAnyOtherMethod) {
  for_most_seeds(160, 0.15, [](Draw& draw) {
    const Assignment shape = draw.pick<Assignment>({{7, 6}, {6, 7}, {6, 6}});
    Problem problem{{shape, draw.vector(shape.rows * shape.columns)},
                    std::nullopt,
                    Kronecker{draw.matrix(shape.rows, shape.rows), draw.matrix(shape.columns, shape.columns)}};
    if (draw.chance(0.5)) draw.constrain(problem, 1);
    const std::vector<std::string> methods{"auto", "enumerate", "branch-and-bound"};
    const int count = draw.pick<int>({1, 1, 3});
    SavedWork saved =
        stopped_early(problem, {.method = draw.pick(methods), .threads = 1, .solutions = count}, draw.between(50, 600));
    const Options options{.method = draw.pick(methods), .threads = 1, .solutions = count};
    Result result;
    const std::string error = error_of([&] { result = solve_resumable(problem, options, {.from = saved}); });
    if (error != "no error") {
      EXPECT_THAT(error, HasSubstr("another method"));
      return false;
    }
    expect_same_optimum(result, solve(problem, options));
    return !saved.open.empty();
  });
}

TEST(SavedWork, HoldsThePricesThatItsPathsWereMadeWith) {
  const std::string stem = COPIC_ROOT "/tests/fixtures/version-2-trees/dense-priced";
  const Problem problem = read_input(stem + ".json").problem;
  const Result whole = solve(problem, {.threads = 1});
  const Scratch scratch;
  solve(problem, {.work_limit = whole.work * 3 / 4, .threads = 1}, {scratch.path("c"), 0.002});
  SavedWork saved = CheckpointFile(problem, {scratch.path("c")}).load().value();
  ASSERT_EQ(saved.prices.size(), 2);
  expect_same_optimum(solve_resumable(problem, {.threads = 1}, {.from = saved}), whole);
  // The signature holds the priced offset, so this shows that the tree is built from the saved prices.
  saved.prices[0] += 1;
  EXPECT_THAT(error_of([&] { solve_resumable(problem, {}, {.from = saved}); }), HasSubstr("another method"));
  saved.prices[0] = -1;
  EXPECT_THAT(error_of([&] { solve_resumable(problem, {}, {.from = saved}); }), HasSubstr("price"));
}

TEST(SavedWork, ForAModelsBestAnswersIsNotTakenForTheBestSolutions) {
  const Input cut = models::max_cut({.graph = complete_graph(9)});
  const Scratch scratch;
  solve_input(cut, {.solutions = 4}, Checkpoint{scratch.path("c")});
  EXPECT_THAT(error_of([&] { solve(cut.problem, {.solutions = 4}, {scratch.path("c")}); }), HasSubstr("--model"));
}

TEST(SavedWork, ThatCannotBeWrittenCostsOnlyAWarning) {
  const Scratch scratch;
  std::filesystem::create_directory(scratch.path("gone"));
  const Problem problem = random_problem("quadratic-tree", {8});
  const auto remove_folder = [&](const Progress& /*progress*/) {
    std::filesystem::remove_all(scratch.path("gone"));
    return true;
  };
  const Result result = solve(problem, {.threads = 1, .on_progress = remove_folder}, {scratch.path("gone/c"), 0.001});
  expect_same_optimum(result, solve(problem));
  EXPECT_THAT(result.warnings, ::testing::ElementsAre(HasSubstr("gone/c: cannot be written")));
}

TEST(Grids, ThatOfAPricedObjectiveIsNotThatOfTheTrueOne) {
  const Input input = read_input(sample("priced_grid.json"));
  const Solution start = read_solution(sample("priced_grid_start.json"), input).solution;
  const Result result = solve(input.problem, {.threads = 1, .start = start});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, -450);
  EXPECT_EQ(solve_with_witness(input.problem, {.threads = 1, .start = start}, {result.x, result.y}).objective, -450);
  EXPECT_EQ(solve_from(input.problem, tree_named("assignment"), {start}, -450).objective, -450);
  // As the second release left it, with its wrong proof.
  const SavedWork wrong{.incumbent = start, .bound = Bound::restored(-435), .tree = "assignment-1", .revision = 2};
  EXPECT_EQ(solve_resumable(input.problem, {.threads = 1}, {.from = wrong}).objective, -450);
}

/// Weights near 0.1, among some that are so large that adding them rounds the differences away.
std::vector<double> lopsided_weights(Draw& draw, int count) {
  const double huge = draw.pick<double>({1e7, 1e12, 1e15});
  std::vector<double> weights(count);
  for (double& weight : weights)
    weight = draw.chance(0.25) ? huge * draw.pick<double>({-1, -1, 1}) : 0.1 + 1e-5 * draw.below(9);
  return weights;
}

/// `value` gives the user's own objective of a solution, in exact arithmetic.
void expect_exact(const Problem& problem, const std::function<mpq_class(const Member&, const Member&)>& value) {
  const int sign = problem.sense == Sense::minimize ? 1 : -1;
  std::optional<mpq_class> best;
  for (const Ranked& each : all_solutions(problem)) {
    const mpq_class own = sign * value(each.x, each.y);
    if (!best || own < *best) best = own;
  }
  for (const Problem& written : {problem, read_text(problem_json(problem)).problem}) {
    const Result result = solve(written, {.threads = 1});
    ASSERT_EQ(result.status, best ? Status::optimal : Status::infeasible);
    if (!best) return;
    // An instance file leaves out remainders that cannot matter.
    const double allowed = result.tolerance.value() + 2e-11;
    EXPECT_LE(mpq_class(sign * value(result.x, result.y) - *best).get_d(), allowed);
    EXPECT_LE(std::abs(mpq_class(value(result.x, result.y) - *result.objective).get_d()), allowed);
    EXPECT_LE(*result.tolerance, 1e-9 * std::max(1.0, std::abs(*result.objective)));
  }
}

bool holds(const Member& member, int element) { return std::ranges::count(member, element) > 0; }

TEST(UsersOwnNumbers, DecideTheModelsOnGraphs) {
  const models::Links square{.graph = {4, {{0, 1}, {0, 2}, {2, 3}, {3, 0}}}, .weight = {-1e12, 0.10003, 0.10001, 0.2}};
  EXPECT_NEAR(solve(models::max_cut(square).problem).objective.value(), 0.30003, 1e-15);
  for_seeds(400, [](Draw& draw) {
    const models::Links links{.graph = draw.graph(6, 10), .weight = lopsided_weights(draw, 10)};
    const auto sum_over_edges = [&](const std::function<int(bool, bool, bool)>& factor) {
      return [&links, factor](const Member& x, const Member& /*y*/) {
        mpq_class total;
        for (int e = 0; e < 10; ++e) {
          const auto [u, v] = links.graph.edges[e];
          total += mpq_class(links.weight[e]) * factor(holds(x, u), holds(x, v), u == v);
        }
        return total;
      };
    };
    if (std::ranges::all_of(links.weight, [](double weight) { return std::abs(weight) > 1; })) return;
    expect_exact(models::max_cut(links).problem, sum_over_edges([](bool u, bool v, bool) { return u != v ? 1 : 0; }));
    expect_exact(models::ising(links).problem,
                 sum_over_edges([](bool u, bool v, bool is_loop) { return (is_loop ? u : u == v) ? 1 : -1; }));
    expect_exact(models::subgraph(links, 3).problem,
                 sum_over_edges([](bool u, bool v, bool) { return u && v ? 1 : 0; }));
  });
}

TEST(UsersOwnNumbers, DecideABellBound) {
  for_seeds(300, [](Draw& draw) {
    const Matrix table = Matrix::from_values(4, 4, lopsided_weights(draw, 16));
    // Row and column 0 are the marginals, whose sign is always +1.
    const auto value = [&](const Member& x, const Member& y) {
      mpq_class total;
      for (int cell = 0; cell < 16; ++cell) {
        const bool agree = (cell / 4 == 0 || holds(x, cell / 4 - 1)) == (cell % 4 == 0 || holds(y, cell % 4 - 1));
        total += mpq_class(table(cell / 4, cell % 4)) * (agree ? 1 : -1);
      }
      return total;
    };
    expect_exact(models::bell_marginals(table_of(table)).problem, value);
  });
}

TEST(UsersOwnNumbers, SurvivePresolve) {
  for_most_seeds(600, 0.5, [](Draw& draw) {
    Problem problem{{Free{6}, lopsided_weights(draw, 6)}, std::nullopt, Sparse{}};
    problem.x.cost[5] = 0.1;
    auto& entries = std::get<Sparse>(problem.interaction).entries;
    for (const double value : lopsided_weights(draw, 14)) {
      const int i = draw.below(6);
      entries.push_back({i, draw.chance(0.3) ? i : (i < 3 ? 3 : 0) + draw.below(3), value});
    }
    problem.constraints.push_back({.x = {{1, 1, 1}, {3, 4, 5}}, .max = 1.0 * draw.between(1, 2)});
    expect_exact(problem, [&](const Member& x, const Member& /*y*/) {
      mpq_class total;
      for (const int e : x) total += problem.x.cost[e];
      for (const auto [i, j, value] : entries) total += holds(x, i) && holds(x, j) ? value : 0;
      return total;
    });
    return Presolved(problem, Presolved::Rules::all).problem().y.has_value();
  });
}

TEST(Tolerance, APenaltyDoesNotHideTheDifferencesBesideIt) {
  const Result sampled = solve(read_input(sample("fine_risk.csv"), {.model = "qubo"}).problem);
  EXPECT_NEAR(sampled.objective.value(), -319999.99997902, 1e-8);
  EXPECT_LT(sampled.tolerance.value(), 1e-7);
  for_seeds(60, [](Draw& draw) {
    const int n = 7;
    const double penalty = draw.pick<double>({1e3, 2e4, 1e6});
    Matrix q = Matrix::zeros(n, n);
    for (int cell = 0; cell < n * n; ++cell) q(cell / n, cell % n) = penalty * (1 + 2e-10 * draw.unit());
    Problem problem{{Free{n}, std::vector(n, -6 * penalty)}, std::nullopt, q};
    if (draw.chance(0.5)) problem = {{Uniform{n, 3}}, Side{Uniform{n, 3}}, q};
    for (const char* method : {"auto", "branch-and-bound", "enumerate"}) {
      const Result result = solve(problem, {.method = method, .threads = 1});
      ASSERT_EQ(result.status, Status::optimal);
      EXPECT_NEAR(*result.objective, optimum(problem).value(), 1e-13 * penalty) << method;
      EXPECT_LT(result.tolerance.value(), 1e-11 * penalty) << method;
    }
  });
}

TEST(Tolerance, IsZeroForIntegersAndMissingWithoutAProof) {
  EXPECT_EQ(solve(random_problem("free", {10})).tolerance, 0);
  EXPECT_EQ(solve(random_problem("free", {200}), {.work_limit = 100}).tolerance, std::nullopt);
}

TEST(Tolerance, TurnsCoarseOnlyOnceNearTiesHaveTakenAsLongAsAllElse) {
  const Numbers numbers{.integral = false, .positive = 100, .largest = 1};
  Tolerance often(numbers, 1);
  Tolerance rarely(numbers, 1);
  EXPECT_GT(often.cutoff(50), often.coarse_cutoff(50));
  for (std::int64_t k = 1; k <= 1000; ++k) {
    EXPECT_FALSE(often.has_lost_patience(k * 1'000'000));
    EXPECT_FALSE(rarely.has_lost_patience(k * 1'000'000'000));
  }
  EXPECT_TRUE(often.has_lost_patience(1'001'000'000));
  often.turn_coarse();
  EXPECT_EQ(often.cutoff(50), often.coarse_cutoff(50));
}

TEST(Tolerance, OfWorkThatWasSavedCoarseStaysCoarse) {
  const Problem problem = read_input(sample("fine_risk.csv"), {.model = "qubo"}).problem;
  const std::vector<Ranked> all = all_solutions(problem);
  // The second release called the 16th best optimal.
  const SavedWork saved{.incumbent = Solution{all[15].x, all[15].y},
                        .bound = Bound::restored(all[15].objective),
                        .tree = "spins-1",
                        .revision = 2};
  const Result result = solve_resumable(problem, {}, {.from = saved});
  EXPECT_LE(result.objective.value() - result.tolerance.value(), all[0].objective);
}

TEST(Contradictions, AnIncludedElementThatForbidsItselfLeavesNoSolution) {
  Problem problem{{.family = Free{2}, .include = {0}}, std::nullopt, Sparse{{{0, 0, infinity}, {0, 1, 1}}}};
  problem.constraints.push_back({.x = {{1, 1}}, .max = 1});
  EXPECT_EQ(solve(problem).status, Status::infeasible);
  // Here it is a row that includes it.
  problem.x.include.clear();
  problem.constraints.push_back({.x = {{1, 0}}, .min = 1});
  EXPECT_EQ(solve(problem).status, Status::infeasible);
}

TEST(IndependentParts, AreNotHeldToLimitsThatTheWholeIsWithin) {
  for (const double scale : {1e15, 1e-120}) {
    Draw draw(3);
    draw.top = 9;
    draw.step = 1;
    Sparse q;
    for (int k = 0; k < 2 * 20 * 20; ++k)
      q.entries.push_back({k / 20, k / 400 * 20 + k % 20, draw.vector(1)[0] * (k < 400 ? scale : 0.1)});
    const Problem problem{{Free{40}}, std::nullopt, q};
    const Result result = solve(problem, {.threads = 1});
    ASSERT_EQ(result.status, Status::optimal);
    const double other = solve(problem, {.method = "branch-and-bound"}).objective.value();
    EXPECT_NEAR(*result.objective, other, 1e-9 * std::abs(other));
  }
}

TEST(TheBestFew, LeaveSearchEnoughTimeToFindTheBest) {
  Draw draw(1);
  const Problem problem = models::max_cut({.graph = draw.graph(800, 4700)}).problem;
  const double alone = solve(problem, {.work_limit = 200'000, .threads = 1}).objective.value();
  const Result many = solve(problem, {.work_limit = 200'000, .threads = 1, .solutions = 1000});
  EXPECT_GT(many.objective.value(), 0.995 * alone);
  EXPECT_EQ(many.solutions.size(), 1000);
}

}  // namespace
}  // namespace copic::testing
