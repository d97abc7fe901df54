#include "bounds/dnn/dnn_proof.hpp"

#include <cmath>

#include "kernels/sdp_kernels.hpp"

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
        form_((size_ + 1) * stride_) {
    meter.tick(5 * size_ * size_);
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j <= i; ++j) {
        const double cost = is_forbidden(i, j) || i >= problem.binaries() ? 0 : problem.cost(i, j);
        form_[i * stride_ + j] = cost - multiplier(i, j);
        largest_ = std::max(largest_, std::abs(cost) + 2 * std::abs(multiplier(i, j)));
      }
    }
    add_equations(splitting.face.prices());
  }

  bool is_definite_with(double shift) const {
    constexpr int rows_at_once = 32;
    std::vector<double> factor = form_;
    for (int i = 0; i < problem_.binaries(); ++i) factor[i * stride_ + i] += shift;
    const auto cholesky = kernels::sdp_kernels(kernels::highest_rank).cholesky;
    for (int first = 0; first < size_; first += rows_at_once) {
      meter_.tick(std::int64_t{rows_at_once} * (first + rows_at_once) * (6 + first / 12));
      if (!cholesky(factor.data(), first, std::min(size_, first + rows_at_once), stride_)) return false;
    }
    return true;
  }

  /// A factorisation that ends is exact for entries that differ by at most n + 1 roundings of the largest (Demmel).
  LinearFloor floor(double shift, bool has_cardinality) const {
    const double roundings = 2.0 * size_ + 3.0 * length(problem_.equations) + 16;
    const double error = rounding_error(roundings, 2 * std::pow(problem_.largest_sum, 2) * (largest_ + shift));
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
        for (int j = 0; j <= i; ++j) form_[i * stride_ + j] += factor * prices(r, j);
        for (int j = i; j < size_; ++j) form_[j * stride_ + i] += factor * prices(r, j);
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
  std::vector<double> form_;  // The lower triangle; the kernel reads a little beyond a row.
  double largest_ = 0;        // No entry's terms are larger in all.
};

}  // namespace

std::optional<LinearFloor> prove_floor(const DnnProblem& problem, const Splitting& splitting, const Lines& multipliers,
                                       double shift, bool has_cardinality, Meter& meter) {
  const Certificate certificate(problem, splitting, multipliers, meter);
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
