#pragma once

#include <array>
#include <cmath>
#include <numeric>

#include "analysis/outliers.hpp"
#include "analysis/structure.hpp"
#include "bounds/rlt_node.hpp"

namespace copic {

/// What the threads of an assignment tree share: its root, and the way from a node's integers to the objective.
struct AssignmentSearch {
  AssignmentSearch(Instance given, Meter& meter)
      : instance(std::move(given)), n(instance.x().system->largest_member()) {
    AssignmentCosts costs(instance, {}, meter);
    const double largest = std::max(2 * instance.q_mass().largest(), 2 * instance.numbers().largest / n);
    root.load(costs, RltNode::scale_for(largest), meter);
    costs.take_out_constants(meter);
    typical = typical_size(std::move(costs.pairs));
    const Kronecker* q = koopmans_beckmann(instance);
    if (q && !instance.needs_all_responses() && !instance.x().has_fixings() &&
        mass_of(instance.x().cost).largest() == 0)
      matrices = {&q->left, &q->right};
    std::int64_t divisor = 0;
    for (int a = 0; a < n * n && divisor != 1 && instance.numbers().integral; ++a) {
      meter.tick(30 * a);
      for (int b = 0; b <= a; ++b) {
        const double cost = instance.q().at(a, b) + (a == b ? instance.x().cost[a] : instance.q().at(b, a));
        if (cost < infinity) divisor = std::gcd(divisor, static_cast<std::int64_t>(cost));
      }
    }
    granularity = static_cast<double>(divisor);
  }

  /// The bound on the objective, from twice a scaled one.
  Bound bound_from(const RltNode& node, double doubled) const {
    const double value = add_down(node.base, doubled / 2 / node.scale);
    return instance.numbers().rounded_down(
        add_down(instance.offset(), granularity > 0 ? std::ceil(value / granularity) * granularity : value));
  }
  /// The most that twice a scaled bound can be while solutions up to the target remain.
  double level_of(const RltNode& node, double target) const {
    return 2 * node.scale * (at_most(target) - instance.offset() - node.base);
  }
  /// The nearest values that a solution can have.
  double at_most(double value) const {
    return granularity > 0 ? instance.offset() + std::floor((value - instance.offset()) / granularity) * granularity
                           : value;
  }
  Bound at_least(Bound bound) const {
    const bool is_between = std::abs(bound) < largest_exact_sum && at_most(bound) < bound;
    return is_between ? instance.numbers().rounded_down(at_most(bound) + granularity) : bound;
  }
  /// Whether a typical cost is too small in the node's integers.
  bool is_coarse(const RltNode& node) const {
    constexpr double coarse_cost = 256;
    return node.scale * typical < coarse_cost && typical > 0 && node.scale * granularity < coarse_cost;
  }

  Instance instance;
  int n;
  RltNode root;
  double typical = 0;      ///< The size of a pair's cost, without what is paid in any case.
  double granularity = 0;  ///< Objectives differ by multiples of this, if it is not 0.
  /// Those of the rows and of the columns, if their symmetries are the problem's.
  std::array<const Matrix*, 2> matrices{};
};

}  // namespace copic
