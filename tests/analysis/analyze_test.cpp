#include <gmock/gmock.h>

#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

void expect_certified(const Problem& problem, const Analysis& analysis, const std::vector<Member>& xs,
                      const std::vector<Member>& ys) {
  const auto pair = [&](const Member& x, const Member& y) { return interaction_of(problem.interaction, x, y); };
  if (analysis.linearizable == true) {
    const auto& [a, b] = analysis.linearization.value();
    for (const Member& x : xs) {
      for (const Member& y : ys) ASSERT_NEAR(pair(x, y), sum_over(a, x) + sum_over(b, y), 1e-6);
    }
  } else if (analysis.linearizable == false) {
    const auto& [x, y] = analysis.witness.value();
    for (const int k : {0, 1}) EXPECT_TRUE(is_member(problem.x.family, x[k]) && is_member(problem.y->family, y[k]));
    EXPECT_GT(std::abs(pair(x[0], y[0]) - pair(x[0], y[1]) - pair(x[1], y[0]) + pair(x[1], y[1])), 1e-9);
  }
}

TEST(Analyze, LinearizabilityComesWithAProof) {
  for_seeds(1500, [](Draw& draw) {
    const bool decidable = draw.chance(0.6);
    Problem problem = decidable ? draw.two_sided(easy_kinds, easy_kinds) : draw.two_sided(all_kinds, all_kinds);
    Matrix q = written_out(problem);
    if (draw.chance(0.5) && !q.values().empty()) {
      const auto a = draw.vector(q.rows());
      const auto b = draw.vector(q.columns());
      for (int cell = 0; cell < length(q.values()); ++cell)
        q(cell / q.columns(), cell % q.columns()) = a[cell / q.columns()] + b[cell % q.columns()];
      if (draw.chance(0.5)) q(draw.below(q.rows()), draw.below(q.columns())) += 1;
      problem.interaction = q;
    }
    if (!decidable && problem.sense == Sense::minimize) problem.x.exclude = draw.subset(draw.n, 0.2);
    const Analysis analysis = analyze(problem);
    EXPECT_TRUE(analysis.linearizable || !decidable);
    expect_certified(problem, analysis, members(problem.x), members(*problem.y));
    if (analysis.linearizable == true) expect_solves(problem, "linear");
  });
}

/// A family of Theorem 26, and the parts of an element's index that a constant-sum cost may depend on.
struct TheoremSide {
  Family family;
  std::vector<std::function<int(int)>> parts;
};

TEST(Analyze, Theorem26HoldsBothWaysInAllSixCases) {
  const TheoremSide assignment{Assignment{3, 3}, {[](int e) { return e / 3; }, [](int e) { return e % 3; }}};
  const TheoremSide tree{SpanningTree{complete_graph(4)}, {[](int) { return 0; }}};
  const TheoremSide uniform{Uniform{5, 2}, {[](int) { return 0; }}};
  const std::vector<std::pair<TheoremSide, TheoremSide>> cases{{assignment, assignment}, {tree, tree},
                                                               {uniform, uniform},       {assignment, tree},
                                                               {tree, uniform},          {assignment, uniform}};
  for_seeds(5, [&](Draw& draw) {
    for (const auto& [x, y] : cases) {
      const auto m = static_cast<int>(element_count(x.family));
      const auto n = static_cast<int>(element_count(y.family));
      Matrix q = Matrix::zeros(m, n);
      for (const auto& part : x.parts) {
        const Matrix array = draw.matrix(3, n);
        for (int cell = 0; cell < m * n; ++cell) q(cell / n, cell % n) += array(part(cell / n), cell % n);
      }
      for (const auto& part : y.parts) {
        const Matrix array = draw.matrix(m, 3);
        for (int cell = 0; cell < m * n; ++cell) q(cell / n, cell % n) += array(cell / n, part(cell % n));
      }
      for (const bool of_that_form : {true, false}) {
        if (!of_that_form) q(draw.below(m), draw.below(n)) += 1;
        const Problem problem{{x.family, draw.vector(m)}, Side{y.family, draw.vector(n)}, q};
        const Analysis analysis = analyze(problem);
        EXPECT_EQ(analysis.linearizable, of_that_form);
        EXPECT_EQ(analysis.effective_rank, of_that_form ? 0 : 1);
        expect_certified(problem, analysis, members(problem.x), members(*problem.y));
      }
    }
  });
}

TEST(Analyze, Theorem27HoldsBothWays) {
  const auto linearizable = [](const Matrix& q) {
    const Problem problem{{Free{2}}, Side{Assignment{2, 2}}, q};
    const Analysis swapped = analyze(with_sides_swapped(problem));
    const Analysis analysis = analyze(problem);
    expect_certified(problem, analysis, members(problem.x), members(*problem.y));
    EXPECT_EQ(swapped.linearizable, analysis.linearizable);
    return analysis.linearizable.value();
  };
  EXPECT_TRUE(linearizable({{1, 2, 4, 5}, {0, 7, -3, 4}}));
  // Equal rows are constant over a side of fixed size, but not over a free one.
  EXPECT_FALSE(linearizable({{1, 2, 4, 6}, {1, 2, 4, 6}}));
}

TEST(Analyze, ASideWithOneMemberMakesEveryQLinearizable) {
  for (const int k : {0, 4})
    EXPECT_EQ(analyze({{Uniform{4, k}}, Side{Uniform{4, 2}}, Draw(1).matrix(4, 4)}).linearizable, true);
}

TEST(Analyze, FindsRankAndBandInEveryForm) {
  const Side free{Free{4}};
  const Matrix band{{1, 2, 0, 0}, {2, 4, 0, 0}, {0, 0, 3, 6}, {0, 0, 6, 12}};
  const std::vector<Interaction> forms{
      band, Kronecker{{{1, 0}, {0, 3}}, {{1, 2}, {2, 4}}},
      Factors{{{1, 2, 0, 0}, {0, 0, 3, 6}, {0, 0, 0, 0}}, {{1, 2, 0, 0}, {0, 0, 1, 2}, {5, 5, 5, 5}}},
      Factors{{{0.1, 0.2, 0, 0}, {0, 0, 0.3, 0.6}}, {{0.7, 1.4, 0, 0}, {0, 0, 1, 2}}},
      Sparse{{{0, 0, 1},
              {0, 1, 2},
              {1, 0, 2},
              {1, 1, 4},
              {2, 2, 3},
              {2, 3, 6},
              {3, 2, 6},
              {3, 3, 12},
              {0, 3, 5},
              {0, 3, -5}}}};
  for (const Interaction& form : forms) {
    const Analysis analysis = analyze({free, free, form});
    EXPECT_EQ(std::tuple(analysis.rank, analysis.effective_rank, analysis.bandwidth, analysis.diagonal, analysis.sign),
              std::tuple(2, 2, 1, false, "nonnegative"));
  }
}

TEST(Analyze, IntegerRankIsExactWhereFloatsCannotTell) {
  const double big = 1e14;
  EXPECT_EQ(analyze({{Uniform{2, 1}}, Side{Uniform{2, 1}}, Matrix{{big, big + 1}, {big - 1, big}}}).rank, 2);
}

TEST(Analyze, ReportsTheCellsOfTablesOneAndTwo) {
  const Graph graph = grid_graph(3);
  const std::vector<double> costs{1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3};
  const auto verdict = [&](const Side& x, const Side& y, double first = 1) {
    Diagonal a{costs};
    a.values[0] = first;
    const Analysis analysis = analyze({x, y, a});
    EXPECT_EQ(analyze({y, x, a}).complexity_class, analysis.complexity_class);
    return analysis.complexity;
  };
  const Side tree{SpanningTree{graph}, costs};
  const Side path{Path{graph, 0, 8}, costs};
  const Side matching{Matching{graph}};
  EXPECT_THAT(verdict({Free{12}}, matching), AllOf(HasSubstr("polynomial"), HasSubstr("11")));
  EXPECT_THAT(verdict(tree, tree), HasSubstr("polynomial"));
  EXPECT_THAT(verdict(tree, tree, -1), HasSubstr("open:"));
  EXPECT_THAT(verdict(tree, matching), HasSubstr("open:"));
  EXPECT_THAT(verdict(tree, path), HasSubstr("NP-hard"));
  EXPECT_THAT(verdict(matching, matching), HasSubstr("NP-hard"));
  EXPECT_THAT(verdict({Uniform{12, 9}}, path), HasSubstr("Theorem 14"));
  EXPECT_THAT(verdict({Uniform{12, 9}, costs}, path), HasSubstr("open:"));
  EXPECT_THAT(verdict(path, path), HasSubstr("Theorem 22"));
  EXPECT_THAT(verdict(path, {path.family}), HasSubstr("Theorem 23"));
  EXPECT_THAT(verdict({Path{graph, 1, 7}}, {path.family}), HasSubstr("open:"));
  EXPECT_THAT(verdict({Path{graph, 1, 7, true}}, {Path{graph, 0, 8, true}}), HasSubstr("Corollary 19"));
  EXPECT_THAT(analyze({{Uniform{12, 5}}, Side{Uniform{12, 5}}, Draw(5).matrix(12, 12, 1)}).complexity,
              HasSubstr("Theorem 1)"));
}

TEST(Analyze, AutoGoesByCostAndNotByAFixedOrder) {
  Draw draw(5);
  const auto method = [&](int size, int rank) {
    return analyze({{Free{size}}, Side{Uniform{300, 50}}, draw.factors(size, 300, rank)}).method;
  };
  EXPECT_EQ(method(300, 2), "rank-free");
  EXPECT_THAT(method(22, 8), ::testing::AnyOf("branch-and-bound", "enumerate"));
}

TEST(AnalyzeCommand, SpeaksToPeopleAndInJson) {
  EXPECT_THAT(shell("$copic analyze " + example("backbone.json")).output,
              AllOf(HasSubstr("Effective rank"), HasSubstr("x1 = [Alder")));
  EXPECT_THAT(
      shell("$copic analyze --json " + example("backbone.json")).output,
      AllOf(HasSubstr(R"("rank": 12, "effective_rank": 9, "diagonal": false)"), HasSubstr(R"("witness": {"x": [[)")));
}

}  // namespace
}  // namespace copic::testing
