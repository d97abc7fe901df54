#include "families/families.hpp"

#include <gtest/gtest.h>

#include <set>

#include "core/exact_oracle.hpp"
#include "core/linear_system.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"

namespace copic::testing {
namespace {

/// Whether the set obeys the rows that use no helper variable. Its elements are the variables from `first` on.
bool obeys_own_rows(const LinearSystem& system, int first, const std::vector<char>& chosen) {
  return std::ranges::all_of(system.rows, [&](const LinearSystem::Row& row) {
    double sum = 0;
    for (const auto [column, weight] : row.terms) {
      EXPECT_TRUE(column >= first && column < length(system.columns));
      if (column >= first + length(chosen)) return true;
      sum += weight * chosen.at(column - first);
    }
    return (row.relation == '>' || sum <= row.limit) && (row.relation == '<' || sum >= row.limit);
  });
}

/// Every member obeys the rows; and where they need no helper variable, nothing else does. False if there are none.
bool check_description(const Family& family, int first) {
  Meter meter;
  const auto system = make_set_system(family, meter);
  const int size = system->size();
  LinearSystem rows;
  rows.columns.resize(first + size);
  if (!system->describe(rows, first)) return false;
  for (const Member& subset : members({Free{size}})) {
    const bool is_in = system->contains(subset);
    if (!is_in && length(rows.columns) > first + size) continue;
    EXPECT_EQ(obeys_own_rows(rows, first, indicator(size, subset)), is_in);
  }
  return true;
}

class EveryFamily : public ::testing::TestWithParam<Kind> {
 protected:
  struct Case {
    Side side;
    std::shared_ptr<const SetSystem> system;
    std::vector<Member> all;
    std::vector<Fix> fix;
    std::vector<Member> obeying;
  };

  static void for_cases(int count, const std::function<void(Draw&, Case&)>& test) {
    for_seeds(count, [&](Draw& draw) {
      Case c{draw.side({GetParam()}, draw.n + 1, draw.between(0, 1)), nullptr, {}, {}, {}};
      Meter meter;
      c.system = make_set_system(c.side.family, meter);
      c.all = members(c.side);
      const double density = draw.pick<double>({0, 0.15, 0.4});
      const auto guide =
          indicator(draw.n + 1, c.all.empty() || draw.chance(0.3) ? draw.subset(draw.n + 1, 0.4) : draw.pick(c.all));
      for (const char in : guide) c.fix.push_back(!draw.chance(density) ? Fix::open : in ? Fix::in : Fix::out);
      std::copy_if(c.all.begin(), c.all.end(), std::back_inserter(c.obeying),
                   [&](const Member& m) { return obeys(m, c.fix); });
      test(draw, c);
    });
  }
};

TEST_P(EveryFamily, MembershipFollowsTheDefinition) {
  for_cases(60, [](Draw& /*draw*/, Case& c) {
    for (const Member& subset : members({Free{c.system->size()}})) {
      ASSERT_EQ(c.system->contains(subset), std::count(c.all.begin(), c.all.end(), subset) == 1);
    }
    for (const Member& member : c.all) {
      EXPECT_LE(length(member), c.system->largest_member());
      EXPECT_EQ(length(member), c.system->cardinality().value_or(length(member)));
    }
  });
}

TEST_P(EveryFamily, CountsHoldForEveryMember) {
  for_cases(200, [](Draw& /*draw*/, Case& c) {
    for (const Count& count : c.system->counts(c.fix)) {
      for (const Member& member : c.obeying) {
        const auto chosen = indicator(c.system->size(), member);
        const auto found = std::ranges::count_if(count.elements, [&](int e) { return chosen[e] != 0; });
        EXPECT_TRUE(count.least <= found && found <= count.most);
      }
    }
  });
}

TEST_P(EveryFamily, MembersObeyTheLinearDescription) {
  const bool is_compact = GetParam() != Kind::linear && GetParam() != Kind::own_matroid && GetParam() != Kind::custom;
  for_cases(100,
            [&](Draw& draw, Case& c) { EXPECT_EQ(check_description(c.side.family, draw.between(0, 3)), is_compact); });
}

TEST(Products, MembersObeyTheLinearDescriptionsOfTheParts) {
  for_most_seeds(200, 0.3, [](Draw& draw) { return check_description(draw.product(all_kinds, draw.n + 2).family, 2); });
}

TEST_P(EveryFamily, OracleBoundsAreValidAndBranchingMakesThemExact) {
  for_cases(400, [](Draw& draw, Case& c) {
    Meter meter;
    ExactOracle oracle(*c.system, meter);
    for (int call = 0; call < 3; ++call) {
      auto cost = call == 0 ? c.side.cost : draw.vector(c.system->size());
      if (call == 2) cost[draw.below(length(cost))] = infinity;
      double least = infinity;
      for (const Member& member : c.obeying) least = std::min(least, sum_over(cost, member));
      const Answer plain = oracle.plain().minimize(cost, c.fix);
      EXPECT_LE(plain.bound, least + 1e-9);
      EXPECT_TRUE(!plain.found || is_member(c.side.family, sorted(plain.member)));
      EXPECT_TRUE(plain.exact || !c.system->always_exact());
      EXPECT_TRUE(!plain.exact || plain.bound >= least - 1e-9);
      const Answer& exact = oracle.minimize(cost, c.fix);
      ASSERT_EQ(exact.found, least < infinity);
      EXPECT_TRUE(!exact.found || (std::abs(exact.value - least) < 1e-9 && obeys(exact.member, c.fix)));
    }
  });
}

TEST_P(EveryFamily, PropagationKeepsAndBranchingPartitionsTheMembers) {
  for_cases(300, [](Draw& draw, Case& c) {
    std::vector<Fix> narrowed = c.fix;
    c.system->propagate(narrowed);
    for (const Member& member : c.obeying) ASSERT_TRUE(obeys(member, narrowed));
    const int element = open_element(c.fix, draw.subset(length(c.fix), 0.5));
    if (element < 0) return;
    std::multiset<Member> reached;
    for (const Branch& branch : c.system->branch(c.fix, element)) {
      ASSERT_FALSE(branch.empty());
      narrowed = c.fix;
      for (const auto [e, value] : branch) ASSERT_EQ(std::exchange(narrowed[e], value), Fix::open);
      for (const Member& member : c.all) {
        if (obeys(member, narrowed)) reached.insert(member);
      }
    }
    EXPECT_EQ(reached, std::multiset(c.obeying.begin(), c.obeying.end()));
  });
}

TEST_P(EveryFamily, MovesLeadToMembers) {
  for_cases(150, [](Draw& draw, Case& c) {
    if (c.all.empty()) return;
    const Member start = draw.pick(c.all);
    std::vector<Move> moves;
    Meter meter;
    c.system->moves(start, moves, meter);
    for (const Move& move : moves) {
      auto chosen = indicator(c.system->size(), start);
      for (const int e : move.out) ASSERT_TRUE(e < 0 || std::exchange(chosen[e], 0));
      for (const int e : move.in) ASSERT_TRUE(e < 0 || !std::exchange(chosen[e], 1));
      ASSERT_TRUE(is_member(c.side.family, support(chosen)));
    }
  });
}

TEST_P(EveryFamily, HullHoldsTheDifferencesOfMembers) {
  for_cases(150, [](Draw& /*draw*/, Case& c) {
    if (c.all.empty()) return;
    Meter meter;
    const Hull hull = c.system->hull(meter);
    for (const Member& member : c.all) {
      std::vector<double> rest(c.system->size());
      for (const int e : member) rest[e] += 1;
      for (const int e : c.all[0]) rest[e] -= 1;
      for (int k = 0; k < hull.dimension(); ++k) {
        const double amount = rest[hull.direction(k)[0].element] / hull.direction(k)[0].weight;
        for (const auto [e, weight] : hull.direction(k)) rest[e] -= amount * weight;
      }
      for (const double value : rest) ASSERT_NEAR(value, 0, 1e-9);
    }
  });
}

INSTANTIATE_TEST_SUITE_P(, EveryFamily, ::testing::ValuesIn(all_kinds));

TEST(Tours, MovesOnLargerGraphsLeadToMembers) {
  for (const bool directed : {false, true}) {
    Graph graph = complete_graph(7);
    for (const Edge edge : complete_graph(7).edges) graph.edges.push_back({edge.to, edge.from});
    const Family family = Tour{graph, directed};
    Meter meter;
    const auto system = make_set_system(family, meter);
    const Member start = ExactOracle(*system, meter).minimize(Draw(1).vector(42), std::vector<Fix>(42)).member;
    std::vector<Move> moves;
    system->moves(start, moves, meter);
    EXPECT_GT(moves.size(), 20);
    for (const Move& move : moves) {
      auto chosen = indicator(42, start);
      for (const int e : move.out) ASSERT_TRUE(e < 0 || std::exchange(chosen[e], 0));
      for (const int e : move.in) ASSERT_TRUE(e < 0 || !std::exchange(chosen[e], 1));
      ASSERT_TRUE(is_member(family, support(chosen)));
    }
  }
}

TEST(LinearMatroids, EntriesBeyondAnyMachinePrimeStayExact) {
  constexpr std::int64_t prime = (std::int64_t{1} << 61) - 1;
  const Family family = LinearMatroid{{{prime, 1, 2 * prime}, {0, prime, 0}}};
  Meter meter;
  const auto system = make_set_system(family, meter);
  EXPECT_TRUE(system->contains(Member{0, 1}));
  EXPECT_FALSE(system->contains(Member{0, 2}));
}

}  // namespace
}  // namespace copic::testing
