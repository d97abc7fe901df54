#include "analysis/reduction.hpp"

#include <cmath>

#include "core/exact_oracle.hpp"

namespace copic {

std::optional<Reduction> Reduction::of(const Instance& instance, Meter& meter, bool thorough) {
  if (instance.tied() || instance.q_mass().forbids) return std::nullopt;
  Reduction reduction;
  for (const int side : {0, 1}) {
    const Part& part = side == 0 ? instance.x() : instance.y();
    const SetSystem& system = *part.system;
    ExactOracle oracle(system, meter);
    const std::vector<double> zeros(part.size());
    const std::vector<Fix> open(part.size());
    const Answer& answer = thorough ? oracle.minimize(zeros, open) : oracle.plain().minimize(zeros, open);
    if (!answer.found) return std::nullopt;
    reduction.origins[side] = answer.member;
    const bool affordable = thorough || system.hull_steps() < 1e8 + 10 * system.oracle_steps();
    reduction.hulls[side] = affordable ? system.hull(meter) : Hull::everything(part.size(), false);
    if (!affordable && system.cardinality()) reduction.hulls[side] = Hull::constant_sums(std::vector<int>(part.size()));
    reduction.hulls[side].tight = reduction.hulls[side].tight && affordable && !part.has_fixings();
  }
  return reduction;
}

void project(const Hull& hull, Costs values, std::span<double> result) {
  for (int k = 0; k < hull.dimension(); ++k) {
    result[k] = 0;
    for (const auto [e, weight] : hull.direction(k)) result[k] += weight * values[e];
  }
}

void Reduction::row(const Coupling& q, int k, std::span<double> result, Meter& meter) const {
  std::vector<double> combined(q.columns());
  std::vector<double> single(q.columns());
  for (const auto [i, weight] : hulls[0].direction(k)) {
    meter.tick(q.row_steps(1) + q.columns());
    q.copy_row(i, single);
    for (int j = 0; j < q.columns(); ++j) combined[j] += weight * single[j];
  }
  meter.tick(2 * std::ssize(hulls[1].terms));
  project(hulls[1], combined, result);
}

double Reduction::entry(const Coupling& q, int k, int l) const {
  double total = 0;
  for (const auto [i, row_weight] : hulls[0].direction(k)) {
    for (const auto [j, column_weight] : hulls[1].direction(l)) total += row_weight * column_weight * q.at(i, j);
  }
  return total;
}

Factors Reduction::of_factors(const Factors& factors) const {
  const int rank = factors.left.rows();
  Factors result{Matrix::zeros(rank, hulls[0].dimension()), Matrix::zeros(rank, hulls[1].dimension())};
  for (int p = 0; p < rank; ++p) {
    project(hulls[0], factors.left.row(p), result.left.row(p));
    project(hulls[1], factors.right.row(p), result.right.row(p));
  }
  return result;
}

double Reduction::largest_weight() const {
  double product = 1;
  for (const Hull& hull : hulls) {
    double largest = 1;
    for (int k = 0; k < hull.dimension(); ++k) {
      double total = 0;
      for (const auto term : hull.direction(k)) total += std::abs(term.weight);
      largest = std::max(largest, total);
    }
    product *= largest;
  }
  return product;
}

double Reduction::entry_error(const Instance& instance) const {
  const double size = largest_weight() * instance.q_mass().largest();
  if (instance.q_mass().integral && size <= 0x1p53) return 0;
  double roundings = instance.numbers().entry_roundings;
  for (const Hull& hull : hulls) {
    std::size_t longest = 0;
    for (int k = 0; k < hull.dimension(); ++k) longest = std::max(longest, hull.direction(k).size());
    roundings += static_cast<double>(longest);
  }
  return rounding_error(roundings, size);
}

double Reduction::linear_part_error(const Instance& instance) {
  const Numbers& numbers = instance.numbers();
  if (instance.q_mass().integral && numbers.magnitude() <= largest_exact_sum) return 0;
  return rounding_error(numbers.entry_roundings + numbers.response_roundings, 3 * numbers.magnitude());
}

LinearPart Reduction::linear_part(const Instance& instance) const {
  LinearPart part{std::vector<double>(instance.x().size()), std::vector<double>(instance.y().size())};
  instance.q().add_rows(origins[0], part.y);
  instance.q_transposed().add_rows(origins[1], part.x);
  part.constant = -sum_over(part.y, origins[1]);
  return part;
}

}  // namespace copic
