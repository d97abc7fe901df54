// A linear ordering problem, by its 3-cycle rows 0 ≤ a·x ≤ 1, where a·x = x_ij + x_jk − x_ik (Grötschel, Jünger and
// Reinelt, 1984). For any multipliers λ, a member costs at least
//
//     (c + Σ λ·a)·x − Σ max(λ, 0),
//
// and the oracle bounds the first term. Its costs are rounded down. In one multiplier the Lagrangian is concave, with a
// slope that falls from 2 to −2 at four points, so it is highest between the middle two. The ascent takes the centre of
// those, which stalls far less than an end would.
#include <cmath>

#include "bounds/estimates.hpp"
#include "bounds/relaxations.hpp"
#include "core/exact_oracle.hpp"
#include "core/item_pairs.hpp"

namespace copic {
namespace {

/// Each thread has a multiplier for each triple.
constexpr int most_cycle_items = 300;
constexpr int passes_per_round = 4;
/// The ascent goes on while its pace would close the gap within so many rounds.
constexpr double cycle_horizon = 12;
constexpr double first_cycle_horizon = 300;
constexpr int most_cycle_rounds = 300;

class ThreeCycles final : public Relaxation {
 public:
  ThreeCycles(Instance instance, Run& run, Meter& meter)
      : instance_(std::move(instance)),
        pairs_(instance_.x().system->as<Ordering>()->items),
        run_(run),
        meter_(meter),
        oracle_(instance_.x().system->oracle(meter)),
        linear_(instance_.x().cost),
        multipliers_(linear_.size() * std::max(0, pairs_.items() - 2) / 3) {
    for (int e = 0; e < length(linear_); ++e) linear_[e] = add_down(linear_[e], instance_.q().at(e, e));
  }

  Evaluation evaluate(const SideFixes& fixes, const std::function<void(Bound)>* report) override {
    const Fixes fix = fixes[0];
    const double horizon = fixes[0] == instance_.x().fix ? first_cycle_horizon : cycle_horizon;
    double before = reprice(fix);
    for (int round = 1; round <= most_cycle_rounds; ++round) {
      for (int pass = 0; pass < passes_per_round; ++pass) ascend(fix);
      const double now = reprice(fix);
      const double gap = std::min(run_.target() - now, instance_.numbers().magnitude());
      if (gap < 0 || (now - std::exchange(before, now)) * horizon <= gap) break;
      if (report) (*report)(instance_.numbers().rounded_down(now));
    }
    const Answer& answer = oracle_->minimize(priced_, fix);
    if (!answer.found) return {};
    meter_.tick(5 * length(priced_));
    run_.offer(instance_, answer.member, answer.member, instance_.offset() + sum_over(linear_, answer.member));
    const double least = add_down(constant_, answer.bound);
    Evaluation node{instance_.numbers().rounded_down(least)};
    if (run_.prunes(node.bound)) return node;
    const ReducedCosts& reduced = oracle_->reduced_costs();
    std::pair best(-infinity, -1);
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] != Fix::open) continue;
      const double regret = std::max(reduced.in[e], reduced.out[e]);
      if (run_.prunes(instance_.numbers().rounded_down(add_down(least, regret)))) {
        node.implied.push_back(encode(0, e, reduced.in[e] > 0 ? Fix::out : Fix::in));
      } else {
        best = std::max(best, {load_[e] - pairs_.items() * std::abs(priced_[e]), e});
      }
    }
    add_children(node, 0, best.second < 0 ? std::vector<Branch>(1) : instance_.x().system->branch(fix, best.second));
    return node;
  }

 private:
  template <class Visit>
  void for_cycles(Visit visit) {
    double* multiplier = multipliers_.data();
    for (int i = 0; i + 2 < pairs_.items(); ++i) {
      for (int j = i + 1; j + 1 < pairs_.items(); ++j) {
        const int ij = pairs_.element(i, j);
        const int count = pairs_.items() - 1 - j;
        meter_.tick(6 * count);
        for (int k = 0, jk = pairs_.element(j, j + 1); k < count; ++k) visit(*multiplier++, ij, jk + k, ij + 1 + k);
      }
    }
  }

  /// From scratch. Returns the Lagrangian, rounded down.
  double reprice(Fixes fix) {
    priced_ = linear_;
    load_.assign(linear_.size(), 0);
    Sum total(instance_.offset());
    for_cycles([&](double multiplier, int ij, int jk, int ik) {
      if (multiplier == 0) return;
      for (const int e : {ij, jk, ik}) {
        priced_[e] = add_down(priced_[e], e == ik ? -multiplier : multiplier);
        load_[e] += std::abs(multiplier);
      }
      if (multiplier > 0) total.add(-multiplier);
    });
    constant_ = total.at_least();
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] == Fix::in || (fix[e] == Fix::open && priced_[e] < 0)) total.add(priced_[e]);
    }
    return total.at_least();
  }

  /// A fixed pair is as good as one with a huge cost, which stays out of the sums.
  void ascend(Fixes fix) {
    const double huge = 4 * instance_.numbers().magnitude();
    const auto cost = [&](int e) { return fix[e] == Fix::open ? priced_[e] : fix[e] == Fix::in ? -huge : huge; };
    for_cycles([&](double& multiplier, int ij, int jk, int ik) {
      const double a = -cost(ij);
      const double b = -cost(jk);
      const double c = cost(ik);
      const double d = -multiplier;
      const double first = std::max(std::min(a, b), std::min(c, d));
      const double second = std::min(std::max(a, b), std::max(c, d));
      // Where fixings leave one side unbounded, the row holds anyway, or is as good as decided.
      const double change = std::abs(first) == huge ? second : std::abs(second) == huge ? first : (first + second) / 2;
      if (std::abs(change) >= huge) return;
      multiplier += change;
      priced_[ij] += change;
      priced_[jk] += change;
      priced_[ik] -= change;
    });
  }

  Instance instance_;
  ItemPairs pairs_;
  Run& run_;
  Meter& meter_;
  std::unique_ptr<Oracle> oracle_;
  std::vector<double> linear_;
  std::vector<double> multipliers_;  // Each subproblem starts from where the last has ended.
  std::vector<double> priced_;
  std::vector<double> load_;  // The sizes of the multipliers on each pair.
  double constant_ = 0;
};

}  // namespace

RelaxationPlan plan_three_cycles(const Instance& view, Structure& structure) {
  constexpr double node_passes = 30;
  constexpr double visited_power = 0.1;
  const auto* ordering = view.x().system->as<Ordering>();
  if (!ordering || !structure.diagonal()) return {.reason = "it is not an ordering without products"};
  if (ordering->items > most_cycle_items) return {.reason = "the ordering has too many items"};
  const double node_steps = node_passes * std::pow(ordering->items, 3);
  return {.reason = "the costs of the ordering are linear, so multipliers on its 3-cycles prune the search",
          .name = "3-cycles",
          .evidence = Evidence::termwise_floor,
          .prepare = [view](Run& run, Meter& /*meter*/) -> RelaxationFactory {
            return [view, &run](Meter& own) { return std::make_unique<ThreeCycles>(view, run, own); };
          },
          .steps = tree_setup_steps + node_steps* tree_nodes(view, visited_power),
          .root_steps = 10 * node_steps};
}

}  // namespace copic
