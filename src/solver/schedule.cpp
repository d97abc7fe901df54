#include "solver/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace copic {
namespace {

constexpr double provable_bits = 80;
constexpr double far_off_bits = 100;
constexpr double steps_before_jobs = 1e7;
constexpr double trailing_handicap = 4;
constexpr double outclassed_bounding_part = 0.1;

/// Search deserves 2^(youth_bits + bits / bits_per_youth) steps, or `since_improvement` times those up to its last
/// improvement; both double for each `bits_per_doubling`. Its share is what it deserves of all steps.
double search_share(const Situation& now, const Settings& settings) {
  constexpr double youth_bits = 16;
  constexpr double bits_per_youth = 6;
  constexpr double since_improvement = 20;
  constexpr double bits_per_doubling = 40;
  constexpr double self_reliant_youth = 1e6;
  double deserved = std::max(self_reliant_youth, since_improvement * now.improved_at);
  double most = settings.search_share_if_self_reliant;
  if (!now.tree_is_self_reliant) {
    const double youth = std::exp2(std::min(youth_bits + now.bits / bits_per_youth, 60.0));
    deserved = std::max(youth, since_improvement * now.improved_at) * std::exp2(now.bits / bits_per_doubling);
    most = now.bits < provable_bits ? settings.search_share_if_provable : settings.search_share_if_not;
  }
  if (now.tree_is_self_reliant && now.lacks_solutions && now.proof > settings.quick_proof && now.bits > provable_bits)
    return settings.search_share_if_provable;
  return std::min(most, std::max(deserved / (now.earlier + now.search + now.proof + 1), settings.least_search_share));
}

int quickest_of(std::span<const Standing> race) {
  int leader = 0;
  double least = std::max(2 * race[0].steps, race[0].estimate.value_or(0));
  for (int k = 1; k < std::ssize(race); ++k) {
    if (race[k].is_out || !race[k].has_had_trial()) continue;
    if (race[k].trial == Contender::Trial::if_cheap) {
      if (race[k].is_due && race[k].estimate) return k;
      continue;
    }
    const double expected = std::max(2 * race[k].steps, race[k].estimate.value_or(infinity));
    if (!(expected < least)) continue;
    leader = k;
    least = expected;
  }
  return leader;
}

}  // namespace

Work next_work(const Situation& now, const Settings& settings) {
  // Bounds on the whole start afresh in each run, so they can only gain in one that outlasts the earlier ones.
  const double new_steps = now.search + now.proof - now.earlier;
  if (new_steps > steps_before_jobs + now.next_job) return Work::bound_job;
  bool may_bound = now.bounding_wait && new_steps >= 0;
  const double wait = now.bounding_wait.value_or(0);
  if (may_bound && now.leader_has_best_bound && now.bounding > outclassed_bounding_part * now.proof) may_bound = false;
  if (may_bound && wait > 0 && now.bits > far_off_bits &&
      now.bounding < settings.far_off_bounding_part * (now.search + now.proof - wait))
    return Work::bounding;
  if (now.searches) {
    const double share = search_share(now, settings);
    if ((now.proof == 0 && now.search < now.head_start) || now.search * (1 - share) <= share * now.proof)
      return Work::search;
  }
  if (may_bound && now.bounding < settings.bounding_part * (now.proof - std::max(settings.quick_proof, wait)))
    return Work::bounding;
  return Work::proof;
}

bool is_due(const Standing& challenger, const Standing& favourite, double run_steps, const Settings& settings) {
  // Most proofs end before the first of these. A trial beyond the second is put off for longer.
  constexpr double usual_wait = 2e8;
  constexpr double long_trial = 1e9;
  const double trial = challenger.trial_steps;
  if (challenger.trial == Contender::Trial::if_open) {
    const double wait = std::min(2 * trial, usual_wait + 2 * std::max(0.0, trial - long_trial));
    return challenger.is_due || (!favourite.is_near_end && run_steps > wait);
  }
  if (challenger.trial != Contender::Trial::if_cheap) return false;
  return run_steps >
         (challenger.has_had_trial() ? challenger.estimate.value_or(infinity) / 2 : settings.trials_in_fact * trial);
}

int leader_of(std::span<const Standing> race) {
  constexpr double clear_lead = 0.8;
  int leader = quickest_of(race);
  const bool has_stalled = race[leader].has_stalled;
  if (leader != 0 && !has_stalled) return leader;
  double gap = clear_lead * race[leader].gap;
  for (int k = 0; k < std::ssize(race); ++k) {
    // One that goes before search bounds only a model of Q, and cannot finish the proof.
    if (race[k].is_out || !race[k].has_had_trial() || race[k].trial == Contender::Trial::before_search) continue;
    if (!(has_stalled || race[k].trial == Contender::Trial::if_open) || !(race[k].gap < gap)) continue;
    leader = k;
    gap = race[k].gap;
  }
  return leader;
}

int next_in_race(std::span<const Standing> race, double earlier_steps, const Settings& settings) {
  const Standing& favourite = race[0];
  for (int k = 1; k < std::ssize(race); ++k) {
    const Standing& challenger = race[k];
    if (challenger.is_out || challenger.has_had_trial()) continue;
    if (challenger.goes_by_the_run()) {
      if (challenger.is_due) return k;
      continue;
    }
    if (challenger.trial == Contender::Trial::if_stalled && !favourite.has_stalled && challenger.steps == 0) continue;
    const bool looks_worth_it = challenger.trial <= Contender::Trial::first ||
                                favourite.estimate > settings.trials_in_estimate * challenger.trial_steps;
    if (looks_worth_it && earlier_steps == 0) return k;
    if (favourite.steps - earlier_steps > settings.trials_in_fact * challenger.trial_steps) return k;
  }
  // The steps of two trees that only raise the bound are in inverse proportion to the squares of their gaps.
  const auto claim = [&](int k) { return race[k].steps * race[k].gap * race[k].gap; };
  const int leader = leader_of(race);
  const int quickest = quickest_of(race);
  // A better bound says little about which tree ends first, so a favourite that has not stalled keeps more.
  if (leader != quickest && race[leader].trial == Contender::Trial::if_open && !race[quickest].has_stalled) {
    const auto linear_claim = [&](int k) { return race[k].steps * race[k].gap; };
    return race[quickest].is_near_end || linear_claim(quickest) < linear_claim(leader) ? quickest : leader;
  }
  int next = claim(quickest) < claim(leader) ? quickest : leader;
  // A challenger that trails may only be slower to start, so it keeps a smaller share.
  for (int k = 1; k < std::ssize(race) && quickest == 0 && !favourite.is_near_end; ++k) {
    const bool is_in = race[k].trial == Contender::Trial::if_open && race[k].has_had_trial() && !race[k].is_out;
    if (is_in && trailing_handicap * claim(k) < claim(next)) next = k;
  }
  return next;
}

void Forecast::record(double steps, double bound) {
  constexpr double spacing = 1.2;
  if (points_.size() > 1 && steps < spacing * points_.end()[-2].steps) points_.pop_back();
  points_.push_back({steps, bound});
}

double Forecast::steps_left(double target) const {
  constexpr double span = 4;
  if (points_.empty()) return infinity;
  const Point now = points_.back();
  const auto then = std::find_if(points_.rbegin(), points_.rend(),
                                 [&](const Point& point) { return point.steps <= now.steps / span; });
  if (then == points_.rend() || !(now.bound > then->bound) || !std::isfinite(then->bound)) return infinity;
  const double rises_left = std::max(0.0, target - now.bound) / (now.bound - then->bound);
  return now.steps * (std::pow(now.steps / then->steps, rises_left) - 1);
}

}  // namespace copic
