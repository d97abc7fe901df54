#include "search/repairs.hpp"

#include <gtest/gtest.h>

#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"

namespace copic::testing {
namespace {

const Kinds described_kinds{Kind::free,     Kind::uniform, Kind::partition,   Kind::ranged,  Kind::assignment,
                            Kind::matching, Kind::cover,   Kind::independent, Kind::ordering};

/// The best value of some walks, each of which must know the value of the solution that it names.
double best_of_walks(const Problem& problem, bool by_chains, Draw& draw) {
  const Prepared prepared = prepare(problem);
  const Instance& instance = prepared.instance;
  Meter meter;
  Structure structure(instance, meter);
  const auto sparse = draw.chance(0.5) ? structure.sparse() : nullptr;
  const auto model = std::make_shared<const RepairModel>(
      RepairModel{Interactions(instance, sparse.get(), meter),
                  WalkRows(instance, forbidden_pairs(instance, sparse.get(), meter).value(), meter)});
  const auto walker = (by_chains ? repair_chains : weighted_responses)(model)(draw, meter);
  const std::vector<Member> starts = members(problem.x);
  double best = infinity;
  for (int walk = 0; walk < 4 && !starts.empty() && !prepared.contradictory; ++walk) {
    for (walker->begin(draw.pick(starts), 1, false); walker->advance();) continue;
    if (walker->best_value() == infinity) continue;
    const auto [x, y] = walker->best();
    const Verdict verdict = check(problem, {x, y});
    EXPECT_EQ(verdict.fault, "");
    EXPECT_NEAR(instance.objective(x, y), walker->best_value(), 1e-6);
    best = std::min(best, walker->best_value());
  }
  return instance.maximizing() ? -best : best;
}

TEST(Repairs, KeepTrueValuesAndMostlyReachTheOptimum) {
  for (const bool by_chains : {true, false}) {
    const Kinds& kinds = by_chains ? described_kinds : all_kinds;
    for_most_seeds(320, by_chains ? 0.9 : 0.7, [&](Draw& draw) {
      Problem problem = draw.chance(0.5) ? draw.tied(kinds) : draw.two_sided(kinds, kinds);
      draw.constrain(problem, draw.between(1, 3));
      const double found = best_of_walks(problem, by_chains, draw);
      const std::optional<double> best = optimum(problem);
      return best ? std::abs(found - *best) < 1e-6 : std::isinf(found);
    });
  }
}

Constraint count_row(const Member& elements, double least, double most) {
  return {.x = {std::vector<double>(elements.size(), 1), elements}, .min = least, .max = most};
}

/// Pairs of which not both may be chosen, none of them within the hidden set.
std::vector<Constraint> conflicts_around(const std::vector<char>& hidden, int count, Draw& draw) {
  std::vector<Constraint> rows;
  while (length(rows) < count) {
    const int u = draw.below(length(hidden));
    const int v = draw.below(length(hidden));
    if (u != v && !(hidden[u] && hidden[v])) rows.push_back(count_row({u, v}, -infinity, 1));
  }
  return rows;
}

std::optional<double> found_within(const Problem& problem, std::int64_t work, const char* method = "auto") {
  return solve(problem, {.method = method, .work_limit = work, .threads = 1}).objective;
}

TEST(Repairs, TheEmptySetIsTriedBeforeAnyWork) {
  Draw draw(0);
  Problem problem{{Free{500}, std::vector<double>(500, -1)}};
  problem.constraints = conflicts_around(std::vector<char>(500), 2500, draw);
  EXPECT_LE(found_within(problem, 0).value_or(1), 0);
}

TEST(Repairs, SeatGuestsAtFullTables) {
  constexpr int tables = 8;
  constexpr int guests = 6 * tables;
  Draw draw(0);
  Partition seats{.lower = std::vector<int>(guests, 1)};
  for (int e = 0; e < guests * tables; ++e) seats.block.push_back(e / tables);
  Problem problem{{seats}};
  Sparse likings;
  double planted = 0;
  for (int t = 0; t < tables; ++t) {
    Member table = indices(guests);
    for (int& e : table) e = e * tables + t;
    problem.constraints.push_back(count_row(table, -infinity, 1.0 * guests / tables));
    for (int a = 0; a < tables; ++a) {
      problem.constraints.push_back({.x = {{1, -1}, {table[a], table[a + tables]}}, .min = 0, .max = 0});
      problem.constraints.push_back(count_row({table[a], table[a + 2 * tables + 1]}, -infinity, 1));
    }
  }
  for (const int pair : draw.subset(guests * guests, 0.3)) {
    const int a = pair / guests;
    const int b = pair % guests;
    const bool are_together = a % tables == b % tables;
    if (a == b || (!are_together && draw.chance(0.9))) continue;
    for (int t = 0; t < tables; ++t) likings.entries.push_back({a * tables + t, b * tables + t, -1});
    if (are_together) --planted;
  }
  problem.interaction = likings;
  EXPECT_LE(found_within(problem, 60'000, "local-search").value_or(0), planted);
}

TEST(Repairs, FindAHiddenPartition) {
  constexpr int items = 120;
  Draw draw(0);
  std::vector<Member> holders(items);
  int sets = 0;
  for (; sets < 900; ++sets) {
    const bool is_hidden = sets < items / 4;
    // Sets of near items, as in a timetable.
    for (int k = 0, item = is_hidden ? 4 * sets : draw.below(items); k < 4 && item < items; ++k) {
      holders[item].push_back(sets);
      item += is_hidden ? 1 : draw.between(1, 5);
    }
  }
  Problem problem{{Free{sets}, draw.vector(sets, 1)}};
  for (const Member& row : holders) problem.constraints.push_back(count_row(row, 1, 1));
  EXPECT_TRUE(found_within(problem, 60'000));
}

TEST(Repairs, FindATreeAmongConflicts) {
  constexpr int nodes = 300;
  Draw draw(0);
  Graph graph{nodes};
  for (int v = 1; v < nodes; ++v) graph.edges.push_back({v, draw.below(v)});
  std::vector<char> hidden(graph.edges.size(), 1);
  for (const Edge& edge : draw.graph(nodes, 4000).edges) graph.edges.push_back(edge);
  hidden.resize(graph.edges.size());
  Problem problem{{SpanningTree{graph}, draw.vector(length(hidden), 1)}};
  problem.constraints = conflicts_around(hidden, 20'000, draw);
  EXPECT_TRUE(found_within(problem, 150'000, "local-search"));
}

}  // namespace
}  // namespace copic::testing
