#include "solver/parts.hpp"

#include <utility>

#include "tools/threads.hpp"
#include "tools/until_stopped.hpp"

namespace copic {
namespace {

constexpr std::int64_t first_turn = 10'000;  // In units of work.
constexpr int turn_growth = 4;
constexpr double seconds_between_news = 1;
/// The pieces' tolerances add up, but a much stricter one than this would be lost in rounding.
constexpr double most_shares = 1000;

Member within(const Member& chosen, const Member& elements) {
  Member own;
  for (int e = 0; e < length(elements); ++e) {
    if (std::binary_search(chosen.begin(), chosen.end(), elements[e])) own.push_back(e);
  }
  return own;
}

Solution within(const Solution& whole, const Split::Piece& piece) {
  return {within(whole.x, piece.elements.x), within(whole.y, piece.elements.y)};
}

}  // namespace

Parts::Parts(const Instance& instance, Split split, std::vector<SavedWork> saved, double interval, Run& run)
    : instance_(instance), split_(std::move(split)), interval_(interval), run_(run), saved_(std::move(saved)) {
  has_had_turn_.resize(split_.pieces.size());
  if (saved_.size() == split_.pieces.size()) return;
  saved_.assign(split_.pieces.size(), {});
  if (const auto incumbent = run.incumbent()) {
    for (int k = 0; k < length(saved_); ++k) saved_[k].incumbent = within(*incumbent, split_.pieces[k]);
  }
}

void Parts::solve() {
  const int threads = thread_count(run_.options().threads);
  std::vector<int> open = indices(length(saved_));
  try {
    for (std::int64_t work = first_turn; !open.empty(); work *= turn_growth) {
      const auto turn = open.size() > 1 ? std::optional(work) : std::nullopt;
      // Many pieces keep the threads busy by themselves; a few share them in turn.
      const int at_once = length(open) >= threads ? threads : 1;
      for_each_on_threads(at_once, open.size(), [&](std::size_t k) {
        if (!take_turn(open[k], turn, threads / at_once)) open[k] = -1;
      });
      std::erase(open, -1);
      publish();
    }
  } catch (const Stopped&) {
    publish();
    throw;
  }
}

std::vector<SavedWork> Parts::saved() const {
  const std::lock_guard lock(mutex_);
  return saved_;
}

bool Parts::take_turn(int piece, std::optional<std::int64_t> work, int threads) {
  const Options& given = run_.options();
  Options options{.work_limit = work,
                  .threads = threads,
                  .seed = given.seed,
                  .interrupt = given.interrupt,
                  .memory = given.memory,
                  .engine = given.engine,
                  .settings = given.settings};
  options.settings["penalties"] = 0;  // They were read from the whole.
  if (given.time_limit) options.time_limit = std::max(0.0, *given.time_limit - run_.seconds());
  if (given.work_limit) {
    const std::int64_t left = std::max<std::int64_t>(0, *given.work_limit - run_.steps() / steps_per_work_unit);
    options.work_limit = std::min(left, work.value_or(left));
  }
  options.on_progress = until_stopped([&] { run_.poll(0); });
  Resumption resumption{.from = saved_[piece],
                        .interval = std::min(interval_ / 2, 2 * seconds_between_news),
                        .shares = std::min(2.0 * length(saved_), most_shares)};
  resumption.save = [&](const SavedWork& saved) {
    {
      const std::lock_guard lock(mutex_);
      saved_[piece] = saved;
      has_had_turn_[piece] = 1;
    }
    if (run_.seconds() >= next_publication_) publish();
  };
  if (const Witness* witness = run_.witness())
    resumption.witness = {within(witness->solution(instance_), split_.pieces[piece]), witness->patience()};
  const Result result = solve_resumable(split_.pieces[piece].problem, options, resumption);
  if (result.stopped_by == Limit::memory_limit) run_.stop(Limit::memory_limit);
  for (const auto& [what, amount] : result.statistics) run_.count("", what, amount);
  run_.poll(std::max<std::int64_t>(result.work, 1) * steps_per_work_unit);
  return result.stopped_by.has_value();
}

void Parts::publish() {
  const std::lock_guard lock(mutex_);
  next_publication_ = run_.seconds() + seconds_between_news;
  Solution whole;
  Sum bound(instance_.offset());
  bool solved = true;
  for (int k = 0; k < length(saved_); ++k) {
    if (saved_[k].bound == infinity) return run_.raise_bound(Bound::infeasible(), "independent parts");
    bound.add(has_had_turn_[k] ? double{saved_[k].bound} : -infinity);
    solved = solved && saved_[k].incumbent;
    if (!solved) continue;
    for (const int e : saved_[k].incumbent->x) whole.x.push_back(split_.pieces[k].elements.x[e]);
    for (const int e : saved_[k].incumbent->y) whole.y.push_back(split_.pieces[k].elements.y[e]);
  }
  Run::credit("branch-and-bound");
  if (solved) run_.offer(instance_, whole.x, whole.y);
  run_.raise_bound(instance_.numbers().rounded_down(bound.at_least()), "independent parts");
}

}  // namespace copic
