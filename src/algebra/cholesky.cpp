#include "algebra/cholesky.hpp"

#include "kernels/matrix_kernels.hpp"
#include "tools/rounding.hpp"

namespace copic {

bool Cholesky::factor(const Matrix& lower, std::span<const double> diagonal, Meter& meter) {
  constexpr int rows_per_tick = 32;
  size_ = lower.rows();
  stride_ = kernels::padded_order(size_);
  factor_.resize(stride_ * stride_);
  trace_ = 0;
  for (int first = 0; first < size_; first += rows_per_tick) {
    meter.tick(std::int64_t{rows_per_tick} * (first + rows_per_tick) * (6 + first / 12));
    const int end = std::min(size_, first + rows_per_tick);
    for (int i = first; i < end; ++i) {
      std::ranges::copy(lower.row(i).first(i), &factor_[i * stride_]);
      factor_[i * stride_ + i] = diagonal[i];
      trace_ = add_up(trace_, diagonal[i]);
    }
    if (!kernels::matrix_kernels().cholesky(factor_.data(), first, end, stride_)) return false;
  }
  return true;
}

double Cholesky::allowance(double sum, double weighted_sum) const {
  return rounding_error(size_ + 1, sum * weighted_sum) + size_ * sum * sum * 0x1p-1073;
}

}  // namespace copic
