// The cheapest mixture of some points whose mean excess over each of a few limits is at most 0: the master problem of
// column generation. Its duals are the multipliers that maximise the least penalised value. They are only proposals.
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
