// Thousands of copies of one part, whose rounding errors all point the same way, and a last part with two choices one
// unit apart. Each bound starts from the second best solution, and has the best as its witness.
#include <gmpxx.h>
#include <gtest/gtest.h>

#include "bounds/bound_table.hpp"
#include "families/families.hpp"
#include "presolve/prepare.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"

namespace copic::testing {
namespace {

struct Close {
  Problem problem;
  Solution best;
  Solution second;
};

double value_of(const Problem& problem, const Solution& solution) { return check(problem, solution).objective.value(); }

/// The offset cancels the sum, so that the tolerance on floats hides nothing.
void expect_honest(Close close, const std::string& method, bool proves = true) {
  SCOPED_TRACE(method);
  close.problem.offset -= std::round(value_of(close.problem, close.best));
  const double best = value_of(close.problem, close.best);
  ASSERT_LT(best, value_of(close.problem, close.second));
  const Options options{.method = method, .work_limit = 60'000, .threads = 1, .start = close.second};
  for (const Result& result : {solve(close.problem, options), solve_with_witness(close.problem, options, close.best)}) {
    EXPECT_LE(result.bound.value(), result.status == Status::optimal ? best + 1e-9 : best);
    if (proves) {
      EXPECT_NEAR(result.objective.value(), best, 1e-9);
      EXPECT_NEAR(result.bound.value(), best, 1e-6);
    }
  }
}

/// A cost from 1 to 30 steps.
double cost_of(Draw& draw) { return draw.between(1, 30) * draw.step; }
/// For floats it is just wide enough for a result to tell.
double unit_of(const Draw& draw) { return draw.step == 1 ? 1 : 0x1p-27; }
void pick_step(Draw& draw) { draw.step = draw.pick<double>({1, 1, 0.1, 1.0 / 3}); }

/// Pairs of elements that clash, as one tied side or as two.
Close clashing_pairs(Draw& draw, int count, bool tied) {
  const double a = cost_of(draw);
  const double b = cost_of(draw);
  const double clash = std::min(a, b) + cost_of(draw);
  Close close{
      {{Free{tied ? 2 * count : count}}, tied ? std::nullopt : std::optional(Side{Free{count}}), Sparse{}}, {}, {}};
  for (int k = 0; k < count; ++k) {
    const bool last = k + 1 == count;
    const int first = tied ? 2 * k : k;
    const int second = tied ? 2 * k + 1 : k;
    close.problem.x.cost.push_back(-a);
    (tied ? close.problem.x : *close.problem.y).cost.push_back(last ? -a - unit_of(draw) : -b);
    std::get<Sparse>(close.problem.interaction).entries.push_back({first, second, last ? a + 9 : clash});
    for (Solution* solution : {&close.best, &close.second}) {
      const bool takes_first = last ? solution == &close.second : a >= b;
      (takes_first || tied ? solution->x : solution->y).push_back(takes_first ? first : second);
    }
  }
  if (tied) close.best.y = close.best.x, close.second.y = close.second.x;
  return close;
}

TEST(LongSums, ProductMultipliers) {
  for_seeds(40, [](Draw& draw) {
    pick_step(draw);
    expect_honest(clashing_pairs(draw, draw.pick<int>({1000, 3000}), true), "branch-and-bound", false);
  });
}

TEST(LongSums, IndependentParts) {
  for_seeds(6, [](Draw& draw) {
    pick_step(draw);
    const Close close = clashing_pairs(draw, 1000, true);
    const Result result = solve_with_witness(close.problem, {.threads = 1, .start = close.second}, close.best);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.objective.value(), value_of(close.problem, close.best), draw.step == 1 ? 0 : 1e-5);
  });
}

TEST(LongSums, BandAndDiagonal) {
  for_seeds(12, [](Draw& draw) {
    pick_step(draw);
    const Close close = clashing_pairs(draw, 10'000, false);
    for (const char* method : {"band", "diagonal-free"}) expect_honest(close, method);
  });
}

TEST(LongSums, GilmoreLawlerDenseSearchAndSemidefiniteBound) {
  for_seeds(8, [](Draw& draw) {
    pick_step(draw);
    const bool tied = draw.chance(0.5);
    Close close = clashing_pairs(draw, tied ? 500 : 1000, tied);
    // With a gain in place of each clash, taking everything is optimal, and every bound is tight.
    const Close clashing = close;
    for (Entry& entry : std::get<Sparse>(close.problem.interaction).entries) entry.value = -entry.value;
    close.best.x = close.best.y = indices(1000);
    for (const Close& each : {clashing, close}) {
      for (const char* tree : {"gilmore-lawler", "dense"})
        explore_tree(each.problem, tree_named(tree), each.best, 20'000);
    }
    Meter meter;
    const Prepared prepared = prepare(close.problem);
    EXPECT_LE(bound_jobs(prepared.instance).at(0).compute(meter), value_of(close.problem, close.best));
  });
}

/// One element from each block of two. The second of each is dearer, in the last block by one unit.
Close repeated_choices(Draw& draw, int count) {
  Side side{Partition{{}, std::vector<int>(count, 1)}};
  const double cheap = cost_of(draw);
  const double extra = 100 * draw.step;
  Member best;
  for (int k = 0; k < count; ++k) {
    auto& block = std::get<Partition>(side.family).block;
    block.insert(block.end(), {k, k});
    side.cost.insert(side.cost.end(), {cheap, cheap + (k + 1 == count ? unit_of(draw) : extra)});
    best.push_back(2 * k);
  }
  Member second = best;
  ++second.back();
  return {{side, side}, {best, best}, {second, best}};
}

TEST(LongSums, LinearAndDiagonalMatroids) {
  for_seeds(8, [](Draw& draw) {
    pick_step(draw);
    Close close = repeated_choices(draw, 2000);
    const Matrix ones = Matrix::from_values(1, 4000, std::vector(4000, 1.0));
    close.problem.interaction =
        Factors{Matrix::from_values(1, 4000, std::vector(4000, draw.step == 1 ? 3 : 1e-4)), ones};
    expect_honest(close, "linear", draw.step == 1);
    std::vector<double> diagonal(4000, cost_of(draw));
    diagonal[3998] = diagonal[3999] = 0;
    close.problem.interaction = Diagonal{diagonal};
    for (const char* method : {"diagonal-partition", "diagonal-matroid"}) expect_honest(close, method);
  });
}

TEST(LongSums, BoxTreeAndRankOneSweep) {
  for_seeds(12, [](Draw& draw) {
    pick_step(draw);
    Close close = repeated_choices(draw, 2000);
    // The factors only make the dearer elements dearer still, and two nearly equal terms have to be recomputed.
    const int rank = draw.between(1, 2);
    Factors factors{Matrix::zeros(rank, 4000), Matrix::zeros(rank, 4000)};
    for (int p = 0; p < rank; ++p) {
      for (Matrix* matrix : {&factors.left, &factors.right}) {
        const double weight = cost_of(draw);
        for (int e = 0; e < 3998; ++e) (*matrix)(p, e) = weight + e % 2 * draw.step;
      }
    }
    close.problem.interaction = factors;
    for (const char* method : {"rank-parametric", "fptas"}) {
      if (method[0] == 'r') expect_honest(close, method, draw.step == 1);
      const Result result = solve_with_witness(close.problem, {.method = method, .work_limit = 60'000}, close.best);
      EXPECT_LE(result.bound.value(), value_of(close.problem, close.best) * (1 + 1e-9));
    }
    const std::vector gains(3000, -cost_of(draw));
    Close sweep{
        {{Free{3000}, gains},
         Side{Free{3000}, gains},
         Factors{Matrix::from_values(1, 3000, gains), Matrix::from_values(1, 3000, std::vector(3000, draw.step))}},
        {indices(3000), indices(3000)},
        {indices(2999), indices(3000)}};
    sweep.problem.x.cost.back() = -unit_of(draw);
    std::get<Factors>(sweep.problem.interaction).left(0, 2999) = 0;
    expect_honest(sweep, "rank-free", draw.step == 1);
  });
}

TEST(LongSums, MinimumCut) {
  for_seeds(6, [](Draw& draw) {
    pick_step(draw);
    const double cost = cost_of(draw);
    const Side side{Free{3000}, std::vector(3000, cost)};
    Diagonal q{std::vector(3000, -2 * cost - cost_of(draw))};
    q.values.back() = -2 * cost - unit_of(draw);
    expect_honest({{side, side, q}, {indices(3000), indices(3000)}, {indices(2999), indices(2999)}}, "min-cut");
  });
}

/// Each node is joined to the next by two edges, laid out like the choices above.
Graph doubled_chain(int links, bool closed) {
  Graph graph{links + (closed ? 0 : 1)};
  for (int e = 0; e < 2 * links; ++e) graph.edges.push_back({e / 2, (e / 2 + 1) % graph.nodes});
  return graph;
}

TEST(LongSums, PathsToursAndMatchings) {
  for_seeds(8, [](Draw& draw) {
    pick_step(draw);
    Close close = repeated_choices(draw, 2000);
    std::vector<double> diagonal(4000, cost_of(draw));
    diagonal[3998] = diagonal[3999] = 0;
    close.problem.interaction = Diagonal{diagonal};
    close.problem.x.family = close.problem.y->family = Path{doubled_chain(2000, false), 0, 2000, draw.chance(0.5)};
    expect_honest(close, "diagonal-paths");

    close.problem.y = Side{Uniform{4000, 4000}};
    close.best.y = close.second.y = indices(4000);
    expect_honest(close, "diagonal-uniform-path");

    close.problem.y = Side{Free{4000}};
    close.best.y = close.second.y = {};
    Graph pairs{4000};
    for (int e = 0; e < 4000; ++e) pairs.edges.push_back({e / 2 * 2, e / 2 * 2 + 1});
    for (const Family& family :
         std::vector<Family>{close.problem.x.family, Tour{doubled_chain(2000, true)}, Matching{pairs}}) {
      close.problem.x.family = family;
      expect_honest(close, "diagonal-free");
    }
    for (double& cost : close.problem.x.cost) cost -= 50 * draw.step;
    close.problem.x.family = Path{doubled_chain(2000, false), 0, 2000, true};
    expect_honest(close, "diagonal-free");
  });
}

TEST(LongSums, SetCover) {
  for_seeds(30, [](Draw& draw) {
    pick_step(draw);
    // The greedy prices are fractions of a set's cost, and add up to the optimum.
    Close close = repeated_choices(draw, 3000);
    const int width = draw.pick<int>({3, 7, 10});
    SetCover cover{3000 * width};
    for (int e = 0; e < 6000; ++e) {
      for (int& item : cover.sets.emplace_back(indices(width))) item += e / 2 * width;
    }
    close.problem = {{cover, close.problem.x.cost}, Side{Free{0}}};
    close.best.y = close.second.y = {};
    expect_honest(close, "linear");
  });
}

TEST(LongSums, NoOracleClaimsMoreThanItsOwnMemberCosts) {
  for_seeds(400, [](Draw& draw) {
    const int size = draw.pick<int>({9, 64, 400});
    const Kind kind = draw.pick(all_kinds);
    if (kind == Kind::custom) return;
    const Family family = draw.family(kind, size);
    Meter meter;
    const auto system = make_set_system(family, meter);
    const double step = draw.pick<double>({0.1, 1.0 / 3, 0.7});
    std::vector<double> cost(size);
    const int lowest = draw.pick<int>({-2, 1});
    for (double& value : cost) value = step * draw.between(lowest, 3) * (draw.chance(0.02) ? 1e14 : 1);
    const auto oracle = system->oracle(meter);
    const std::vector<Fix> open(size);
    const double bound = oracle->minimize(cost, open).bound;
    // Noise below a rounding of the sums brings out members that tie but for that.
    for (int attempt = 0; attempt < 5; ++attempt) {
      std::vector<double> nudged = cost;
      for (double& value : nudged) value += attempt * 1e-13 * draw.unit();
      const Answer& answer = oracle->minimize(nudged, open);
      mpq_class exact = 0;
      for (const int e : answer.member) exact += cost[e];
      EXPECT_TRUE(!answer.found || bound <= exact) << family_name(family);
    }
  });
}

}  // namespace
}  // namespace copic::testing
