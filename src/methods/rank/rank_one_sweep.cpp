#include "methods/rank/rank_one_sweep.hpp"

#include <algorithm>
#include <cmath>

#include "tools/stoppable_sort.hpp"

namespace copic {
namespace {

/// The best subset for costs c + t·a, as t rises from −∞.
class Sweep {
 public:
  Sweep(const Part& side, Costs cost, Costs weight, double sign, Meter& meter)
      : cost_(cost), weight_(weight), chosen_(side.size()) {
    for (int e = 0; e < side.size(); ++e) {
      meter.tick(60);
      const bool open = side.fix[e] == Fix::open;
      if (open && weight[e] != 0) events_.emplace_back(-cost[e] / (sign * weight[e]), e);
      if (open ? (weight[e] == 0 ? cost[e] < 0 : sign * weight[e] > 0) : side.fix[e] == Fix::in) flip(e);
    }
    start_ = chosen_;

    stoppable_sort(events_.begin(), events_.end(), meter,
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  }

  bool done() const { return passed_ == length(events_); }
  double next_event() const { return events_[passed_].first; }
  void advance() { flip(events_[passed_++].second); }
  int passed() const { return passed_; }
  double cost() const { return total_cost_.value(); }
  double weight() const { return total_weight_.value(); }

  Member member_after(int events) const {
    std::vector<char> chosen = start_;
    for (int k = 0; k < events; ++k) chosen[events_[k].second] ^= 1;
    return support(chosen);
  }

 private:
  void flip(int e) {
    const double sign = (chosen_[e] ^= 1) ? 1 : -1;
    total_cost_.add(sign * cost_[e]);
    total_weight_.add(sign * weight_[e]);
  }

  Costs cost_;
  Costs weight_;
  std::vector<char> chosen_;
  std::vector<char> start_;
  std::vector<std::pair<double, int>> events_;
  int passed_ = 0;
  Accumulator total_cost_;
  Accumulator total_weight_;
};

}  // namespace

void sweep_rank_one(const Instance& instance, const LowRank& model, Run& run, Meter& meter) {
  Sweep x(instance.x(), model.linear.x, model.factors.left.row(0), 1, meter);
  Sweep y(instance.y(), model.linear.y, model.factors.right.row(0), -1, meter);
  double least = infinity;
  std::pair<int, int> best;
  for (;; x.advance()) {
    meter.tick(30);
    for (; !y.done() && y.next_event() < -x.weight(); y.advance()) meter.tick(10);
    const double value = x.cost() + y.cost() + x.weight() * y.weight();
    if (value < least) {
      least = value;
      best = {x.passed(), y.passed()};
    }
    if (x.done()) break;
  }
  run.offer(instance, x.member_after(best.first), y.member_after(best.second));
  // With integers below 2^50, a quotient never rounds past an integer, and only integers are compared with it.
  const Numbers& numbers = instance.numbers();
  // Otherwise a rounded quotient is the exact one of a slightly different cost, and likewise a rounded weight.
  constexpr int roundings = 12;
  const double value = model.linear.constant + least;
  run.raise_bound(numbers.integral && model.as_given
                      ? numbers.safe_sum(value, 0)
                      : numbers.safe(add_down(value, -model.remainder), roundings, numbers.magnitude()),
                  "rank-one sweep");
}

}  // namespace copic
