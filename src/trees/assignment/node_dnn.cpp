#include "trees/assignment/node_dnn.hpp"
namespace copic {
namespace {

constexpr double usual_iterations = 40;
/// The search below a node, and the run so far, must have so many times the bound's steps.
constexpr double least_stake = 2;
constexpr double least_run = 10;
constexpr double least_allowance = 3;
constexpr double dnn_horizon = 100;
constexpr double root_precision = 0.1;
constexpr std::size_t most_state_bytes = 48 << 20;
constexpr std::size_t most_postponed = 10'000;

bool starts_with(const Member& path, const Member& start) {
  return start.size() <= path.size() && std::equal(start.begin(), start.end(), path.begin());
}

}  // namespace

const LiftedModel& NodeDnnMemory::model(Meter& meter) {
  const std::lock_guard lock(model_mutex_);
  if (!model_) model_.emplace(instance, meter);
  return *model_;
}

void NodeDnnMemory::postpone(const Member& path) {
  const std::lock_guard lock(mutex_);
  if (entries_.size() < most_postponed) entries_[path].is_postponed = true;
}

bool NodeDnnMemory::take_postponed(const Member& path) {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(path);
  return found != entries_.end() && found->second.is_postponed && !std::exchange(found->second.is_taken, true);
}

void NodeDnnMemory::gather_under_postponed(std::vector<Subproblem>& open) {
  const std::lock_guard lock(mutex_);
  std::map<Member, Bound> gathered;
  for (Subproblem& subproblem : open) {
    Member start;
    for (const int cell : subproblem.path) {
      start.push_back(cell);
      const auto found = entries_.find(start);
      if (found == entries_.end()) continue;
      subproblem.bound = std::max(subproblem.bound, found->second.bound);
      if (found->second.is_postponed) break;
    }
    Bound& lowest = gathered.try_emplace(std::move(start), subproblem.bound).first->second;
    lowest = std::min(lowest, subproblem.bound);
  }
  open.clear();
  for (const auto& [path, bound] : gathered) open.push_back({path, bound});
}

void NodeDnnMemory::record(const Member& path, Bound bound) {
  const std::lock_guard lock(mutex_);
  entries_[path] = {bound};
}

Bound NodeDnnMemory::known_for(const Member& path) {
  const std::lock_guard lock(mutex_);
  Bound highest;
  for (Member start = path; !start.empty(); start.pop_back()) {
    if (const auto found = entries_.find(start); found != entries_.end())
      highest = std::max(highest, found->second.bound);
  }
  return highest;
}

void NodeDnnMemory::keep(Legacy legacy) {
  const std::lock_guard lock(mutex_);
  const std::size_t bytes = legacies_.emplace_back(std::move(legacy)).splitting->bytes();
  if (legacies_.size() * bytes <= most_state_bytes) return;
  legacies_.erase(std::ranges::max_element(legacies_, {}, [](const Legacy& each) { return each.path.size(); }));
}

NodeDnnMemory::Legacy NodeDnnMemory::legacy_above(const Member& path) {
  const std::lock_guard lock(mutex_);
  const auto nearest = std::ranges::max_element(
      legacies_, {}, [&](const Legacy& each) { return starts_with(path, each.path) ? length(each.path) : -1; });
  if (nearest == legacies_.end()) return {};
  return starts_with(path, nearest->path) ? *nearest : Legacy{{}, nearest->splitting, {}};
}

double NodeDnn::steps_at(const Member& path) const {
  const int size = shared_.instance.x().system->largest_member() - length(path);
  return shared_.reluctance * usual_iterations * Splitting::iteration_steps(size * size);
}

bool NodeDnn::is_time_for(const Member& path) const {
  return !shared_.has_trailed && run_.earlier_steps() + static_cast<double>(run_.steps()) > least_run * steps_at(path);
}

Bound NodeDnn::at_node(const Member& path, Bound cheap, double stake, double level) {
  if_chosen_.clear();
  if (path.empty()) shared_.rival = cheap;
  // The root has a task of its own.
  if (path.empty() || stake < least_stake * steps_at(path)) return {};
  // A bound that no run can finish would hold the proof up for ever.
  if (run_.allowed_steps() < least_allowance * steps_at(path) || shared_.has_trailed) return {};
  if (is_time_for(path))
    return compute(path, level, shared_.rival == -infinity && shared_.take_trial() ? double{cheap} : -infinity);
  shared_.postpone(path);
  return {};
}

Bound NodeDnn::catch_up(const Member& path, double level) {
  Bound highest = shared_.known_for(path);
  for (Member start; start.size() + 1 < path.size() && highest <= level;) {
    start.push_back(path[start.size()]);
    if (!is_time_for(start) || !shared_.take_postponed(start)) continue;
    highest = std::max(highest, compute(start, level));
    shared_.record(start, highest);
  }
  return highest;
}

Bound NodeDnn::compute(const Member& path, double level, double rival) {
  const Instance& instance = shared_.instance;
  if (shared_.rival > -infinity && shared_.take_trial()) compute({}, level, shared_.rival);
  if_chosen_.clear();
  if (shared_.has_trailed) return {};
  if (!bound_) bound_.emplace(shared_.model(meter_), &run_, meter_);

  std::vector<Fix> fix = instance.x().fix;
  NodeDnnMemory::Legacy legacy = shared_.legacy_above(path);
  for (const int cell : legacy.ruled_out) fix[cell] = Fix::out;
  for (const int cell : path) {
    if (std::exchange(fix[cell], Fix::in) == Fix::out) return Bound::infeasible();
  }
  instance.x().system->propagate(fix);
  bound_->load(fix, legacy.splitting.get());
  while (bound_->advance(level, dnn_horizon, path.empty() ? root_precision : 1)) {
    if (bound_->trails(rival)) shared_.has_trailed = true;
    if (shared_.has_trailed) break;
  }
  const Bound bound = bound_->prove();
  if (bound > level || !bound_->splitting()) return bound;
  const DnnProblem& problem = bound_->problem();
  if_chosen_.assign(fix.size(), bound);
  for (const int cell : legacy.ruled_out) if_chosen_[cell] = Bound::infeasible();
  for (int place = 1; place < problem.binaries(); ++place) {
    const int cell = problem.open[place - 1];
    if_chosen_[cell] = std::max(bound, bound_->bounds_if(place)[0]);
    if (if_chosen_[cell] > level) legacy.ruled_out.push_back(cell);
  }
  shared_.keep({path, bound_->splitting()->warm_state(), std::move(legacy.ruled_out)});
  return bound;
}

}  // namespace copic
