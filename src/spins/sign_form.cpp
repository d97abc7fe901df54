#include "spins/sign_form.hpp"

namespace copic {

void SignForm::reset(int nodes, int stride) {
  nodes_ = nodes;
  stride_ = stride;
  // The kernel reads a little beyond a row.
  entries_.assign((nodes + 1) * stride, 0);
  constant_ = size_ = terms_ = 0;
}

std::optional<double> SignForm::bound_with(std::span<const double> diagonal, const kernels::SdpKernels& kernels,
                                           Meter& meter) {
  constexpr int rows_at_once = 32;
  factor_ = entries_;
  trace_ = 0;
  for (int v = 0; v < nodes_; ++v) trace_ += factor_[v * stride_ + v] = diagonal[v];
  for (int first = 0; first < nodes_; first += rows_at_once) {
    meter.tick(std::int64_t{rows_at_once} * (first + rows_at_once) * (6 + first / 12));
    if (!kernels.cholesky(factor_.data(), first, std::min(nodes_, first + rows_at_once), stride_)) return std::nullopt;
  }
  // A factorisation that ends is exact for a matrix whose entries differ by at most n + 1 roundings of the root of
  // their two diagonal entries (Demmel), and those roots add up to at most n times the trace.
  return constant_ - trace_ - rounding_error(nodes_ + 3.0, (nodes_ + 1.0) * trace_) - rounding_error(terms_ + 8, size_);
}

bool SignForm::implies(int u, int v, int sign, double gap, Meter& meter) const {
  // With the factor L, signs within the gap have |Lᵀs|² ≤ gap. So where L·z = a, |a·s| ≤ |z|·√gap; and for the
  // difference a of the two nodes, that is 2 if they break the tie. The substitution misses a·s by at most n roundings
  // of |z|·√(n·trace).
  const double reach = std::sqrt(gap) + rounding_error(nodes_ + 3.0, std::sqrt(2 * nodes_ * trace_));
  const double limit = 3.99 / (reach * reach);
  const int first = std::min(u, v);
  std::vector<double> z(nodes_);
  double squares = 0;
  for (int i = first; i < nodes_ && squares < limit; ++i) {
    meter.tick(10 + (i - first) / 2);
    const double* row = &factor_[i * stride_];
    const double wanted = i == u ? 1 : i == v ? -sign : 0;
    z[i] = (wanted - std::transform_reduce(row + first, row + i, &z[first], 0.0)) / row[i];
    squares += z[i] * z[i];
  }
  return squares < limit;
}

}  // namespace copic
