// Whatever is listed in the table of methods, trees, bounds or presolve rules is tested here, against brute force and
// with a witness. An entry also fails if the problems below never reach it with each pair of its features.
#include <gmock/gmock.h>

#include <map>
#include <set>

#include "core/products.hpp"
#include "methods/method_table.hpp"
#include "presolve/flat_problem.hpp"
#include "presolve/presolved.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"
#include "support/files.hpp"
#include "support/spelled_families.hpp"
#include "support/spellings.hpp"
#include "support/trees.hpp"
#include "trees/tree_table.hpp"

namespace copic::testing {
namespace {

Problem plain_problem(Draw& draw) {
  const int n = std::min(draw.n, 6);
  const Kinds free{Kind::free};
  if (draw.chance(0.05)) return draw.tied({Kind::independent});
  if (draw.chance(0.05)) return {draw.side({Kind::ordering}, 6), std::nullopt, Diagonal{draw.vector(6)}};
  switch (draw.below(16)) {
    case 14:
      return draw.labelling(draw.between(2, 4), draw.between(2, 3));
    case 15:
      return {{Assignment{3, 3}, draw.vector(9)},
              Side{Assignment{2, 2}, draw.vector(4)},
              Kronecker{draw.matrix(3, 2), draw.matrix(3, 2)}};
    case 10: {
      Problem problem{draw.product(draw.chance(0.5) ? all_kinds : Kinds{Kind::free, Kind::uniform}, n)};
      if (draw.chance(0.5)) problem.y = draw.side(easy_kinds, n);
      problem.interaction = draw.any_form(n, n);
      return problem;
    }
    case 11: {
      const Side route = draw.side({Kind::path}, 3, 1);
      Problem problem{{Product{std::vector(3, ProductPart{route.family})}}, std::nullopt, Sparse{}};
      for (int e = 0; e < 9; ++e) problem.x.cost.push_back(route.cost[e % 3]);
      if (draw.chance(0.3)) problem.x.exclude = {1, 4, 7};
      for (int e = 0; e < 9; ++e)
        std::get<Sparse>(problem.interaction)
            .entries.push_back({e, (e + 3) % 9, e % 3 == 0 && draw.top > 3 ? infinity : route.cost[2 - e % 3]});
      return problem;
    }
    case 12:
      return {draw.side(matroids, n),
              draw.side(matroids, n),
              Diagonal{draw.vector(n, 1)},
              0,
              Sense::minimize,
              "",
              {{.shared = {std::vector<double>(n, 1)}, .max = 1.0 * draw.below(3)}}};
    case 13: {
      Problem problem{
          {Product{{{draw.family(draw.pick(all_kinds), 3)}, {draw.family(draw.pick(all_kinds), 3)}}}, draw.vector(6)},
          std::nullopt,
          Sparse{}};
      for (int e = 0; e < 9; ++e)
        std::get<Sparse>(problem.interaction).entries.push_back({e / 3, 3 + e % 3, draw.vector(1)[0]});
      return problem;
    }
    case 0:
      return draw.tied(draw.chance(0.3) ? free : all_kinds);
    case 1:
      return draw.two_sided(all_kinds, all_kinds);
    case 2:
      return {draw.side(free, n), draw.side(free, 5), draw.matrix(n, 5, draw.between(-1, 0))};
    case 3:
      return {draw.side(matroids, n), draw.side(draw.chance(0.3) ? free : matroids, n), Diagonal{draw.vector(n, 1)}};
    case 4: {
      const Side route = draw.side({Kind::path}, n, 1);
      return {route, draw.chance(0.5) ? route : Side{Uniform{n, n / 2}, std::vector<double>(n)},
              Diagonal{draw.vector(n, 1)}};
    }
    case 5:
      return {draw.side(easy_kinds, n, 1), draw.side(easy_kinds, 5, 1), draw.factors(n, 5, 2, 1)};
    case 6:
      return {draw.side(matroids, n), draw.side(matroids, 5), Matrix::from_values(n, 5, std::vector(5 * n, 2.0))};
    case 7: {
      Matrix flow = draw.matrix(3, 3);
      for (int k = 0; k < 9; ++k) flow(k / 3, k % 3) += draw.pick<double>({1e6, 1e6, 1e6 + 1});
      return {{Assignment{3, 3}, draw.vector(9)}, std::nullopt, Kronecker{flow, draw.matrix(3, 3)}};
    }
    case 8: {
      Problem problem{draw.side(free, 6), draw.side(free, 6), Sparse{}};
      if (draw.chance(0.5)) problem.y.reset();
      for (int e = 0; e < 6; ++e)
        std::get<Sparse>(problem.interaction).entries.push_back({e, e ^ 1, draw.vector(1)[0]});
      return problem;
    }
    default:
      return {draw.side(partitions, n), draw.side(partitions, n), Diagonal{draw.vector(n)}};
  }
}

void add_features(Draw& draw, Problem& problem) {
  if (draw.chance(0.3)) draw.constrain(problem, draw.between(1, 3));
  if (problem.sense == Sense::maximize) return;
  if (draw.chance(0.5)) {
    const bool alike = problem.y && problem.y->cost == problem.x.cost && draw.chance(0.7);
    draw.restrict(problem.x);
    if (problem.y) draw.restrict(*problem.y);
    if (alike) problem.y = problem.x;
  }
  if (!draw.chance(0.3)) return;
  Matrix q = written_out(problem);
  for (const int cell : draw.subset(q.rows() * q.columns(), 0.1)) {
    if (double& value = q(cell / q.columns(), cell % q.columns()); value != 0) value = infinity;
  }
  problem.interaction = q;
}

constexpr int feature_count = static_cast<int>(Feature::ranking) + 1;

/// Each feature is also paired with itself.
std::set<std::pair<int, int>> pairs_in(Features features) {
  std::set<std::pair<int, int>> pairs;
  for (int first = 0; first < feature_count; ++first) {
    for (int second = first; second < feature_count; ++second) {
      if (features.has(Feature(first)) && features.has(Feature(second))) pairs.emplace(first, second);
    }
  }
  pairs.erase({static_cast<int>(Feature::two_sides), static_cast<int>(Feature::tied_sides)});
  return pairs;
}

/// `test` says whether the entry took the problem.
void for_problems(Features supports, const std::function<Problem(Draw&)>& make,
                  const std::function<bool(const Problem&, Structure&)>& test, int count = 1800) {
  auto unseen = pairs_in(supports);
  int drawn = 0;
  int taken = 0;
  const auto try_draw = [&](Draw& draw, bool only_if_new) {
    Problem problem = make(draw);
    add_features(draw, problem);
    const Prepared prepared = prepare(problem, {}, draw.chance(0.25) ? draw.pick<int>({2, 3, 12}) : 1);
    Meter meter;
    Structure structure(prepared.instance, meter);
    const auto is_unseen = [&](const auto& pair) { return unseen.contains(pair); };
    if (only_if_new && std::ranges::none_of(pairs_in(structure.features()), is_unseen)) return;
    if (prepared.contradictory || !test(problem, structure)) return;
    ++taken;
    // Rows and products may have been restated for it.
    if (!has_rows_or_products(problem)) {
      EXPECT_EQ(supports.objection_to(structure.features()), "");
    }
    for (const auto& pair : pairs_in(structure.features())) unseen.erase(pair);
  };
  for_seeds(count, [&](Draw& draw) {
    ++drawn;
    try_draw(draw, false);
  });
  EXPECT_GT(taken, 0);
  // A build that draws fewer problems cannot meet every case.
  if (drawn < count) return;
  for (int seed = count; seed < 100 * count && !unseen.empty() && !::testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Draw draw(seed);
    try_draw(draw, true);
  }
  EXPECT_THAT(unseen, ::testing::IsEmpty()) << "no problem with both of these features was taken";
}

template <class Entry>
auto places_in(std::span<const Entry> table) {
  return ::testing::Range(0, length(table));
}

template <auto table>
std::string entry_name(const ::testing::TestParamInfo<int>& info) {
  std::string name = table()[info.param].name;
  std::ranges::replace_if(
      name, [](char c) { return c == '-' || c == ' '; }, '_');
  return name;
}

class ListedMethod : public ::testing::TestWithParam<int> {};

TEST_P(ListedMethod, IsRightOrRefuses) {
  const MethodEntry& method = method_table()[GetParam()];
  for_problems(method.supports, plain_problem, [&](const Problem& problem, Structure& structure) {
    const int count = structure.instance().solutions();
    const Options options{
        .method = method.name, .work_limit = method.proves ? 1'000'000 : 300, .threads = 1, .solutions = count};
    Result result;
    if (const std::string error = error_of([&] { result = solve(problem, options); }); error != "no error") {
      EXPECT_THAT(error, ::testing::HasSubstr("does not apply"));
      return false;
    }
    const Result best =
        solve(problem, {.method = "enumerate", .threads = 1, .solutions = count, .find_conflict = false});
    expect_best_listed(problem, best, count);
    if (method.proves || result.status == Status::optimal || result.status == Status::infeasible)
      expect_best_listed(problem, result, count);
    if (method.proves && !has_rows_or_products(problem) && plan_of(method, structure).tree && !best.solutions.empty())
      expect_best_listed(problem, solve_from_second_best(problem, tree_named(method.name), count), count);
    if (length(best.solutions) == count)
      solve_with_witness(problem, options, {best.solutions.back().x, best.solutions.back().y});
    return true;
  });
}

INSTANTIATE_TEST_SUITE_P(, ListedMethod, places_in(method_table()), entry_name<method_table>);

class ListedTree : public ::testing::TestWithParam<int> {};

TEST_P(ListedTree, IsRightOrRefuses) {
  const TreeEntry& tree = tree_table()[GetParam()];
  for_problems(tree.supports, plain_problem, [&](const Problem& problem, Structure& structure) {
    const auto has_member = [&](const Part& side) {
      return side.system->oracle(structure.meter())->minimize(side.cost, side.fix).bound < infinity;
    };
    // The solver finds out that a side is empty before it builds a tree.
    if (!has_member(structure.instance().x()) || !has_member(structure.instance().y())) return false;
    const int count = structure.instance().solutions();
    const Result result = solve_by_tree(problem, tree_named(tree.name), count);
    if (result.status == Status::unknown) return false;
    expect_best_listed(problem, result, count);
    expect_best_listed(problem, solve_from_second_best(problem, tree_named(tree.name), count), count);
    return true;
  });
}

INSTANTIATE_TEST_SUITE_P(, ListedTree, places_in(tree_table()), entry_name<tree_table>);

class ListedBound : public ::testing::TestWithParam<int> {};

TEST_P(ListedBound, IsValid) {
  const BoundEntry& bound = bound_table()[GetParam()];
  for_problems(bound.supports, plain_problem, [&](const Problem& problem, Structure& structure) {
    bool taken = false;
    for (const BoundJob& job : bound_jobs(structure.instance())) {
      if (std::string_view(job.name) != bound.name) continue;
      taken = true;
      const auto best = optimum(problem);
      EXPECT_LE(job.compute(structure.meter()), best ? sign_of(problem) * *best + 1e-9 : infinity);
    }
    return taken;
  });
}

INSTANTIATE_TEST_SUITE_P(, ListedBound, places_in(bound_table()), entry_name<bound_table>);

/// Some rules leave the smallest problems alone.
Problem problem_for_rules(Draw& draw) {
  if (draw.chance(0.1)) return draw.chance(0.5) ? spelled_orderings(draw) : spelled_conflicts(draw);
  if (draw.chance(0.93)) return plain_problem(draw);
  const Assignment shape = draw.chance(0.5) ? Assignment{5, 8} : Assignment{8, 5};
  return {{shape, draw.vector(40)},
          std::nullopt,
          draw.chance(0.5) ? draw.any_form(40, 40)
                           : Kronecker{draw.matrix(shape.rows, shape.rows), draw.matrix(shape.columns, shape.columns)}};
}

Problem problem_to_recover(Draw& draw) {
  if (draw.chance(0.2)) return spelled_conflicts(draw);
  Problem problem = model_with_rows(draw, draw.pick(all_rules), draw.between(4, 9));
  const int size = length(problem.x.cost);
  if (size <= 6 && draw.chance(0.5)) problem = with_penalties(draw, problem, 100 * draw.top * draw.step);
  if (size <= 6 && !problem.constraints.empty()) problem = with_product_variables(draw, problem, 3);
  if (draw.chance(0.6)) return problem;
  problem.y = {Free{2}, draw.vector(2)};
  problem.interaction = Sparse{{{0, 0, 1}, {1, 1, -1}, {2, 0, 2}}};
  return problem;
}

std::optional<Rewrite> proposal_of(const RuleEntry& rule, const Problem& problem, Structure& structure) {
  RuleInput input(problem, structure.instance(), structure.meter());
  if (const auto* recover = std::get_if<RuleEntry::Recoverer>(&rule.propose)) return (*recover)(input);
  if (const auto* read = std::get_if<RuleEntry::PenaltyReader>(&rule.propose)) return (*read)(input).rewrite;
  return std::get<RuleEntry::Rewriter>(rule.propose)(problem, structure.instance());
}

class ListedRule : public ::testing::TestWithParam<int> {};

TEST_P(ListedRule, KeepsTheOptimumThereAndBack) {
  const RuleEntry& rule = rule_table()[GetParam()];
  const auto by_listing = [](const Problem& problem) { return solve(problem, {.method = "enumerate", .threads = 1}); };
  const bool recovers = std::holds_alternative<RuleEntry::Recoverer>(rule.propose) ||
                        std::holds_alternative<RuleEntry::PenaltyReader>(rule.propose);
  for_problems(rule.supports, recovers ? problem_to_recover : problem_for_rules,
               [&](const Problem& problem, Structure& structure) {
                 if (!rule.supports.objection_to(structure.features()).empty()) return false;
                 if (const auto* splitter = std::get_if<RuleEntry::Splitter>(&rule.propose)) {
                   const auto split = (*splitter)(structure);
                   if (!split) return false;
                   double total = structure.instance().offset();
                   for (const Split::Piece& piece : split->pieces)
                     total += by_listing(piece.problem).objective.value_or(infinity);
                   const auto best = optimum(problem);
                   EXPECT_TRUE(best ? std::abs(sign_of(problem) * total - *best) < 1e-6 : total == infinity);
                   return true;
                 }
                 const auto rewrite = proposal_of(rule, problem, structure);
                 if (!rewrite) return false;
                 const Result best = by_listing(problem);
                 const Result rewritten = solve(rewrite->problem, {.threads = 1});
                 expect_same_optimum(rewritten, best);
                 if (!best.objective) return true;
                 EXPECT_EQ(check(problem, rewrite->undo({rewritten.x, rewritten.y}), best.objective).fault, "");
                 EXPECT_EQ(check(rewrite->problem, rewrite->apply({best.x, best.y}), best.objective).fault, "");
                 if (const int count = structure.instance().solutions();
                     count > 1 && element_count(problem.x.family) < 12)
                   expect_best_listed(problem, solve(problem, {.threads = 1, .solutions = count}), count);
                 expect_same_optimum(solve_with_witness(problem, {.threads = 1}, {best.x, best.y}), best);
                 return true;
               });
}

INSTANTIATE_TEST_SUITE_P(, ListedRule, places_in(rule_table()), entry_name<rule_table>);

TEST(Tables, AnEntryThatListsNothingRefusesEverything) {
  const Problem problem{{Free{2}}, Side{Free{2}}, Matrix{{1, 2}, {3, 4}}};
  const Prepared prepared = prepare(problem);
  Meter meter;
  Structure structure(prepared.instance, meter);
  EXPECT_FALSE(plan_of({"careless", [](Structure&) { return Plan{.searches = true}; }}, structure).applies());
}

TEST(Tables, AnalyzeShowsTheTreesAndTheRules) {
  Draw draw(2);
  const Problem problem{{Assignment{10, 12}}, std::nullopt, Kronecker{draw.matrix(10, 10), grid_distances(3, 4)}};
  const std::string reason = analyze(problem).reason;
  for (const char* part :
       {"The tree is assignment", "gilmore-lawler: about", "dense: no, as the sides are tied", "spare places"})
    EXPECT_THAT(reason, ::testing::HasSubstr(part));
}

}  // namespace
}  // namespace copic::testing
