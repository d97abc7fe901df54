// A memetic algorithm for any family. A child is the oracle's answer to noisy costs that favour its parents' elements.
// When the population stops improving, it is replaced by a larger one whose walks are longer.
#include <algorithm>

#include "search/neighbours.hpp"
#include "search/search.hpp"
#include "search/starts.hpp"

namespace copic {
namespace {

/// Starts from relaxations, with their walks, get this part of the steps. It shrinks each time that one sets no record.
constexpr double relaxed_share = 0.5;
constexpr double relaxed_disappointment = 0.8;

class Population final : public Task {
 public:
  Population(const Instance& instance, const WalkerFactory& walkers, std::uint64_t seed, Run& run, Meter& meter)
      : instance_(instance),
        run_(run),
        meter_(meter),
        random_(seed),
        walker_(walkers(random_, meter)),
        oracle_(instance.rows().size() > most_rows_for_oracles ? instance.x().system->oracle(meter)
                                                               : instance.oracle(0, meter)),
        cost_(instance.x().size()),
        starts_(soft_assignments(instance, run, random_, meter)) {
    if (!starts_) starts_ = singular_vectors(instance, meter);
    if (instance.solutions() > 1) neighbours_.emplace(instance, run, meter);
  }

  bool advance(std::int64_t steps) override {
    for (const std::int64_t end = meter_.steps() + steps; meter_.steps() < end;) {
      const std::int64_t before = meter_.steps();
      if (!walking_) {
        const bool has_room = (run_.level() == infinity && record_ < infinity) ||
                              neighbour_steps_ < run_.settings().neighbour_ratio * (steps_[0] + steps_[1]);
        if (neighbours_ && has_room && neighbours_->offer_next()) {
          neighbour_steps_ += static_cast<double>(meter_.steps() - before);
          continue;
        }
        walking_ = begin_walk();
      } else if (!walker_->advance()) {
        walking_ = false;
        flush();
        admit({sorted(walker_->best().x), walk_value()});
      }
      steps_[is_relaxed_ ? 1 : 0] += static_cast<double>(meter_.steps() - before);
    }
    if (meter_.steps() >= next_offer_) flush();
    return true;
  }

  void flush() override {
    const double value = walk_value();
    if (value >= offered_ || value > run_.level() + 1e-3 * std::abs(run_.level())) return;
    offered_ = value;
    const Solution solution = walker_->best();
    run_.offer(instance_, solution.x, solution.y);
    // Pricing a solution from scratch costs far more than a step of a walk.
    next_offer_ = meter_.steps() + 30 * instance_.q().row_steps(length(solution.x));
  }

 private:
  struct Individual {
    Member x;
    double value;
  };

  double walk_value() const {
    if (!walker_->is_rough() || walker_->best_value() == infinity) return walker_->best_value();
    const Solution solution = walker_->best();
    return instance_.objective(solution.x, solution.y);
  }

  bool begin_relaxed_walk() {
    const std::vector<double> cost = starts_->next();
    if (cost.empty()) {
      starts_.reset();
      return false;
    }
    const Answer& answer = oracle_->minimize(cost, instance_.x().fix);
    if (!answer.found || !obeys(answer.member, instance_.x().fix)) return false;
    walker_->begin(answer.member, effort_, true);
    return true;
  }

  bool begin_walk() {
    is_relaxed_ = starts_ && steps_[0] >= starts_->wait() && steps_[1] <= share_ * (steps_[0] + steps_[1]);
    if (is_relaxed_) return begin_relaxed_walk();
    const bool bred = length(members_) >= capacity_;
    if (!bred && !run_best_used_) {
      run_best_used_ = true;
      if (const auto incumbent = run_.incumbent()) {
        walker_->begin(incumbent->x, effort_, true);
        return true;
      }
    }
    meter_.tick(5 * length(cost_));
    // Most inexact oracles do best without negative costs.
    const double centre = instance_.x().system->takes_any_signs() ? 0 : 2;
    const double blur = bred ? 1 + 1.6 * random_.unit() * random_.unit() : 2;
    for (double& cost : cost_) cost = centre + (bred ? 1 : 0) + blur * (random_.unit() - 0.5);
    if (bred) {
      const int first = random_.below(capacity_);
      for (const int parent : {first, (first + random_.between(1, capacity_ - 1)) % capacity_}) {
        for (const int e : members_[parent].x) cost_[e] -= 1;
      }
    }
    const Answer& answer = oracle_->minimize(cost_, instance_.x().fix);
    if (!answer.found || !obeys(answer.member, instance_.x().fix)) return false;
    walker_->begin(answer.member, effort_, bred);
    return true;
  }

  static int distance(const Member& a, const Member& b) {
    int shared = 0;
    for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
      const int left = a[i];
      shared += left == b[j];
      i += left <= b[j];
      j += b[j] <= left;
    }
    return length(a) + length(b) - 2 * shared;
  }

  /// A child competes with its nearest neighbour if that is close, and otherwise with the worst member.
  void admit(Individual child) {
    offered_ = run_.level();
    if (is_relaxed_) share_ = child.value < record_ ? relaxed_share : share_ * relaxed_disappointment;
    if (child.value == infinity) return;
    if (child.value < record_) {
      record_ = child.value;
      idle_ = 0;
    }
    if (length(members_) < capacity_) {
      members_.push_back(std::move(child));
      return;
    }
    auto rival = std::max_element(members_.begin(), members_.end(),
                                  [](const auto& a, const auto& b) { return a.value < b.value; });
    int nearest = 1 + static_cast<int>(walker_->niche() * length(child.x));
    for (auto other = members_.begin(); other != members_.end(); ++other) {
      if (const int apart = distance(child.x, other->x); apart < nearest) {
        nearest = apart;
        rival = other;
      }
    }
    if (child.value < rival->value) *rival = std::move(child);
    if (++idle_ > 6 * capacity_) restart();
  }

  void restart() {
    members_.clear();
    record_ = infinity;
    idle_ = 0;
    capacity_ = std::min(capacity_ + 4, 40);
    effort_ = std::min(effort_ * 2, 256.0);
  }

  const Instance& instance_;
  Run& run_;
  Meter& meter_;
  Random random_;
  std::unique_ptr<Walker> walker_;
  std::unique_ptr<Oracle> oracle_;
  std::vector<double> cost_;
  std::optional<Neighbours> neighbours_;
  double neighbour_steps_ = 0;
  std::unique_ptr<Starts> starts_;
  bool is_relaxed_ = false;
  double share_ = relaxed_share;
  std::array<double, 2> steps_{};  // On other walks, and on relaxed ones.

  std::vector<Individual> members_;
  int capacity_ = 8;
  double effort_ = 1;
  double record_ = infinity;
  int idle_ = 0;
  bool walking_ = false;
  bool run_best_used_ = false;
  double offered_ = infinity;
  std::int64_t next_offer_ = 0;
};

}  // namespace

std::unique_ptr<Task> make_search(const Instance& instance, const WalkerFactory& walkers, std::uint64_t seed, Run& run,
                                  Meter& meter) {
  return std::make_unique<Population>(instance, walkers, seed, run, meter);
}

}  // namespace copic
