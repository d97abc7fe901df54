#include "core/propagator.hpp"

#include <gtest/gtest.h>

#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/draw.hpp"

namespace copic::testing {
namespace {

using BothFixes = std::array<std::vector<Fix>, 2>;

BothFixes fixes_in(const Propagator& propagator) {
  return {std::vector(propagator.fix(0).begin(), propagator.fix(0).end()),
          std::vector(propagator.fix(1).begin(), propagator.fix(1).end())};
}

TEST(Propagator, KeepsEverySolutionAndUndoesExactly) {
  int forced = 0;
  for_seeds(1000, [&](Draw& draw) {
    Problem problem{{Free{4}}, Side{Free{4}}, Sparse{}};
    draw.constrain(problem, draw.between(1, 4));
    const Prepared prepared = prepare(problem);
    const Instance& instance = prepared.instance;
    const std::vector<Ranked> all = all_solutions(problem);
    Meter meter;
    Propagator propagator(instance.rows(), instance.columns(), meter);
    BothFixes decided{instance.x().fix, instance.y().fix};
    const auto count_within = [&](const BothFixes& fix) {
      return std::ranges::count_if(all,
                                   [&](const Ranked& each) { return obeys(each.x, fix[0]) && obeys(each.y, fix[1]); });
    };
    if (!propagator.reset(decided[0], decided[1])) {
      EXPECT_TRUE(all.empty());
      return;
    }
    for (int step = 0; step < 12; ++step) {
      const int side = draw.below(2);
      const Decision decision{draw.below(4), draw.pick<Fix>({Fix::in, Fix::out})};
      if (decided[side][decision.element] != Fix::open) continue;
      const BothFixes before = fixes_in(propagator);
      const std::size_t trail = propagator.trail().size();
      decided[side][decision.element] = decision.fix;
      const bool may_hold = propagator.decide(side, decision);
      EXPECT_EQ(may_hold ? count_within(fixes_in(propagator)) : 0, count_within(decided));
      // The order of the decisions must not matter.
      Propagator afresh(instance.rows(), instance.columns(), meter);
      ASSERT_EQ(afresh.reset(decided[0], decided[1]), may_hold);
      EXPECT_TRUE(!may_hold || fixes_in(afresh) == fixes_in(propagator));
      forced += propagator.trail().size() > trail + 1;
      if (may_hold && draw.chance(0.7)) continue;
      propagator.undo(trail);
      decided[side][decision.element] = Fix::open;
      EXPECT_EQ(fixes_in(propagator), before);
    }
  });
  EXPECT_GT(forced, 0);
}

TEST(Propagator, SpendsNothingOnRowsThatNoDecisionTouches) {
  constexpr int size = 100'000;
  Rows rows;
  for (int e = 0; e + 1 < size; ++e) rows.push_back({.terms = {{{{e, 1}, {e + 1, 1}}}}, .allowed = 1, .limit = 1});
  const RowColumns columns(rows, size, 0);
  Meter meter;
  Propagator propagator(rows, columns, meter);
  ASSERT_TRUE(propagator.reset(std::vector(size, Fix::open)));
  const std::int64_t before = meter.steps();
  ASSERT_TRUE(propagator.decide(0, {500, Fix::in}));
  EXPECT_EQ(propagator.trail().size(), 3);
  EXPECT_EQ(propagator.fix(0)[499], Fix::out);
  EXPECT_LT(meter.steps() - before, 100);
}

}  // namespace
}  // namespace copic::testing
