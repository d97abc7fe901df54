#include "search/annealing/annealing.hpp"

#include <gtest/gtest.h>

#include "presolve/prepare.hpp"
#include "support/brute_force.hpp"
#include "support/linear_problems.hpp"

namespace copic::testing {
namespace {

TEST(Annealing, StaysInTheFamiliesAndMostlyReachesTheOptimum) {
  const Kinds hard{Kind::path, Kind::cut, Kind::cover, Kind::matching};
  const Kinds others{Kind::path, Kind::cut,     Kind::cover,      Kind::free,
                     Kind::tree, Kind::uniform, Kind::assignment, Kind::ranged};
  for_most_seeds(300, 0.8, [&](Draw& draw) {
    Problem problem{draw.side(hard, 8), std::nullopt, random_entries(draw, 8, 20)};
    if (draw.chance(0.7)) problem.y = draw.side(others, 8);
    if (draw.chance(0.2)) draw.restrict(problem.x);
    if (problem.y && draw.chance(0.5)) problem = with_sides_swapped(problem);
    const Prepared prepared = prepare(problem);
    std::vector<Member> starts = members(problem.x);
    std::erase_if(starts, [&](const Member& x) { return !obeys(x, prepared.instance.x().fix); });
    if (starts.empty() || prepared.contradictory) return true;
    Meter meter;
    Structure structure(prepared.instance, meter);
    const auto walker = annealing(structure, meter)(draw, meter);
    double best = infinity;
    for (int walk = 0; walk < 2; ++walk) {
      for (walker->begin(draw.pick(starts), 0.5, false); walker->advance();) continue;
      if (walker->best_value() == infinity) continue;
      const auto [x, y] = walker->best();
      EXPECT_EQ(check(problem, {x, y}).fault, "");
      EXPECT_NEAR(prepared.instance.objective(x, y), walker->best_value(), 1e-6);
      best = std::min(best, walker->best_value());
    }
    const std::optional<double> least = optimum(problem);
    return least ? std::abs(best - *least) < 1e-6 : best == infinity;
  });
}

}  // namespace
}  // namespace copic::testing
