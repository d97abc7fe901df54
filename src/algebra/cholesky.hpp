// Proves that a symmetric matrix A of doubles is semidefinite but for a known allowance, by factoring it in floating
// point. No eigenvalue has to be accurate: it is enough that the factorisation ends.
//
// Claim. If it ends with the factor L, then for every real z
//
//     zᵀAz ≥ |Lᵀz|² − allowance(Σ |z_i|, Σ |z_i|·a_ii).
//
// Derivation. Let n be the order, u = 2⁻⁵³, γ = (n + 1)·u / (1 − (n + 1)·u), and l_i row i of L.
//
// 1. For j ≤ i the kernel computes r = a_ij − Σ_{k<j} l_ik·l_jk, and then l_ij = r / l_jj, or l_ii = √r if r > 0. In
//    whatever order the sum is taken, fused or not, each of its products is rounded at most n − 1 times. Solved for
//    a_ij, the last product l_ij·l_jj carries the roundings of the subtraction and the division; on the diagonal, that
//    of the subtraction and twice that of the root, and for n = 1 nothing is subtracted. None of these counts is above
//    n + 1, so LLᵀ = A + E with |e_ij| ≤ γ·Σ_k |l_ik·l_jk| ≤ γ·|l_i|·|l_j|.
// 2. On the diagonal this says |l_i|² ≤ a_ii / (1 − γ). So |e_ij| ≤ γ / (1 − γ) · √(a_ii·a_jj).
// 3. Hence zᵀEz ≤ γ / (1 − γ) · (Σ |z_i|·√a_ii)² ≤ γ / (1 − γ) · Σ |z_i| · Σ |z_i|·a_ii, by Cauchy–Schwarz.
//    The 2% in `rounding_error` cover the denominators, and the rounding of the allowance itself.
// 4. A product or quotient that underflows is off by up to η = 2⁻¹⁰⁷⁵ more; sums and roots are not. That adds to e_ij
//    at most (n − 1)·η for the products, and η·l_jj ≤ η·(1 + a_jj) for the quotient. The part η·a_jj vanishes in the
//    2%, and the rest adds n·η·(Σ |z_i|)² to zᵀEz. It is taken four times, which covers its own effect on step 2, and
//    an allowance that underflows.
// 5. An overflow or a NaN in row i reaches its pivot, which is then not positive. An infinite a_ii makes the allowance
//    infinite.
//
// Steps 1 and 2 are Demmel's, as in Higham, "Accuracy and Stability of Numerical Algorithms", chapter 10. Their use as
// a proof, with underflow, is from Rump, "Verification of positive definiteness", BIT 46 (2006).
#pragma once

#include <span>
#include <vector>

#include "copic/problem.hpp"
#include "tools/meter.hpp"

namespace copic {

class Cholesky {
 public:
  /// A has this diagonal, and below it the entries of `lower`. False if a pivot is not positive; the other members
  /// then mean nothing.
  bool factor(const Matrix& lower, std::span<const double> diagonal, Meter& meter);

  /// For all z with Σ |z_i| ≤ `sum` and Σ |z_i|·a_ii ≤ `weighted_sum`, where `sum` ≥ 1. Signs have n and the trace.
  double allowance(double sum, double weighted_sum) const;
  /// Rounded up.
  double trace() const { return trace_; }
  /// Of L, up to its diagonal.
  const double* row(int i) const { return &factor_[i * stride_]; }

 private:
  int size_ = 0;
  std::size_t stride_ = 0;
  double trace_ = 0;
  std::vector<double> factor_;
};

}  // namespace copic
