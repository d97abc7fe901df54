#include "trees/dense/dense_search.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/trees.hpp"
#include "trees/dense/dense_engine.hpp"

namespace copic::testing {
namespace {

/// Takes the rotations whatever the estimates say, since small instances would never get them.
template <class T>
class RotatingEngine final : public Engine {
 public:
  RotatingEngine(const Instance& instance, const StageTable<T>& table, copic::Run& run, Meter& meter)
      : inner_(instance, table, true, run, meter) {}

  Evaluation evaluate(const Node& asked) override {
    if (!asked.path.empty()) return inner_.evaluate(asked);
    Evaluation root{.bound = {}, .defers = true};
    for (int r = 0; r < inner_.rotation_count(); ++r) root.children.push_back({{r}});
    return root;
  }
  bool admits(const Witness& witness, Elements path) override { return inner_.admits(witness, path); }
  bool audit(Witness& witness, const Evaluation& node) override { return inner_.audit(witness, node); }

 private:
  DenseEngine<T> inner_;
};

template <class T>
class RotatingTree final : public Tree {
 public:
  RotatingTree(const Instance& instance, StageTable<T> table, copic::Run& run)
      : instance_(instance), table_(std::move(table)), run_(run) {}

  std::string signature() const override { return "rotations"; }
  std::unique_ptr<Engine> engine(Meter& meter) const override {
    return std::make_unique<RotatingEngine<T>>(instance_, table_, run_, meter);
  }

 private:
  const Instance& instance_;
  StageTable<T> table_;
  copic::Run& run_;
};

Result by_dense_search(const Problem& problem, bool rotate) {
  return solve_by_tree(problem, [&](const Instance& instance, copic::Run& run, Meter& meter) -> std::unique_ptr<Tree> {
    const auto stages = dense_search_stages(instance);
    const auto has_member = [&](const Part& side) {
      return side.system->oracle(meter)->minimize(side.cost, side.fix).bound < infinity;
    };
    if (!stages || !has_member(instance.x()) || !has_member(instance.y())) return nullptr;
    if (!rotate) return make_dense_tree(instance, *stages, false, run, meter);
    return std::visit(
        [&]<class T>(StageTable<T>&& table) -> std::unique_ptr<Tree> {
          return std::make_unique<RotatingTree<T>>(instance, std::move(table), run);
        },
        make_stage_table(instance, *stages, meter));
  });
}

Result by_listing(const Problem& problem) { return solve_by_tree(problem, tree_named("listing")); }

Side one_per_block(Draw& draw, int blocks, int size) {
  Partition family{indices(size), std::vector<int>(blocks, 1)};
  for (int& block : family.block) block = block < blocks ? block : draw.below(blocks);
  return {family, draw.vector(size)};
}

class EveryInstructionSet : public ::testing::TestWithParam<std::string> {
  void SetUp() override { kernels::use_instruction_set(GetParam()); }
  void TearDown() override { kernels::use_instruction_set(""); }
};

TEST(DenseSearch, AgreesWithBruteForce) {
  int drawn = 0;
  int applied = 0;
  for_seeds(2000, [&](Draw& draw) {
    ++drawn;
    Problem problem = draw.two_sided(easy_kinds, all_kinds);
    if (problem.sense == Sense::minimize && draw.chance(0.5)) draw.restrict(problem.x), draw.restrict(*problem.y);
    const Result result = by_dense_search(problem, draw.chance(0.7));
    if (result.status == Status::unknown) return;
    ++applied;
    expect_proven(problem, result);
  });
  EXPECT_GT(applied, 0.3 * drawn);
}

TEST_P(EveryInstructionSet, DenseSearchAgreesWithListingInEveryWidth) {
  std::set<std::size_t> widths;
  for_seeds(90, [&](Draw& draw) {
    const auto side = [&](int scale) {
      return draw.pick<Side>({draw.side({Kind::free}, 9 * scale),
                              one_per_block(draw, 4 * scale, 16 * scale),
                              {Assignment{4 + scale, 4 + scale}},
                              {Assignment{3 * scale, 5}},
                              {Uniform{11 * scale, draw.between(2, 9)}},
                              {SpanningTree{draw.connected_graph(6 * scale, 11 * scale)}}});
    };
    draw.top = draw.pick<int>({1, 100, 3000, 32767, 1 << 24, 1 << 29});
    Problem problem{side(1), side(draw.between(1, 5))};
    Matrix q = draw.matrix(static_cast<int>(element_count(problem.x.family)),
                           static_cast<int>(element_count(problem.y->family)), draw.between(-1, 1));
    // One outlier widens the range without making the other entries any less important.
    q(1, 1) = std::min(draw.pick<double>({0, 0, 1e3, 1e8}) * draw.top, 1e13);
    problem.interaction = q;
    const Prepared prepared = prepare(problem);
    Meter meter;
    widths.insert(make_stage_table(prepared.instance, dense_search_stages(prepared.instance).value(), meter).index());
    expect_same_optimum(by_dense_search(problem, draw.chance(0.7)), by_listing(problem));
  });
  EXPECT_EQ(widths.size(), 3);
}

TEST_P(EveryInstructionSet, SumsAtTheEdgeOfEachWidthDoNotWrap) {
  for (const double edge : {0x1p14, 0x1p15, 0x1p16, 0x1p25, 0x1p30, 0x1p31, 0x1p32}) {
    for (const double nudge : {-1, 0, 1}) {
      Draw draw(static_cast<int>(std::log2(edge) + nudge));
      Matrix q = Matrix::zeros(8, 20);
      for (int i = 0; i < 8; ++i) {
        for (int j = 0; j < 20; ++j) q(i, j) = (j % 2 == 0 ? 1 : -1) * (edge / 8 + nudge - draw.below(2));
      }
      const Problem problem{{Free{8}}, Side{nudge == 0 ? Family(Uniform{20, 9}) : Free{20}}, q};
      expect_same_optimum(by_dense_search(problem, true), by_listing(problem));
    }
  }
}

TEST_P(EveryInstructionSet, SearchKernelsGiveTheSameRun) {
  Draw draw(3);
  const std::vector<Problem> problems{
      {{Free{110}}, Side{Free{131}}, draw.matrix(110, 131)},
      {{Assignment{19, 19}}, std::nullopt, Kronecker{draw.matrix(19, 19), draw.matrix(19, 19)}}};
  for (const Problem& problem : problems) {
    const Options options{.method = "local-search", .work_limit = 3000, .threads = 1};
    kernels::use_instruction_set("");
    const Result usual = solve(problem, options);
    kernels::use_instruction_set(GetParam());
    EXPECT_EQ(solve(problem, options).x, usual.x);
  }
}

INSTANTIATE_TEST_SUITE_P(, EveryInstructionSet, ::testing::ValuesIn(kernels::instruction_sets()));

TEST(DenseSearch, OutliersAndPenaltiesAgreeWithListing) {
  std::set<std::string> trees;
  for_seeds(200, [&](Draw& draw) {
    draw.top = 20;
    const auto side = [&] {
      return draw.pick<Side>({draw.side({Kind::free}, 12),
                              one_per_block(draw, 4, 12),
                              {Assignment{3, 4}, draw.vector(12)},
                              {Uniform{12, draw.between(2, 9)}, draw.vector(12)},
                              {SpanningTree{draw.connected_graph(6, 12)}, draw.vector(12)}});
    };
    Problem problem{side(), side()};
    Matrix q = draw.matrix(12, 12);
    for (int count = draw.between(1, 6); count > 0; --count) {
      const int i = draw.below(12);
      const int j = draw.below(12);
      const double huge = draw.pick<double>({400, 1e4, -1e4, 1e9, -1e6});
      q(i, j) += huge;
      if (draw.chance(0.3)) problem.x.cost[i] -= huge / 2, problem.y->cost[j] -= huge / 2;
    }
    problem.interaction = q;
    const Result listed = by_listing(problem);
    const Result result = solve_by_tree(problem, tree_named("dense"));
    trees.insert(result.method);
    expect_same_optimum(result, listed);
    expect_same_optimum(by_dense_search(problem, true), listed);
  });
  EXPECT_TRUE(trees.contains("dense-2/xy") && trees.contains("dense-cases-1/xy"));
}

TEST(DenseSearch, MirroredBellMatricesAgreeWithListing) {
  for_seeds(40, [](Draw& draw) {
    Matrix q = draw.matrix(10, 12);
    Problem problem{{Free{10}, std::vector<double>(10)}, Side{Free{12}, std::vector<double>(12)}};
    for (int i = 0; i < 10; ++i) {
      for (int j = 0; j < 12; ++j) problem.x.cost[i] -= q(i, j), problem.y->cost[j] -= q(i, j), q(i, j) *= 2;
    }
    problem.interaction = q;
    expect_same_optimum(by_dense_search(problem, true), by_listing(problem));
  });
}

TEST(DenseSearch, RotationsAgreeWithThePlainSearchBeyondBruteForce) {
  for_seeds(4, [](Draw& draw) {
    const Problem problem{draw.side({Kind::free}, 20), draw.side({Kind::free}, 24), draw.matrix(20, 24)};
    expect_same_optimum(solve(problem, {.method = "branch-and-bound"}), by_dense_search(problem, false));
  });
}

}  // namespace
}  // namespace copic::testing
