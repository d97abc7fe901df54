// A quadratic form over n signs, f(s) = c + sᵀMs, where M is symmetric with a zero diagonal; and its proven minimum.
//
// Since s_i² = 1, any diagonal D gives f(s) = c − trace D + sᵀ(M + D)s. If M + D has a Cholesky factor L, then by
// algebra/cholesky.hpp
//
//     f(s) ≥ c − trace D − allowance + |Lᵀs|².
//
// Without the last term this is the bound; with it, ties follow.
#pragma once

#include <cmath>
#include <optional>

#include "algebra/cholesky.hpp"
#include "tools/util.hpp"

namespace copic {

class SignForm {
 public:
  void reset(int nodes);
  /// Adds weight · s_u · s_v. The weight may have been rounded twice.
  void add(int u, int v, double weight) {
    if (u == v) constant_ += weight;
    if (u != v) entries_(std::max(u, v), std::min(u, v)) += weight / 2;
    size_ += std::abs(weight);
  }
  void add_constant(double value) { add(0, 0, value); }
  /// Each entry, and the constant, may gather one term uncounted; this allows so many more.
  void count_terms(double count) { terms_ += count; }

  double constant() const { return constant_; }
  /// u > v.
  double entry(int u, int v) const { return entries_(u, v); }

  /// The bound, if the matrix with this diagonal has a factor.
  std::optional<double> bound_with(std::span<const double> diagonal, Meter& meter);
  /// After a bound has been found: whether all signs with s_u ≠ sign · s_v are more than `gap` above it.
  bool implies(int u, int v, int sign, double gap, Meter& meter) const;

 private:
  Matrix entries_;  // Below the diagonal.
  Cholesky cholesky_;
  double constant_ = 0;
  double size_ = 0;
  double terms_ = 0;
};

}  // namespace copic
