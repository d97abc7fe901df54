// Local search under many rows for any family, by its oracle. An element costs its slope, plus what it adds to the
// weighted breaches while the others stay as they are. A side takes the cheapest member, and rows that stay broken gain
// weight. Newcomers may clash with each other, so while rows break, ever fewer of them are offered at their own cost.
// Until its first solution a walk ignores the objective.
#include <cmath>

#include "search/repairs.hpp"

namespace copic {
namespace {

constexpr double patient_rounds = 40;
/// Of the weights, in each round.
constexpr double round_rise = 1.5;
constexpr double round_fall = 1.2;
constexpr double highest_weight = 1e6;

class WeightedResponses final : public Walker {
 public:
  WeightedResponses(std::shared_ptr<const RepairModel> model, Random& random, Meter& meter)
      : model_(std::move(model)),
        instance_(model_->q.instance),
        random_(random),
        meter_(meter),
        sums_(model_->rows),
        slopes_(model_->q, meter),
        weights_(model_->rows.ranges.size(), 1),
        oracles_{instance_.x().system->oracle(meter),
                 instance_.tied() ? nullptr : instance_.y().system->oracle(meter)} {}

  void begin(const Member& x, double effort, bool /*bred*/) override {
    const std::vector<char> chosen = indicator(model_->rows.variables(), x);
    sums_.reset(chosen, meter_);
    slopes_.reset(chosen);
    value_ = slopes_.value_at(chosen);
    best_value_ = infinity;
    round_ = improved_at_ = 0;
    strictness_ = 2;
    welcome_ = 0.5;
    patience_ = static_cast<int>(effort * patient_rounds);
    toll_ = std::exp2(-1 - 5 * random_.unit());
  }

  bool advance() override {
    const std::size_t broken_before = sums_.broken().size();
    // y starts without a member, so it answers first.
    if (!respond(instance_.tied() ? 0 : 1 - round_ % 2)) return false;
    ++round_;
    for (const int range : sums_.broken()) weights_[range] = std::min(weights_[range] * round_rise, highest_weight);
    const bool holds = sums_.broken().empty();
    if (best_value_ < infinity) {
      strictness_ = std::clamp(holds ? strictness_ / round_fall : strictness_ * round_rise, 0.1, 100.0);
      if (holds || sums_.broken().size() >= broken_before)
        welcome_ = std::min(welcome_ * (holds ? round_rise : 1 / round_rise), 1.0);
    }
    if (holds) {
      meter_.tick(length(weights_));
      for (double& weight : weights_) weight = std::max(weight / round_fall, 1.0);
    }
    if (holds && value_ + 1e-12 * std::abs(value_) < best_value_) {
      best_value_ = value_;
      best_ = solution_at(instance_, sums_.chosen());
      improved_at_ = round_;
    }
    return round_ - improved_at_ < patience_;
  }

  Solution best() const override { return best_; }

 private:
  bool respond(int side) {
    const Part& part = side == 0 ? instance_.x() : instance_.y();
    const int first = side * instance_.x().size();
    const bool is_seeking = best_value_ == infinity;
    cost_.resize(part.size());
    double total = 0;
    for (int e = 0; e < part.size(); ++e) total += std::abs(cost_[e] = is_seeking ? 0 : slopes_.of(first + e));
    const double dearest = cost_.empty() ? 0 : std::max(0.0, std::ranges::max(cost_));
    const double unit = total > 0 ? total / part.size() : 1;
    for (int e = 0; e < part.size(); ++e) {
      const bool is_chosen = sums_.chosen()[first + e] != 0;
      meter_.tick(20 + 5 * length(model_->rows.of(first + e)));
      double growth = 0;
      for (const WalkRows::Cell& cell : model_->rows.of(first + e))
        growth += weights_[cell.range] * (sums_.breach(cell.range, sums_.change_of(cell)) - sums_.breach(cell.range));
      growth = unit * (strictness_ * growth + toll_ * random_.unit());
      if (!is_seeking && !is_chosen && random_.unit() >= welcome_) growth += std::max(0.0, dearest - cost_[e]);
      cost_[e] += is_chosen ? -growth : growth;
      // Most inexact oracles do best without negative costs.
      if (!part.system->takes_any_signs()) cost_[e] = std::max(cost_[e], 0.0);
    }
    const Answer& answer = oracles_[side]->minimize(cost_, part.fix);
    if (!answer.found || !obeys(answer.member, part.fix)) return false;
    const std::vector<char> wanted = indicator(part.size(), answer.member);
    for (int e = 0; e < part.size(); ++e) {
      if (wanted[e] == sums_.chosen()[first + e]) continue;
      const double sign = wanted[e] ? 1 : -1;
      value_ += sign * slopes_.of(first + e);
      slopes_.try_flip(first + e, sign);
      slopes_.keep();
      sums_.flip(first + e, [](int /*range*/, double /*growth*/) {});
    }
    return true;
  }

  std::shared_ptr<const RepairModel> model_;
  const Instance& instance_;
  Random& random_;
  Meter& meter_;
  RangeSums sums_;
  Slopes slopes_;
  std::vector<double> weights_;  // In mean slopes. They last from walk to walk.
  std::array<std::unique_ptr<Oracle>, 2> oracles_;
  std::vector<double> cost_;
  Solution best_;
  double value_ = 0;
  double toll_ = 0;
  double strictness_ = 1;  // Multiplies all weights.
  double welcome_ = 1;     // The share of the elements that may come in for the sake of the objective.
  int round_ = 0;
  int improved_at_ = 0;
  int patience_ = 0;
};

}  // namespace

WalkerFactory weighted_responses(std::shared_ptr<const RepairModel> model) {
  return [model = std::move(model)](Random& random, Meter& meter) {
    return std::make_unique<WeightedResponses>(model, random, meter);
  };
}

}  // namespace copic
