#include "core/run.hpp"

#include <cmath>
#include <utility>

namespace copic {
namespace {

thread_local const char* current_method = "";

}  // namespace

std::optional<double> relative_gap(std::optional<double> objective, std::optional<double> bound) {
  if (!objective || !bound) return std::nullopt;
  if (*objective == *bound) return 0.0;
  if (*objective == 0) return std::nullopt;
  return std::abs(*objective - *bound) / std::abs(*objective);
}

bool within_gap(std::optional<double> objective, std::optional<double> bound, std::optional<double> gap) {
  const auto reached = relative_gap(objective, bound);
  return gap && reached && *reached <= *gap;
}

Run::Run(const Instance& instance, const Options& options, double sign, Clock::time_point start, double shares)
    : instance_(instance),
      options_(options),
      settings_(Settings::of(options)),
      sign_(sign),
      start_(start),
      tolerance_(instance.numbers(), shares),
      cutoff_(tolerance_.cutoff(infinity)),
      coarse_cutoff_(cutoff()),
      target_(cutoff()),
      bound_(instance.numbers().rounded_down(-instance.numbers().negative)),
      pool_(instance.solutions()) {}

void Run::watch(const WitnessSettings& settings) {
  witness_ = std::make_unique<Witness>(instance_, settings);
  witness_->check(bound(), "the sum of all gains");
  patient_ = true;
  aim();
}

double Run::allowed_steps() const {
  const double by_work =
      options_.work_limit ? static_cast<double>(*options_.work_limit) * steps_per_work_unit : infinity;
  return std::min(by_work, options_.time_limit.value_or(infinity) * 1e9);
}

Run::State Run::state() const {
  const std::lock_guard lock(mutex_);
  return {pool_.all(), bound(), beyond_target_locked(infinity), closed(),
          options_.gap || (!instance_.numbers().integral && !tolerance_.is_fine())};
}

std::optional<Solution> Run::incumbent() const {
  const std::lock_guard lock(mutex_);
  return pool_.empty() ? std::nullopt : std::optional(pool_.best());
}

std::optional<Solution> Run::take_fresh() {
  const std::lock_guard lock(mutex_);
  return pool_.take_fresh();
}

void Run::credit(const char* method) { current_method = method; }

bool Run::offer(const Instance& view, Elements x, Elements y, double estimate, bool is_exact) {
  if (view.numbers().safe_sum(estimate, view.numbers().response_roundings + Sum::roundings + 1) > cutoff())
    return false;
  if (view.flipped() != instance_.flipped()) std::swap(x, y);
  if (!obeys(x, instance_.x().fix) || !obeys(y, instance_.y().fix)) return false;
  if (!instance_.keeps_rows(x, y)) return false;
  const double value = is_exact ? estimate : instance_.objective(x, y);
  if (!(value < level())) return false;
  Solution solution{support(indicator(instance_.x().size(), x)), support(indicator(instance_.y().size(), y))};
  Solution identity = instance_.solutions() == 1 ? Solution{} : identity_ ? identity_(solution) : solution;
  const std::lock_guard lock(mutex_);
  if (!pool_.add(value, std::move(solution), std::move(identity))) return false;
  if (value < best()) {
    found_by_ = current_method;
    best_ = value;
  }
  level_ = pool_.level();
  aim();
  record_change();
  return true;
}

void Run::turn_coarse() {
  const std::lock_guard lock(mutex_);
  tolerance_.turn_coarse();
  aim();
}

void Run::charge_near_ties() {
  const std::lock_guard lock(mutex_);
  has_met_near_tie_ = false;
  if (!tolerance_.is_fine() || !tolerance_.has_lost_patience(steps())) return;
  tolerance_.turn_coarse();
  aim();
}

void Run::aim() {
  cutoff_ = tolerance_.cutoff(level());
  coarse_cutoff_ = tolerance_.coarse_cutoff(level());
  double target = cutoff();
  if (level() < infinity && options_.gap) {
    // A little less than the gap, so that rounding cannot leave a finished tree just outside it.
    const double good_enough = level() - std::min(*options_.gap, 1.0) * (1 - 1e-6) * std::abs(level());
    target = std::min(target, instance_.numbers().integral ? std::ceil(good_enough) - 1 : good_enough);
  }
  target_ = !witness_ ? target : patient_ ? witness_->value() : std::min(target, witness_->value());
}

void Run::raise_bound(Bound bound, const char* place) {
  if (const Witness* watching = witness()) watching->check(bound, place);
  const double value = instance_.numbers().integral ? std::ceil(bound) : bound;
  if (!(value > this->bound())) return;
  const std::lock_guard lock(mutex_);
  // The bound says nothing about solutions between the cutoff and the level.
  const bool is_exact = instance_.numbers().integral || level() == infinity;
  bound_ = std::max(bound_.load(), std::min(value, is_exact ? level() : std::nextafter(cutoff(), infinity)));
  record_change();
}

Bound Run::beyond_target(double level) const {
  const std::lock_guard lock(mutex_);
  return beyond_target_locked(level);
}

Bound Run::beyond_target_locked(double level) const {
  level = std::min(level, target());
  if (this->level() == infinity && level >= cutoff()) return Bound::infeasible();
  return Bound(
      std::min(this->level(), instance_.numbers().integral ? std::floor(level) + 1 : std::nextafter(level, infinity)));
}

void Run::conclude(double error, const char* place) {
  // The incumbent's terms were rounded as well as the optimum's, and so was its value.
  ensure(instance_.solutions() == 1, "a method that concludes has looked for one solution");
  const Numbers& numbers = instance_.numbers();
  raise_bound(numbers.safe_sum(add_down(best(), -error), numbers.entry_roundings + 2), place);
}

void Run::record_change() {
  constexpr std::size_t longest_history = 512;
  if (history_.size() == longest_history) {
    for (std::size_t k = 1; k < longest_history / 2; ++k) history_[k] = std::move(history_[2 * k]);
    history_.resize(longest_history / 2);
  }
  Progress now = progress_locked();
  if (level() < infinity && within_gap(level(), double{bound()}, options_.gap) && !closed()) stop(Limit::gap);
  // A point is kept if it is 2% later than the one before the last, so that late changes do not crowd out early ones.
  if (history_.size() > 2 && now.seconds < 1.02 * history_[history_.size() - 2].seconds) history_.pop_back();
  history_.push_back(std::move(now));
}

void Run::stop(Limit reason) {
  int none = -1;
  stopped_by_.compare_exchange_strong(none, static_cast<int>(reason));
}

std::optional<Limit> Run::stopped_by() const {
  const int reason = stopped_by_;
  return reason < 0 ? std::nullopt : std::optional(static_cast<Limit>(reason));
}

void Run::poll(std::int64_t steps) {
  const std::int64_t work = (steps_.fetch_add(steps, std::memory_order_relaxed) + steps) / steps_per_work_unit;
  if (patient_ && this->steps() > witness_->patience()) {
    const std::lock_guard lock(mutex_);
    patient_ = false;
    aim();
  }
  if (has_met_near_tie_ || is_near_tie(bound())) charge_near_ties();
  const double now = seconds();
  if (options_.interrupt && *options_.interrupt) stop(Limit::interrupt);
  if (options_.time_limit && now >= *options_.time_limit) stop(Limit::time_limit);
  if (options_.work_limit && under_way_ && work >= *options_.work_limit) stop(Limit::work_limit);
  if (options_.on_progress && now >= next_report_) report_progress(now);
  if (now >= next_action_) act(now);
  const auto reason = stopped_by();
  if (under_way_ ? reason || closed() : reason && reason != Limit::gap) throw Stopped{};
}

void Run::report_progress(double now) {
  const std::unique_lock lock(callback_mutex_, std::try_to_lock);
  if (!lock || now < next_report_ || stopped_by_ >= 0) return;
  next_report_ = now + 0.1;
  if (!options_.on_progress(progress())) stop(Limit::interrupt);
}

void Run::act(double now) {
  if (double due = next_action_; now < due || !next_action_.compare_exchange_strong(due, infinity)) return;
  action_();
  next_action_ = seconds() + period_;
}

Progress Run::progress_locked() const {
  Progress now{.seconds = seconds(), .found_by = found_by_};
  // Adding 0 turns -0 into 0.
  if (!pool_.empty()) now.objective = sign_ * best() + 0.0;
  now.bound = proven() ? now.objective : sign_ * std::min<double>(bound(), best()) + 0.0;
  if (steps_left_ < infinity && steps() > 0)
    now.seconds_left = now.seconds * steps_left_ / static_cast<double>(steps());
  return now;
}

void Run::count(std::string_view subject, std::string_view what, double amount) noexcept {
  if (amount == 0) return;
  const std::lock_guard lock(mutex_);
  try {
    statistics_[subject.empty() ? std::string(what) : std::string(subject) + ": " + std::string(what)] += amount;
  } catch (const std::bad_alloc&) {
    // The answer matters more.
  }
}

std::map<std::string, double> Run::statistics() const {
  const std::lock_guard lock(mutex_);
  return statistics_;
}

Progress Run::progress() const {
  const std::lock_guard lock(mutex_);
  return progress_locked();
}

std::vector<Progress> Run::history() const {
  const std::lock_guard lock(mutex_);
  return history_;
}

}  // namespace copic
