// A walker that needs only the oracles. The sides answer each other under noisy costs, and the noise fades: plain
// best responses stall early. A tied side answers the objective's slope at the current member instead, a part at a time
// if it is a product.
#include <cmath>

#include "analysis/outliers.hpp"
#include "core/row_oracle.hpp"
#include "search/search.hpp"

namespace copic {
namespace {

class NoisyResponses final : public Walker {
 public:
  NoisyResponses(const Instance& instance, Random& random, Meter& meter)
      : views_{instance, instance.swapped()},
        penalty_(forbidden_penalty(instance)),
        has_outliers_(instance.numbers().largest > outlier_ratio * typical_entry(instance.q())),
        random_(random),
        meter_(meter),
        rows_{RowsOnResponse(views_[0].rows()), RowsOnResponse(views_[1].rows())},
        starts_(instance.x().system->part_starts()) {
    for (const int leader : {0, 1}) {
      const Rows& rows = rows_[leader].rows();
      oracles_[leader] = rows.empty() ? views_[leader].oracle(1, meter)
                                      : std::make_unique<RowOracle>(*views_[leader].y().system, borrowed(rows), meter);
    }
  }

  void begin(const Member& x, double effort, bool bred) override {
    members_[0] = x;
    best_value_ = current_value_ = infinity;
    round_ = 0;
    rounds_ = 2 * static_cast<int>(effort * (views_[0].tied() ? 20 : 10));
    // The right noise depends on the instance, so walks try a wide range.
    heat_ = std::exp2(-1 - 3 * random_.unit()) * (bred ? 0.7 : 1);
  }

  bool advance() override {
    const double heat = round_ == 0 ? 0 : heat_ * std::max(0.0, 1 - 1.0 * round_ / rounds_);
    const double before = best_value_;
    views_[0].tied() ? follow_slope(heat) : respond(round_ % 2, round_ < rounds_ ? heat : 0);
    return ++round_ < rounds_ + 2 || best_value_ < before;
  }

  Solution best() const override { return best_; }

 private:
  static constexpr double outlier_ratio = 100;

  /// A multiple of the typical difference between costs, which a few huge ones cannot sway.
  double ordinary_spread() {
    constexpr int sample_size = 16;
    constexpr double generosity = 3;
    std::vector<double> differences(sample_size);
    for (double& value : differences) value = cost_[random_.below(length(cost_))];
    for (double& value : differences) value -= cost_[random_.below(length(cost_))];
    const double typical = typical_size(std::move(differences));
    return typical > 0 ? generosity * typical : infinity;
  }

  void respond(int leader, double heat) {
    const Instance& view = views_[leader];
    const double paid = view.response_costs(members_[leader], cost_, meter_);
    const bool may_hold =
        view.rows().empty() || rows_[leader].choose(indicator(view.x().size(), members_[leader]), meter_);
    const Answer* answer = minimize(leader, heat, view.y().fix);
    if (!answer) return;
    members_[1 - leader] = answer->member;
    const double value = paid + sum_over(cost_, answer->member);
    if (may_hold && !answer->breaks_rows && value < best_value_) {
      best_value_ = value;
      best_ = {members_[0], members_[1]};
    }
    // Until y has answered once, x has nothing to answer.
    has_response_ = true;
  }

  void follow_slope(double heat) {
    const Instance& instance = views_[0];
    Member& x = members_[0];
    if (round_ > 0) {
      instance.response_costs(x, cost_, meter_);
      instance.q_transposed().add_rows(x, cost_);
      const auto chosen = indicator(length(cost_), x);
      for (int e = 0; e < length(cost_); ++e) {
        if (cost_[e] < infinity) cost_[e] += instance.x().cost[e] + (chosen[e] ? -1 : 1) * instance.q().at(e, e);
      }
    }
    const Answer* answer = round_ > 0 ? minimize(0, 2 * heat, all_but_one_part(x)) : nullptr;
    const Member& next = answer ? answer->member : x;
    meter_.tick(std::int64_t{3} * length(next) * length(next) + 10 * length(cost_));
    const double value = instance.keeps_rows(next, next) ? instance.objective(next, next) : infinity;
    if (value > current_value_ + heat * spread_ * random_.unit()) return;
    x = next;
    current_value_ = value;
    if (value < best_value_) {
      best_value_ = value;
      best_ = {x, x};
    }
  }

  Fixes all_but_one_part(const Member& x) {
    if (starts_.size() == 2) return views_[0].x().fix;
    const int part = random_.below(length(starts_) - 1);
    fix_.assign(cost_.size(), Fix::out);
    for (const int e : x) fix_[e] = Fix::in;
    for (int e = starts_[part]; e < starts_[part + 1]; ++e) fix_[e] = views_[0].x().fix[e];
    return fix_;
  }

  /// The answer to `cost_` under noise, if it obeys the fixings.
  const Answer* minimize(int leader, double heat, Fixes fix) {
    if (leader == 1 && !has_response_) return nullptr;
    const Part& side = views_[leader].y();
    meter_.tick(8 * length(cost_));
    double sum = 0;
    double squares = 0;
    const double origin = cost_.empty() || cost_[0] == infinity ? 0 : cost_[0];
    for (double& cost : cost_) {
      const double centred = cost == infinity ? 0 : cost - origin;
      sum += centred;
      squares += centred * centred;
      if (cost == infinity) cost = penalty_;
    }
    const double count = std::max(1, length(cost_));
    spread_ = std::sqrt(std::max(0.0, squares / count - sum * sum / count / count));
    if (has_outliers_ && spread_ > 0) spread_ = std::min(spread_, ordinary_spread());
    if (spread_ == 0) spread_ = penalty_ / count;
    noisy_ = cost_;
    const bool keep_sign = !side.system->takes_any_signs();
    for (std::size_t e = 0; heat > 0 && e < cost_.size(); ++e) {
      noisy_[e] += heat * spread_ * random_.noise();
      if (keep_sign && cost_[e] >= 0) noisy_[e] = std::abs(noisy_[e]);
    }
    const Answer& answer = oracles_[leader]->minimize(noisy_, fix);
    return answer.found && (answer.exact || obeys(answer.member, side.fix)) ? &answer : nullptr;
  }

  std::array<Instance, 2> views_;
  double penalty_;
  bool has_outliers_;
  Random& random_;
  Meter& meter_;
  std::array<RowsOnResponse, 2> rows_;
  std::vector<int> starts_;
  std::vector<Fix> fix_;
  std::array<std::unique_ptr<Oracle>, 2> oracles_;  // By the side that is answered.
  std::array<Member, 2> members_;
  bool has_response_ = false;
  Solution best_;
  double current_value_ = infinity;
  std::vector<double> cost_;
  std::vector<double> noisy_;
  double spread_ = 0;
  double heat_ = 0;
  int round_ = 0;
  int rounds_ = 0;
};

}  // namespace

WalkerFactory noisy_responses(const Instance& instance) {
  return [instance](Random& random, Meter& meter) { return std::make_unique<NoisyResponses>(instance, random, meter); };
}

}  // namespace copic
