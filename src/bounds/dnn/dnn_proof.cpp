#include "bounds/dnn/dnn_proof.hpp"

#include <cmath>

#include "algebra/cholesky.hpp"

namespace copic {
namespace {

constexpr int most_shifts = 10;
/// Slacks are not shifted, since their squares have no tight limit, so the others need this much more.
constexpr double shift_with_slacks = 1.12;
constexpr double shift_without_slacks = 1.005;
constexpr double least_shift = 2e-5;

/// The lower triangle of M, with the signs that the floor needs.
Matrix signed_multipliers(const DnnProblem& problem, const Splitting& splitting, const Lines& multipliers) {
  Matrix result = Matrix::zeros(problem.size(), problem.size());
  for (int i = 0; i < problem.size(); ++i) {
    for (int j = 0; j <= i; ++j) {
      const double value = splitting.scale * multipliers[i * splitting.stride + j];
      const bool is_free = i < problem.binaries() && (j == 0 || j == i || problem.cost(i, j) == infinity);
      if (is_free || value > 0) result(i, j) = value;
    }
  }
  return result;
}

/// The lower triangle of S, without the shift.
struct DualSlack {
  DualSlack(const DnnProblem& problem, const Splitting& splitting, const Matrix& multipliers, Meter& meter)
      : entries(Matrix::zeros(problem.size(), problem.size())) {
    const int size = problem.size();
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j <= i; ++j) {
        const double cost = i < problem.binaries() && problem.cost(i, j) != infinity ? problem.cost(i, j) : 0;
        entries(i, j) = cost - multipliers(i, j);
        largest = std::max(largest, std::abs(cost) + 2 * std::abs(multipliers(i, j)));
      }
    }
    const Matrix prices = splitting.face.prices();
    std::vector<double> sizes(size);
    for (int r = 0; r < prices.rows(); ++r) {
      const double largest_price = splitting.scale * mass_of(prices.row(r)).largest();
      for (const auto [i, weight] : problem.equations[r]) {
        meter.tick(size);
        const double factor = splitting.scale * weight;
        sizes[i] += std::abs(weight) * largest_price;
        for (int j = 0; j <= i; ++j) entries(i, j) += factor * prices(r, j);
        for (int j = i; j < size; ++j) entries(j, i) += factor * prices(r, j);
      }
    }
    largest += 2 * std::ranges::max(sizes);
  }

  Matrix entries;
  double largest = 0;  ///< No entry's terms are larger in all.
};

/// The least Σ M_ij over the other elements j of a solution with i, if exactly `most_to_come` are chosen.
double cheapest_partners(const DnnProblem& problem, const Matrix& multipliers, int i, Meter& meter) {
  meter.tick(6 * problem.binaries());
  std::vector<double> pairs;
  int wanted = problem.most_to_come - 1;
  for (int j = 1; j < problem.binaries() && wanted > 0; ++j) {
    if (j == i || problem.cost(i, j) == infinity) continue;
    const double value = multipliers(std::max(i, j), std::min(i, j));
    if (value > 0) pairs.push_back(value);
    if (value == 0) --wanted;
  }
  if (wanted <= 0) return 0;
  if (wanted > length(pairs)) return infinity;
  std::nth_element(pairs.begin(), pairs.begin() + wanted - 1, pairs.end());
  return std::reduce(pairs.begin(), pairs.begin() + wanted);
}

}  // namespace

std::optional<LinearFloor> prove_floor(const DnnProblem& problem, const Splitting& splitting, const Lines& multipliers,
                                       double shift, bool has_cardinality, Meter& meter) {
  const int size = problem.size();
  meter.tick(5 * size * size);
  const Matrix m = signed_multipliers(problem, splitting, multipliers);
  const DualSlack slack(problem, splitting, m, meter);
  shift = splitting.scale * (least_shift + shift * (problem.slacks.empty() ? shift_without_slacks : shift_with_slacks));
  Cholesky cholesky;
  std::vector<double> diagonal(size);
  for (int attempt = 1;; ++attempt) {
    for (int i = 0; i < size; ++i) diagonal[i] = slack.entries(i, i) + (i < problem.binaries() ? shift : 0);
    if (cholesky.factor(slack.entries, diagonal, meter)) break;
    if (attempt == most_shifts) return std::nullopt;
    shift *= 1 + 0.1 * attempt * attempt;
  }
  // The terms of an entry of S have a total size of at most `largest` + shift. So those of zᵀSz, and those of the floor
  // at z, have at most that times (Σ z)². With n places and k equations, a term is rounded
  // - in S: twice as a product, twice for each equation that adds to its entry, and once with the shift: 2k + 3;
  // - in the floor: fewer than n times among the partners, and 3 times in a price or the constant: n + 3.
  const double sum = problem.largest_sum;
  const double weighted_sum = sum * (slack.largest + shift);
  const double roundings = 2.0 * length(problem.equations) + size + 6;
  const double error = rounding_error(roundings, sum * weighted_sum) + cholesky.allowance(sum, weighted_sum);
  LinearFloor floor{m(0, 0) - shift - error, std::vector<double>(problem.fix.size())};
  for (int i = 1; i < problem.binaries(); ++i) {
    const double partners = has_cardinality ? cheapest_partners(problem, m, i, meter) : 0;
    floor.prices[problem.open[i - 1]] = m(i, i) + 2 * m(i, 0) - shift + partners;
  }
  return std::isfinite(floor.constant) ? std::optional(std::move(floor)) : std::nullopt;
}

}  // namespace copic
