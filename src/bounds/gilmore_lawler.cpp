// The Gilmore–Lawler bound, for any families (Gilmore 1962 and Lawler 1963, for quadratic assignment).
//
// Relaxation. Let T be the chosen elements of x, and l = d + Σ_{i in T} Q_i the costs that they leave y. Then
//
//     objective = paid + l·y + Σ_{open i} x_i·(c_i + Q_i·y).
//
// Each open i is allowed a y of its own, and so is l. That gives the price p_i = c_i + min_y Q_i·y, and the bound
// paid + min_y l·y + min_x p·x, in which every minimum is one oracle call. If k more elements are sure to come, each
// takes l / k into its own minimum. With tied sides, i's own member holds i, and takes half of each pair's cost.
//
// Dual. It is the level-1 RLT with all multipliers of y_ij = y_ji at 0, so there is nothing to tune or to store.
//
// Validity. A solution's y is among those that each minimum ranges over, and an oracle's bound holds in exact
// arithmetic for the costs that it was given. So only the sums that make those costs round; `evaluate` counts them.
#include <utility>

#include "bounds/estimates.hpp"
#include "bounds/relaxations.hpp"
#include "bounds/row_prices.hpp"
#include "core/exact_oracle.hpp"

namespace copic {
namespace {

/// With more rows than this, pricing them in each inner call costs more than it gains.
constexpr int most_inner_rows = 4;

class GilmoreLawler final : public Relaxation {
 public:
  GilmoreLawler(Instance instance, Run& run, Meter& meter)
      : instance_(std::move(instance)),
        run_(run),
        meter_(meter),
        outer_(instance_.oracle(0, meter)),
        inner_(length(instance_.rows()) <= most_inner_rows ? instance_.oracle(1, meter)
                                                           : instance_.y().system->oracle(meter)),
        price_(instance_.x().size()),
        row_(instance_.y().size()) {}

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* /*report*/) override {
    const Member taken = chosen_elements(fix[0]);
    std::fill(price_.begin(), price_.end(), 0.0);
    const double paid = instance_.tied() ? price_tied(taken, fix[0]) : price_two_sides(taken, fix);
    if (paid == infinity) return {};
    const Answer& answer = outer_->minimize(price_, fix[0]);
    // A term goes through a sum of rows, or with tied sides of rows and columns: `response_roundings` each. Then come
    // the share of l, the element's own row, the price, the inner bound on l, the outer bound and a reduced cost, which
    // makes 6 single steps; 2 more cover the rounding of `paid`.
    const double roundings = 2 * instance_.numbers().response_roundings + 8;
    const auto bound_with = [&](double extra) {
      return instance_.numbers().safe(paid + answer.bound + extra, roundings);
    };
    Evaluation node{bound_with(0)};
    if (run_.prunes(node.bound)) return node;
    if (answer.found) complete(answer.member);

    const std::vector<double>& extra = outer_->reduced_costs().in;
    narrowed_ = fix[0];
    for (int e = 0; e < length(price_); ++e) {
      if (fix[0][e] != Fix::open || (price_[e] < infinity && !run_.prunes(bound_with(extra[e])))) continue;
      narrowed_[e] = Fix::out;
      node.implied.push_back(encode(0, e, Fix::out));
    }
    const std::vector<Branch> branches = narrowest_branching(answer.member);
    add_children(node, 0, branches);
    for (int k = 0; k < length(branches); ++k) {
      for (const auto [e, value] : branches[k]) {
        if (value == Fix::in) node.children[k].bound = bound_with(extra[e]);
      }
    }
    return node;
  }

 private:
  /// With a known number of elements to come, each takes a share of y's linear costs into its own call, which is
  /// never weaker than a separate call for them.
  double price_two_sides(const Member& taken, const SideFixes& fix) {
    double paid = instance_.response_costs(taken, linear_, meter_);
    const int to_come = instance_.x().system->cardinality().value_or(0) - length(taken);
    if (to_come <= 0) paid += inner_->minimize(linear_, fix[1]).bound;
    for (double& cost : linear_) cost = to_come > 0 || cost == infinity ? cost / std::max(to_come, 1) : 0;
    for (int e = 0; e < length(price_) && paid < infinity; ++e) {
      if (fix[0][e] != Fix::open) continue;
      row_ = linear_;
      add_row(instance_.q(), e);
      price_[e] = instance_.x().cost[e] + inner_->minimize(row_, fix[1]).bound;
    }
    return paid;
  }

  double price_tied(const Member& taken, Fixes fix) {
    const double paid = instance_.objective(taken, taken);
    narrowed_.assign(fix.begin(), fix.end());
    for (int e = 0; e < length(price_) && paid < infinity; ++e) {
      if (fix[e] != Fix::open) continue;
      std::fill(row_.begin(), row_.end(), 0.0);
      add_row(instance_.q(), e);
      add_row(instance_.q_transposed(), e);
      price_[e] = instance_.x().cost[e] + std::exchange(row_[e], 0) / 2;
      for (const int f : taken) price_[e] += std::exchange(row_[f], 0);
      if (price_[e] == infinity) continue;
      narrowed_[e] = Fix::in;
      price_[e] += inner_->minimize(row_, narrowed_).bound / 2;
      narrowed_[e] = Fix::open;
    }
    return paid;
  }

  void add_row(const Coupling& q, int e) {
    meter_.tick(q.row_steps(1) + length(row_));
    q.add_rows({&e, 1}, row_);
  }

  void complete(const Member& x) {
    if (instance_.tied()) {
      meter_.tick(std::int64_t{3} * length(x) * length(x));
      run_.offer(instance_, x, x);
      return;
    }
    const double paid = instance_.response_costs(x, linear_, meter_);
    const Answer& answer = inner_->minimize(linear_, instance_.y().fix);
    if (answer.found) run_.offer(instance_, x, answer.member, paid + answer.value);
  }

  /// Among the branchings on a few elements of the relaxation's member, the one with the fewest parts.
  std::vector<Branch> narrowest_branching(Member candidates) const {
    constexpr int most_tried = 32;
    const SetSystem& system = *instance_.x().system;
    std::erase_if(candidates, [&](int e) { return narrowed_[e] != Fix::open; });
    std::sort(candidates.begin(), candidates.end(),
              [&](int a, int b) { return std::pair(price_[a], a) < std::pair(price_[b], b); });
    const int first = open_element(narrowed_, candidates);
    if (first < 0) return {Branch{}};
    std::vector<Branch> best = system.branch(narrowed_, first);
    for (int k = 1; k < std::min(length(candidates), most_tried) && best.size() > 2; ++k) {
      std::vector<Branch> other = system.branch(narrowed_, candidates[k]);
      if (other.size() < best.size()) best = std::move(other);
    }
    return best;
  }

  Instance instance_;
  Run& run_;
  Meter& meter_;
  std::unique_ptr<Oracle> outer_;
  std::unique_ptr<Oracle> inner_;
  std::vector<double> price_;
  std::vector<double> row_;
  std::vector<double> linear_;
  std::vector<Fix> narrowed_;
};

}  // namespace

RelaxationPlan plan_gilmore_lawler(const Instance& view, Structure& /*structure*/) {
  constexpr double visited_power = 0.6;
  constexpr double inexact_oracle_factor = 4;
  const SetSystem& y = *view.y().system;
  const double node_steps = view.x().size() * y.oracle_steps();
  return {.reason = "Q has no structure that a faster method could use, so Gilmore-Lawler bounds prune the search",
          .name = "Gilmore-Lawler",
          .prepare = [view](Run& run, Meter& meter) -> RelaxationFactory {
            return [relaxed = with_priced_rows(view, joint_row_prices(view, meter), meter), &run](Meter& own) {
              return std::make_unique<GilmoreLawler>(relaxed, run, own);
            };
          },
          .steps = tree_setup_steps +
                   tree_nodes(view, visited_power) * node_steps*(y.always_exact() ? 1 : inexact_oracle_factor),
          .root_steps = node_steps};
}

}  // namespace copic
