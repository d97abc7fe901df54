#include "solver/conflict.hpp"

#include <chrono>
#include <cmath>

#include "presolve/prepare.hpp"

namespace copic {
namespace {

/// Work for one trial, and for all: so much, and this many times that of the proof.
constexpr std::int64_t least_trial_work = 100'000;
constexpr std::int64_t trial_over_proof = 2;
constexpr std::int64_t all_trials = 10;
constexpr std::int64_t most_listed_pairs = 50'000'000;

/// Keeps only what is forbidden, so that the first solution ends a trial.
Problem without_costs(const Problem& problem) {
  Problem bare{problem.x, problem.y, Sparse{}, 0, problem.sense};
  for (Side* side : {&bare.x, bare.y ? &*bare.y : &bare.x}) {
    for (double& cost : side->cost) cost = std::isinf(cost) ? cost : 0;
  }
  const Instance instance = prepare(problem).instance;
  if (!instance.q_mass().forbids) return bare;
  Meter unlimited;
  auto entries = instance.q().entries(most_listed_pairs, unlimited);
  if (!entries) {
    bare.interaction = problem.interaction;
    return bare;
  }
  std::erase_if(*entries, [](const Entry& entry) { return entry.value < infinity; });
  for (Entry& entry : *entries) entry.value *= sign_of(problem);
  bare.interaction = Sparse{std::move(*entries)};
  return bare;
}

}  // namespace

std::vector<int> find_conflict(const Problem& problem, const Options& options, const Result& proof) {
  std::vector<int> kept = indices(length(problem.constraints));
  if (kept.empty()) return kept;
  const auto start = std::chrono::steady_clock::now();
  Problem trial = without_costs(problem);
  const std::int64_t trial_work = least_trial_work + trial_over_proof * proof.work;
  std::int64_t work_left = all_trials * trial_work;
  if (options.work_limit) work_left = std::min(work_left, *options.work_limit - proof.work);
  const auto is_infeasible = [&](const std::vector<int>& rows) {
    Options limits{.work_limit = std::min(trial_work, work_left),
                   .threads = options.threads,
                   .interrupt = options.interrupt,
                   .find_conflict = false};
    const double seconds =
        proof.seconds + std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (options.time_limit) limits.time_limit = std::max(0.0, *options.time_limit - seconds);
    trial.constraints.clear();
    for (const int r : rows) trial.constraints.push_back(problem.constraints[r]);
    const Result result = solve(trial, limits);
    work_left -= result.work + length(rows) + 1;
    if (result.stopped_by && result.stopped_by != Limit::work_limit) work_left = 0;
    return result.status == Status::infeasible;
  };
  // Runs of rows are left out, of half the length in each pass.
  for (int run = length(kept); run > 0; run = run == 1 ? 0 : (run + 1) / 2) {
    for (int first = 0; first < length(kept) && work_left > 0;) {
      std::vector<int> fewer = kept;
      fewer.erase(fewer.begin() + first, fewer.begin() + std::min(first + run, length(fewer)));
      if (is_infeasible(fewer)) {
        kept = std::move(fewer);
      } else {
        first += run;
      }
    }
  }
  return kept;
}

}  // namespace copic
