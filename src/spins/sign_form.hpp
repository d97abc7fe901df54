#pragma once

#include <cmath>
#include <optional>

#include "kernels/sdp_kernels.hpp"
#include "tools/meter.hpp"
#include "tools/util.hpp"

namespace copic {

/// A quadratic form over signs, as the lower triangle of a symmetric matrix, with a count of its rounding.
class SignForm {
 public:
  void reset(int nodes, int stride);
  /// Adds weight · s_u · s_v.
  void add(int u, int v, double weight) {
    if (u == v) return constant_ += weight, void(size_ += std::abs(weight));
    entries_[std::max(u, v) * stride_ + std::min(u, v)] += weight / 2;
    size_ += std::abs(weight);
  }
  void add_constant(double value) { add(0, 0, value); }
  /// Each entry has gathered at most this many more terms.
  void count_terms(double count) { terms_ += count; }

  double constant() const { return constant_; }
  /// u > v.
  double entry(int u, int v) const { return entries_[u * stride_ + v]; }

  /// A proven bound on the form, if the matrix with this diagonal is positive definite. It is about the constant less
  /// the sum of the diagonal.
  std::optional<double> bound_with(std::span<const double> diagonal, const kernels::SdpKernels& kernels, Meter& meter);
  /// After a bound has been found: whether all signs with s_u ≠ sign · s_v are more than `gap` above it.
  bool implies(int u, int v, int sign, double gap, Meter& meter) const;

 private:
  int nodes_ = 0;
  int stride_ = 0;
  std::vector<double> entries_;
  std::vector<double> factor_;
  double constant_ = 0;
  double size_ = 0;
  double terms_ = 0;
  double trace_ = 0;
};

}  // namespace copic
