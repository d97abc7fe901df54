// The restricted master problem of column generation, for a few limits, by a dense revised simplex method. Point k has
// a value f_k, and an excess g_kr over each limit r.
//
// Primal. The cheapest convex combination λ of the points, where an overrun o costs the ceiling:
//
//     min Σ λ_k·f_k + ceiling · Σ o_r  with  Σ_k λ_k·g_kr ≤ o_r,  Σ λ_k = 1,  λ, o ≥ 0.
//
// Dual. The prices that maximise the least penalised value:  max_p min_k (f_k + p·g_k)  with  0 ≤ p ≤ ceiling.
//
// `value` is no bound, as points are missing and no rounding is counted. The prices are only proposals: they are never
// negative, and so the caller gets a Lagrangian bound by minimising f + p·g over all points.
//
// Dantzig and Wolfe (1960); seen from the dual, the cutting planes of Kelley (1960).
#pragma once

#include <span>
#include <vector>

#include "tools/meter.hpp"

namespace copic {

class RestrictedMaster {
 public:
  /// Values and excesses should be of about size 1. No price rises above the ceiling.
  void reset(int limits, double ceiling);
  void add(double value, std::span<const double> excess);
  /// Goes on from the last basis. There is a point.
  void solve(Meter& meter);

  double value() const { return duals_[limits_]; }
  double price(int limit) const;
  /// The share of each point.
  std::vector<double> shares() const;

 private:
  void start();
  void find_duals();
  void pivot(int entering);
  /// Columns 2r and 2r + 1 are the slack and the overrun of limit r; the points follow.
  std::span<const double> column(int k) const { return std::span(columns_).subspan(k * size(), size()); }
  int size() const { return limits_ + 1; }

  int limits_ = 0;
  double ceiling_ = 0;
  std::vector<double> costs_;
  std::vector<double> columns_;
  std::vector<int> basis_;
  std::vector<double> inverse_;  // Its last column holds the values of the basis.
  std::vector<double> duals_;
  std::vector<double> step_;
};

}  // namespace copic
