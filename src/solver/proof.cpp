#include "solver/proof.hpp"

#include <cmath>
#include <utility>

#include "solver/saved_work.hpp"
#include "tools/cores.hpp"

namespace copic {
namespace {

/// An engine's estimate is made again whenever the steps have grown by this factor, since the incumbent improves.
constexpr double estimate_period = 4;
constexpr double steps_before_estimate = 2e8;
/// A proof is far off if it is expected to take so many steps, and so many times those so far.
constexpr double far_off_steps = 3e10;
constexpr double far_off_factor = 10;
/// A proof is near its end if it is expected to get there within so many times its steps so far.
constexpr double near_end_factor = 2;

/// Releases a lock for as long as it lives.
class Unlocked {
 public:
  explicit Unlocked(Proof::Lock& lock) : lock_(lock) { lock_.unlock(); }
  ~Unlocked() { lock_.lock(); }

 private:
  Proof::Lock& lock_;
};

}  // namespace

void OpenWork::hand_to(const std::string& signature, const std::string& method) {
  if (const std::string& saved = leader->signature; !saved.empty() && saved != signature) {
    // Only the box tree belongs to methods of its own, so a mix-up with those is the user's, in any release.
    const bool is_like_it = !signature.empty() && signature.starts_with("boxes") == saved.starts_with("boxes");
    if (revision >= trees_revision || (method != "auto" && !is_like_it)) refuse_work_of_another_method();
    *leader = OpenTree();
  }
  revision = trees_revision;
}

Proof::Proof(const char* method, const Plan& plan, OpenWork& open, Run& run, const PortfolioSettings& settings)
    : plan_(plan), open_(open), run_(run), settings_(settings) {
  runners_.push_back({{plan.engine.empty() ? method : plan.engine, plan.tree}, open.leader});
  standings_.emplace_back();
  for (const Contender& other : plan.others) {
    if (other.trial_steps == infinity || settings.share_only || run.settings().trials == 0) continue;
    runners_.push_back({other, std::make_shared<OpenTree>()});
    standings_.push_back({other.trial_steps, other.trial});
  }
}

Proof::~Proof() {
  for (int k = 0; k < length(standings_); ++k)
    run_.count(runners_[k].contender.engine, "work", std::floor(standings_[k].steps / steps_per_work_unit));
}

void Proof::build_first(Meter& meter, Lock& lock) {
  Runner& first = runners_[0];
  const std::string saved = first.open->signature;
  std::unique_ptr<Tree> tree;
  const Contender* maker = nullptr;
  {
    const Unlocked unlocked(lock);
    if (plan_.tree) tree = plan_.tree(run_, meter);
    for (auto other = plan_.others.begin();
         tree && !saved.empty() && tree->signature() != saved && other != plan_.others.end(); ++other) {
      auto its_tree = other->make(run_, meter);
      if (its_tree->signature() != saved) continue;
      tree = std::move(its_tree);
      maker = &*other;
    }
  }
  if (maker) {
    first.contender = *maker;
    open_.leading_challenger = *maker;
    standings_.resize(1);
  }
  open_.hand_to(tree ? tree->signature() : "", run_.options().method);
  if (tree) start(first, std::move(tree));
}

void Proof::start(Runner& runner, std::unique_ptr<Tree> tree) {
  if (runner.open->signature.empty()) runner.open->frontier.add({Subproblem{}});
  runner.open->signature = tree->signature();
  runner.open->tree = std::move(tree);
}

bool Proof::is_self_reliant() const {
  const bool leads_by_bound =
      open_.leading_challenger && open_.leading_challenger->trial == Contender::Trial::if_stalled;
  return (leads_by_bound ? runners_[0].open : open_.leader)->tree->self_reliant();
}

bool Proof::is_urgent() {
  for (Standing& standing : standings_)
    standing.is_due = leader() && is_due(standing, standings_[0], static_cast<double>(run_.steps()), run_.settings());
  const Standing& next = standings_[next_in_race(standings_, run_.earlier_steps(), run_.settings())];
  if (next.trial == Contender::Trial::if_cheap) return next.is_due;
  return (next.trial == Contender::Trial::before_search || next.goes_by_the_run()) && !next.has_had_trial();
}

bool Proof::has_best_bound() const {
  return open_.leading_challenger && open_.leading_challenger->trial == Contender::Trial::if_open &&
         open_.leader->frontier.lowest_bound() >= run_.bound();
}

bool Proof::advance(Drivers& drivers, Meter& meter, std::int64_t steps, Lock& lock) {
  const int number =
      needs_estimate(0) && !is_urgent() ? 0 : next_in_race(standings_, run_.earlier_steps(), run_.settings());
  Runner& runner = runners_[number];
  if (runner.is_busy) return false;
  if (!runner.open->tree) {
    runner.is_busy = true;
    std::unique_ptr<Tree> tree;
    {
      const Unlocked unlocked(lock);
      tree = runner.contender.make(run_, meter);
    }
    start(runner, std::move(tree));
    runner.is_busy = false;
    return true;
  }
  for (int k = 0; k < length(standings_); ++k) {
    if (!needs_estimate(k) || (is_urgent() && !standings_[k].goes_by_the_run())) continue;
    runners_[k].estimated_at = standings_[k].steps;
    runners_[k].is_busy = standings_[k].steps == 0;
    std::optional<double> estimate;
    {
      const Unlocked unlocked(lock);
      estimate = driver_for(k, drivers, meter).engine().estimate_steps();
    }
    standings_[k].estimate = estimate;
    runners_[k].is_busy = false;
    publish(k);
    return true;
  }
  if (explore(number, drivers, meter, steps, lock)) return true;
  const int leader = leader_of(standings_);
  const bool may_overtake = standings_[number].goes_by_the_run() || !is_urgent();
  return leader != number && may_overtake && explore(leader, drivers, meter, steps, lock);
}

bool Proof::needs_estimate(int number) const {
  const Runner& runner = runners_[number];
  const Standing& standing = standings_[number];
  if (!runner.open->tree || standing.is_out || !standing.has_had_trial() || settings_.share_only) return false;
  // Without a solution there is no target to estimate by, but a listing needs none.
  if (number == 0 && run_.level() == infinity) return false;
  if (runner.estimated_at < 0 && standings_.size() > 1) return true;
  return standing.steps > std::max(steps_before_estimate, estimate_period * runner.estimated_at);
}

Driver& Proof::driver_for(int number, Drivers& drivers, Meter& meter) {
  drivers.resize(runners_.size());
  if (!drivers[number])
    drivers[number] = std::make_unique<Driver>(runners_[number].open->tree->engine(meter), run_, meter);
  return *drivers[number];
}

bool Proof::is_far_off(int number) const {
  const double steps = standings_[number].steps;
  return steps > run_.settings().best_first_after && !settings_.share_only &&
         runners_[number].open->tree->has_node_bounds() &&
         runners_[number].forecast.steps_left(run_.target()) > std::max(far_off_steps, far_off_factor * steps);
}

bool Proof::explore(int number, Drivers& drivers, Meter& meter, std::int64_t steps, Lock& lock) {
  Runner& runner = runners_[number];
  Standing& standing = standings_[number];
  OpenTree& open = *runner.open;
  // Dives find solutions and are cheap for each node, but only the lowest subproblems can raise the bound.
  const bool far_off = is_far_off(number);
  const bool is_best_first =
      far_off && runner.best_first_steps <= run_.settings().best_first_part * runner.far_off_steps;
  if (far_off) open.frontier.prefer_shallow();
  const auto ticket = open.frontier.take(run_.target());
  if (!ticket) {
    if (open.frontier.empty()) publish(number);
    return open.frontier.empty();
  }
  if (!standing.has_had_trial())
    steps = Slice::shortest + static_cast<std::int64_t>(standing.trial_steps - standing.steps);
  Slice slice(meter, is_best_first ? Slice::shortest : std::min(steps, settings_.longest_slice));
  slice.wanted = &wanted;
  slice.due = &due;
  slice.most_steps = is_best_first || !standing.has_had_trial() ? 0 : settings_.longest_slice;
  slice.raise_bound = [&](Bound bound) {
    const std::lock_guard guard(open_.mutex);
    if (bound <= (*ticket)->bound) return;
    (*ticket)->bound = bound;
    publish(number);
  };
  const Subproblem subproblem = **ticket;
  const std::int64_t before = meter.steps();
  const auto book = [&] {
    const auto spent = static_cast<double>(meter.steps() - before);
    standing.steps += spent;
    runner.far_off_steps += far_off ? spent : 0;
    runner.best_first_steps += is_best_first ? spent : 0;
  };
  try {
    const Unlocked unlocked(lock);
    driver_for(number, drivers, meter).explore(subproblem, slice);
  } catch (const Stopped&) {
    book();
    throw;
  }
  book();
  open.frontier.allow(open_bytes());
  open.frontier.add(std::move(slice.deferred));
  open.frontier.finish(*ticket);
  open.ceiling = std::min(open.ceiling, slice.ceiling);
  if (open.frontier.has_waiting()) wanted = false;
  const double lowest = open.frontier.lowest_bound();
  runner.forecast.record(standing.steps, lowest);
  // Without a solution, the gaps only have to be in the order of the bounds.
  standing.gap = (run_.level() < infinity ? run_.target() : run_.bound() + std::abs(run_.bound())) - lowest;
  standing.is_near_end = runner.forecast.steps_left(run_.target()) < near_end_factor * standing.steps;
  standing.has_stalled =
      far_off && (std::ceil(lowest) < run_.bound() || runner.forecast.steps_left(run_.target()) == infinity);
  publish(number);
  return true;
}

void Proof::publish(int number) {
  const OpenTree& open = *runners_[number].open;
  if (!settings_.share_only) {
    const bool is_alone =
        std::ranges::count_if(runners_, [](const Runner& runner) { return runner.open->tree != nullptr; }) == 1;
    if (const Witness* witness = run_.witness(); witness && is_alone && open.frontier.empty())
      witness->require_arrival();
    run_.raise_bound(std::min({open.frontier.lowest_bound(), run_.beyond_target(), open.ceiling}),
                     "the open subproblems");
  }
  // A challenger that bounds only a model of Q may end without a proof.
  const bool has_ended = open.frontier.empty() && (number == 0 || run_.closed() || open.ceiling > run_.target());
  standings_[number].is_out = open.frontier.empty() && !has_ended;
  if (is_finished_) return;
  is_finished_ = has_ended;
  const int leader = has_ended ? number : leader_of(standings_);
  if (std::exchange(open_.leader, runners_[leader].open) != runners_[leader].open)
    open_.leading_challenger = leader == 0 ? std::nullopt : std::optional(runners_[leader].contender);
  if (!open_.leader->tree) return;
  const Standing& standing = standings_[leader];
  const double sampled = standing.estimate.value_or(0) - standing.steps - run_.earlier_steps();
  run_.expect_steps(open_.leader->tree->has_node_bounds() ? runners_[leader].forecast.steps_left(run_.target())
                    : sampled > 0                         ? sampled
                                                          : infinity);
}

/// By default it grows with the work, so that a short run stays small. Saving takes time for each subproblem.
std::size_t Proof::open_bytes() const {
  constexpr double first_bytes = 32e6;
  constexpr double bytes_per_step = 0.01;
  constexpr double most_saved_bytes = 128e6;
  constexpr double machine_part = 1.0 / 16;
  if (const auto megabytes = run_.options().memory) return static_cast<std::size_t>(std::min(*megabytes * 1e6, 1e18));
  static const double machine = memory_available();
  const double grown = first_bytes + bytes_per_step * (static_cast<double>(run_.steps()) + run_.earlier_steps());
  return static_cast<std::size_t>(
      std::min({grown, machine_part * machine, settings_.resumable ? most_saved_bytes : infinity}));
}

}  // namespace copic
