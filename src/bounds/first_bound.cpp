#include "bounds/first_bound.hpp"

#include <cmath>

#include "analysis/structure.hpp"

namespace copic {
namespace {

/// By Cauchy–Schwarz, if each entry of one matrix meets one of the other. It keeps a sum of squares from being
/// negative.
double least_by_norms(const Instance& instance) {
  const Kronecker* q = permuted_matrices(instance);
  if (!q) return -infinity;
  const auto norm = [](const Matrix& matrix) {
    Sum squares;
    for (const double value : matrix.values()) squares.add(value * value + 1e-300);
    return std::sqrt(squares.value());
  };
  const double product = norm(q->left) * norm(q->right);
  // A norm is rounded in a square, with the 1e-300 that makes up for underflow, in a Sum, and in the root. Two norms,
  // their product and the next line make 2 · (Sum::roundings + 3) + 2.
  const double most = product + rounding_error(2 * Sum::roundings + 8, product);
  return instance.numbers().integral ? -std::floor(most) : -most;
}

}  // namespace

Bound first_solution_and_bound(const Instance& instance, Run& run, Meter& meter) {
  const SetSystem& x_system = *instance.x().system;
  const SetSystem& y_system = *instance.y().system;
  const Mass& q = instance.q_mass();
  const auto x_oracle = instance.oracle(0, meter);
  const Answer& x = x_oracle->minimize(instance.x().cost, instance.x().fix);
  Sum bound(instance.offset());
  bound.add(x.bound);
  const double most_pairs = 1.0 * x_system.largest_member() * y_system.largest_member();
  const double least_pairs = 1.0 * x_system.cardinality().value_or(0) * y_system.cardinality().value_or(0);
  bound.add(std::max(least_by_norms(instance), add_down(std::max(-q.negative, multiply_down(most_pairs, q.lowest)),
                                                        multiply_down(least_pairs, q.least))));
  if (instance.tied()) {
    if (x.found) run.offer(instance, x.member, x.member);
  } else {
    const auto y_oracle = instance.oracle(1, meter);
    std::vector<double> cost;
    instance.response_costs(x.member, cost, meter);
    const Answer& y = y_oracle->minimize(cost, instance.y().fix);
    if (x.found && y.found) run.offer(instance, x.member, y.member);
    bound.add(y_oracle->minimize(instance.y().cost, instance.y().fix).bound);
  }
  return instance.numbers().rounded_down(bound.at_least());
}

}  // namespace copic
