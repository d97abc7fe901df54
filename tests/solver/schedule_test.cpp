#include "solver/schedule.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <map>

namespace copic::testing {
namespace {

/// The steps that each kind of work gets, in slices of a million.
std::map<Work, double> shares_of(Situation now, int slices) {
  std::map<Work, double> shares;
  for (int k = 0; k < slices; ++k) {
    const Work work = next_work(now, {});
    shares[work] += 1.0 / slices;
    (work == Work::search ? now.search : now.proof) += 1e6;
    now.bounding += work == Work::bounding ? 1e6 : 0;
    if (work == Work::bound_job) now.next_job = infinity;
  }
  return shares;
}

TEST(Schedule, SearchFadesOnASmallInstanceAndKeepsMostOfALargeOne) {
  EXPECT_NEAR(shares_of({.bits = 30, .searches = true}, 10'000)[Work::search], 0.02, 0.005);
  EXPECT_NEAR(shares_of({.bits = 2000, .searches = true}, 10'000)[Work::search], 0.9, 0.005);
  EXPECT_LT(shares_of({.bits = 2000, .searches = true, .tree_is_self_reliant = true}, 10'000)[Work::search], 0.03);
  EXPECT_EQ(shares_of({.bits = 2000}, 100)[Work::search], 0);
}

TEST(Schedule, SearchHasItsHeadStartBeforeTheRoot) {
  EXPECT_EQ(next_work({.search = 9e6, .searches = true, .head_start = 1e7}, {}), Work::search);
  EXPECT_EQ(next_work({.search = 1e7, .searches = true, .head_start = 1e7}, {}), Work::proof);
}

TEST(Schedule, BoundsWaitForALongProofAndForARunThatOutlastsTheEarlierOnes) {
  const Situation waiting{.next_job = 5e7, .bounding_wait = 1e8};
  EXPECT_NEAR(shares_of(waiting, 50)[Work::proof], 1, 1e-9);
  EXPECT_GT(shares_of(waiting, 70)[Work::bound_job], 0);
  EXPECT_NEAR(shares_of(waiting, 10'000)[Work::bounding], 0.8, 0.01);
  EXPECT_NEAR(shares_of({.earlier = 1e9, .next_job = 5e7, .bounding_wait = 1e8}, 900)[Work::proof], 1, 1e-9);
}

TEST(Race, ATrialComesFirstOnlyIfItIsSmallBesideTheEstimate) {
  std::vector<Standing> race{{.estimate = 1e9}, {.trial_steps = 1e8}};
  EXPECT_EQ(next_in_race(race, 0, {}), 0);
  race[0].steps = 5e8;
  EXPECT_EQ(next_in_race(race, 0, {}), 1);
  EXPECT_EQ(next_in_race(race, 1e9, {}), 0);
  race[0] = {.estimate = 2e9};
  EXPECT_EQ(next_in_race(race, 0, {}), 1);
  EXPECT_EQ(leader_of(race), 0);
}

TEST(Race, AWrongEstimateCostsOnlyAShareOfTheTime) {
  std::vector<Standing> race{
      {}, {.trial_steps = 1e6, .steps = 1e6, .estimate = 1e7}, {.trial_steps = 1e6, .steps = 1e6}};
  for (int k = 0; k < 1000; ++k) race[next_in_race(race, 0, {})].steps += 1e6;
  EXPECT_NEAR(race[0].steps, race[1].steps, 2e6);
  EXPECT_EQ(race[2].steps, 1e6);
  race[1].is_out = true;
  race[0].steps *= 2;
  EXPECT_EQ(leader_of(race), 0);
}

TEST(Race, AnOpenProofSharesItsStepsByTheGaps) {
  std::vector<Standing> race{{.steps = 1e8, .gap = 30}, {.trial_steps = 1e7, .trial = Contender::Trial::if_open}};
  EXPECT_EQ(next_in_race(race, 0, {}), 0);
  race[1].is_due = true;
  EXPECT_EQ(next_in_race(race, 0, {}), 1);
  race[1].steps = 1e8;
  race[1].gap = 10;
  EXPECT_EQ(leader_of(race), 1);
  EXPECT_EQ(next_in_race(race, 0, {}), 1);
  race[1].gap = 40;
  EXPECT_EQ(leader_of(race), 0);
  EXPECT_EQ(next_in_race(race, 0, {}), 0);
  race[0].steps = 1e10;
  EXPECT_EQ(next_in_race(race, 0, {}), 1) << "one that trails keeps a share";
  race[0].is_near_end = true;
  EXPECT_EQ(next_in_race(race, 0, {}), 0);
}

TEST(Race, AProofInOnePieceWaitsUntilTheRunHasTakenHalfAsLong) {
  std::vector<Standing> race{{.estimate = infinity}, {.trial_steps = 1e6, .trial = Contender::Trial::if_cheap}};
  const auto next_after = [&](double steps) {
    race[1].is_due = is_due(race[1], race[0], steps, {});
    return next_in_race(race, 0, {});
  };
  EXPECT_EQ(next_after(1e6), 0);
  EXPECT_EQ(next_after(1e7), 1);
  race[1].steps = 1e6;
  race[1].estimate = 1e9;
  EXPECT_EQ(next_after(1e8), 0);
  EXPECT_EQ(next_after(1e9), 1);
}

TEST(Race, AStalledFavouriteGivesMostOfItsStepsToAMuchBetterBound) {
  std::vector<Standing> race{{.steps = 1e7, .gap = 30}, {.trial_steps = 1e6, .trial = Contender::Trial::if_stalled}};
  EXPECT_EQ(next_in_race(race, 0, {}), 0);
  race[0].has_stalled = true;
  EXPECT_EQ(next_in_race(race, 0, {}), 1);
  race[1].steps = 1e6;
  race[1].gap = 29;
  EXPECT_EQ(next_in_race(race, 0, {}), 0);
  race[1].gap = 10;
  for (int k = 0; k < 1000; ++k) race[next_in_race(race, 0, {})].steps += 1e6;
  EXPECT_EQ(leader_of(race), 1);
  EXPECT_NEAR(race[1].steps / race[0].steps, 9, 0.2);
}

TEST(Forecast, FollowsABoundThatRisesWithTheLogarithmOfTheSteps) {
  Forecast forecast;
  EXPECT_EQ(forecast.steps_left(30), infinity);
  for (int k = 1; k <= 1024; ++k) forecast.record(k, std::log2(k));
  EXPECT_NEAR(forecast.steps_left(13), 7 * 1024, 1);
  forecast.record(10'000, 10);
  EXPECT_EQ(forecast.steps_left(13), infinity);
}

}  // namespace
}  // namespace copic::testing
