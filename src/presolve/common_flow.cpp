// In a quadratic assignment problem, a flow that all pairs of items have in common costs the same in every solution,
// and so does a common distance. Where that dwarfs the differences, it moves into the offset. Floats are left alone,
// since the offset would round.
#include <cmath>

#include "presolve/rule.hpp"

namespace copic {
namespace {

constexpr double least_dwarfing = 16;

/// Takes the common part out of the entries off the diagonal, and returns it.
double take_out_common_part(Matrix& matrix) {
  double lowest = infinity;
  double highest = -infinity;
  const auto for_each = [&](auto visit) {
    for (int i = 0; i < matrix.rows(); ++i) {
      for (int j = 0; j < i; ++j) {
        visit(matrix(i, j));
        visit(matrix(j, i));
      }
    }
  };
  for_each([&](double value) { lowest = std::min(lowest, value), highest = std::max(highest, value); });
  const double common = std::clamp(0.0, lowest, highest);
  if (std::abs(common) <= least_dwarfing * (highest - lowest)) return 0;
  for_each([&](double& value) { value -= common; });
  return common;
}

double sum_off_diagonal(const Matrix& matrix) {
  double total = 0;
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < i; ++j) total += matrix(i, j) + matrix(j, i);
  }
  return total;
}

}  // namespace

std::optional<Rewrite> take_out_common_flow(const Problem& problem, const Instance& instance) {
  const Kronecker* seen = koopmans_beckmann(instance);
  if (!seen || seen->left.rows() < 2 || !instance.numbers().integral || instance.q_mass().largest() == 0)
    return std::nullopt;
  Kronecker q = std::get<Kronecker>(problem.interaction);
  const double flow = take_out_common_part(q.left);
  double constant = flow * sum_off_diagonal(q.right);
  const double distance = take_out_common_part(q.right);
  constant += distance * sum_off_diagonal(q.left);
  if (flow == 0 && distance == 0) return std::nullopt;
  return Rewrite{{problem.x, std::nullopt, std::move(q), problem.offset + constant, problem.sense, problem.name,
                  problem.constraints, problem.remainders},
                 std::identity(),
                 std::identity()};
}

}  // namespace copic
