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

class Certificate {
 public:
  Certificate(const DnnProblem& problem, const Splitting& splitting, const Lines& multipliers, Meter& meter)
      : problem_(problem),
        multipliers_(multipliers),
        scale_(splitting.scale),
        size_(problem.size()),
        stride_(splitting.stride),
        meter_(meter),
        form_(Matrix::zeros(size_, size_)) {
    meter.tick(5 * size_ * size_);
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j <= i; ++j) {
        const double cost = is_forbidden(i, j) || i >= problem.binaries() ? 0 : problem.cost(i, j);
        form_(i, j) = cost - multiplier(i, j);
        largest_ = std::max(largest_, std::abs(cost) + 2 * std::abs(multiplier(i, j)));
      }
    }
    add_equations(splitting.face.prices());
  }

  bool is_definite_with(double shift) {
    std::vector<double> diagonal(size_);
    for (int i = 0; i < size_; ++i) diagonal[i] = form_(i, i) + (i < problem_.binaries() ? shift : 0);
    return cholesky_.factor(form_, diagonal, meter_);
  }

  /// After `is_definite_with` has held for this shift.
  LinearFloor floor(double shift, bool has_cardinality) const {
    // The terms of an entry of S have a total size of at most `largest_` + shift. So those of zᵀSz, and those of the
    // floor at z, have at most that times (Σ z)². With n places and k equations, a term is rounded
    // - in S: twice as a product, twice for each equation that adds to its entry, and once with the shift: 2k + 3;
    // - in the floor: fewer than n times among the partners, and 3 times in a price or the constant: n + 3.
    const double sum = problem_.largest_sum;
    const double weighted_sum = sum * (largest_ + shift);
    const double roundings = 2.0 * length(problem_.equations) + size_ + 6;
    const double error = rounding_error(roundings, sum * weighted_sum) + cholesky_.allowance(sum, weighted_sum);
    LinearFloor result{multiplier(0, 0) - shift - error, std::vector<double>(problem_.fix.size())};
    for (int i = 1; i < problem_.binaries(); ++i) {
      result.prices[problem_.open[i - 1]] =
          multiplier(i, i) + 2 * multiplier(i, 0) - shift + (has_cardinality ? cheapest_partners(i) : 0);
    }
    return result;
  }

 private:
  bool is_forbidden(int i, int j) const { return i < problem_.binaries() && problem_.cost(i, j) == infinity; }
  /// j ≤ i.
  double multiplier(int i, int j) const {
    const double value = scale_ * multipliers_[i * stride_ + j];
    return (i < problem_.binaries() && (j == 0 || j == i)) || is_forbidden(i, j) || value > 0 ? value : 0;
  }

  void add_equations(const Matrix& prices) {
    std::vector<double> weights(size_);
    for (int r = 0; r < prices.rows(); ++r) {
      const double dearest = scale_ * mass_of(prices.row(r)).largest();
      for (const auto [i, weight] : problem_.equations[r]) {
        meter_.tick(size_);
        const double factor = scale_ * weight;
        weights[i] += std::abs(weight) * dearest;
        for (int j = 0; j <= i; ++j) form_(i, j) += factor * prices(r, j);
        for (int j = i; j < size_; ++j) form_(j, i) += factor * prices(r, j);
      }
    }
    largest_ += 2 * std::ranges::max(weights);
  }

  double cheapest_partners(int i) const {
    meter_.tick(6 * problem_.binaries());
    std::vector<double> pairs;
    int wanted = problem_.most_to_come - 1;
    for (int j = 1; j < problem_.binaries() && wanted > 0; ++j) {
      if (j == i || is_forbidden(i, j)) continue;
      const double value = multiplier(std::max(i, j), std::min(i, j));
      value > 0 ? pairs.push_back(value) : void(--wanted);
    }
    if (wanted <= 0) return 0;
    if (wanted > length(pairs)) return infinity;
    std::nth_element(pairs.begin(), pairs.begin() + wanted - 1, pairs.end());
    return std::reduce(pairs.begin(), pairs.begin() + wanted);
  }

  const DnnProblem& problem_;
  const Lines& multipliers_;
  double scale_;
  int size_;
  int stride_;
  Meter& meter_;
  Matrix form_;         // The lower triangle of S, without the shift.
  double largest_ = 0;  // No entry's terms are larger in all.
  Cholesky cholesky_;
};

}  // namespace

std::optional<LinearFloor> prove_floor(const DnnProblem& problem, const Splitting& splitting, const Lines& multipliers,
                                       double shift, bool has_cardinality, Meter& meter) {
  Certificate certificate(problem, splitting, multipliers, meter);
  shift = splitting.scale * (least_shift + shift * (problem.slacks.empty() ? shift_without_slacks : shift_with_slacks));
  for (int attempt = 1; attempt <= most_shifts; ++attempt) {
    if (certificate.is_definite_with(shift)) {
      LinearFloor floor = certificate.floor(shift, has_cardinality);
      return std::isfinite(floor.constant) ? std::optional(std::move(floor)) : std::nullopt;
    }
    shift *= 1 + 0.1 * attempt * attempt;
  }
  return std::nullopt;
}

}  // namespace copic
