#include "bounds/first_bound.hpp"

#include <cmath>

#include "analysis/structure.hpp"
#include "bounds/termwise_bound.hpp"

namespace copic {
namespace {

/// With more, the rounds in which an oracle prices a few of the rows would hold up the search.
constexpr std::int64_t most_priced_terms = 100'000;
/// The bound by terms may take this share of a method's steps.
constexpr double termwise_share = 0.02;
/// Up to this many steps it stands outside the limits, like presolve, so that even the shortest run has it.
constexpr double uninterrupted_steps = 2e7;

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

std::unique_ptr<Oracle> first_oracle(const Instance& instance, int side, Meter& meter) {
  std::int64_t terms = 0;
  for (const Row& row : instance.rows()) terms += 2 + row.term_count();
  const bool has_many = terms > most_priced_terms && instance.rows().size() > 100;
  return has_many ? (side == 0 ? instance.x() : instance.y()).system->oracle(meter) : instance.oracle(side, meter);
}

/// The members that are in the fewest rows. Those are the empty set, or the elements that stand for none, which keep
/// any rows that only limit what is chosen.
void offer_least_choice(const Instance& instance, Run& run, Meter& meter) {
  std::array<Member, 2> members;
  for (int side = 0; side < (instance.tied() ? 1 : 2); ++side) {
    const Part& part = side == 0 ? instance.x() : instance.y();
    std::vector<double> load(part.size(), 1);
    for (int e = 0; e < part.size(); ++e) load[e] += part.cost[e] != 0;
    for (const Row& row : instance.rows()) {
      for (const Term& term : row.terms[side]) ++load[term.element];
    }
    const auto oracle = part.system->oracle(meter);
    const Answer& least = oracle->minimize(load, part.fix);
    if (!least.found) return;
    members[side] = least.member;
  }
  run.offer(instance, members[0], members[instance.tied() ? 0 : 1]);
}

}  // namespace

void raise_to_termwise_bound(const Instance& instance, double method_steps, Run& run, Meter& meter) {
  const double steps = termwise_steps(instance) + 2 * instance.x().system->oracle_steps() +
                       (instance.tied() ? 0 : 2 * instance.y().system->oracle_steps());
  if (run.closed() || !(steps < termwise_share * method_steps)) return;
  Meter deaf;
  run.raise_bound(termwise_bound(instance, steps <= uninterrupted_steps ? deaf : meter), "bound by terms");
}

Bound first_solution_and_bound(const Instance& instance, Run& run, Meter& meter) {
  const SetSystem& x_system = *instance.x().system;
  const SetSystem& y_system = *instance.y().system;
  const Mass& q = instance.q_mass();
  const auto x_oracle = first_oracle(instance, 0, meter);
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
    const auto y_oracle = first_oracle(instance, 1, meter);
    std::vector<double> cost;
    instance.response_costs(x.member, cost, meter);
    const Answer& y = y_oracle->minimize(cost, instance.y().fix);
    if (x.found && y.found) run.offer(instance, x.member, y.member);
    bound.add(y_oracle->minimize(instance.y().cost, instance.y().fix).bound);
  }
  if (run.best() == infinity) offer_least_choice(instance, run, meter);
  return instance.numbers().rounded_down(bound.at_least());
}

}  // namespace copic
