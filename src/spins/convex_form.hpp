// The convex QP bound on min c + sᵀWs over signs with s_0 = 1.
//
// Relaxation. A diagonal D changes the objective of signs only by its trace. If W + D is definite on the nodes after 0,
// the open signs may be any real numbers. The best D is the dual of the basic semidefinite bound. With it the limits
// −1 ≤ s ≤ 1 add nothing at first, and later less than they cost.
//
// Bound. The objective is then its minimum plus (s − m)ᵀH⁻¹(s − m), as if s were Gaussian with the mean m and the
// covariance H. Deciding a sign adds (s_i − m_i)² / H_ii, and conditions the others on it, which is one step of a
// Cholesky factorisation of H.
//
// Validity. Coordinate descent on vectors only proposes D, which grows until W + D has a Cholesky factor. H gets a
// little more on its diagonal, which pays in advance for the rounding of all later steps, in any order.
//
// Sources. Hammer and Rubin (1970) for the diagonal, and Billionnet and Elloumi (2007) for the best one; Buchheim,
// Caprara and Lodi, "An effective branch-and-bound algorithm for convex quadratic integer programming" (2012).
#pragma once

#include "algebra/cholesky.hpp"
#include "spins/reduced_graph.hpp"
#include "tools/lines.hpp"
#include "tools/random.hpp"
#include "tools/rounding.hpp"

namespace copic {

class ConvexForm {
 public:
  explicit ConvexForm(Meter& meter) : meter_(meter) {}

  /// It starts from the vectors of the last graph. False if no diagonal is found.
  bool load(const ReducedGraph& reduced);

  /// Place i stands for node i + 1.
  int places() const { return covariance_.rows(); }
  const std::vector<double>& mean() const { return mean_; }
  /// With padded rows.
  const Matrix& covariance() const { return covariance_; }
  /// For the signs that agree with some decisions, whose computed steps add up to this.
  double bound_after(double rise) const { return add_down(least_, rise * (1 - rounding_error(places() + 8, 1))); }

 private:
  static constexpr int rank = 32;

  std::vector<double> propose_diagonal(const ReducedGraph& reduced, const Matrix& given, double unit);
  bool invert(const SpinGraph& graph);

  Meter& meter_;
  Random random_{3};
  Matrix covariance_;
  std::vector<double> mean_;
  double least_ = 0;
  Cholesky cholesky_;
  Lines vectors_;
  std::vector<std::array<float, rank>> last_vectors_;  // By node of the whole graph.
  double last_shift_ = 0;
};

}  // namespace copic
