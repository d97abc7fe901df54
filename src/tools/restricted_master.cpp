#include "tools/restricted_master.hpp"

#include <cmath>
#include <tuple>

#include "tools/util.hpp"

namespace copic {
namespace {

constexpr double least_gain = 1e-13;
constexpr double least_pivot = 1e-10;
/// Ends cycling.
constexpr int pivots_per_limit = 10;

}  // namespace

void RestrictedMaster::reset(int limits, double ceiling) {
  limits_ = limits;
  ceiling_ = ceiling;
  costs_.assign(2 * limits, 0);
  columns_.assign(costs_.size() * size(), 0);
  basis_.clear();
  for (int r = 0; r < limits; ++r) {
    columns_[2 * r * size() + r] = 1;
    columns_[(2 * r + 1) * size() + r] = -1;
    costs_[2 * r + 1] = ceiling;
  }
}

void RestrictedMaster::add(double value, std::span<const double> excess) {
  costs_.push_back(value);
  columns_.insert(columns_.end(), excess.begin(), excess.end());
  columns_.push_back(1);
}

void RestrictedMaster::start() {
  const auto first = column(2 * limits_);
  inverse_.assign(size() * size(), 0);
  for (int r = 0; r < limits_; ++r) {
    basis_.push_back(2 * r + (first[r] > 0 ? 1 : 0));
    inverse_[r * size() + r] = first[r] > 0 ? -1 : 1;
    inverse_[r * size() + limits_] = std::abs(first[r]);
  }
  basis_.push_back(2 * limits_);
  inverse_.back() = 1;
}

void RestrictedMaster::find_duals() {
  duals_.assign(size(), 0);
  for (int r = 0; r < size(); ++r) {
    for (int c = 0; c < size(); ++c) duals_[c] += costs_[basis_[r]] * inverse_[r * size() + c];
  }
}

void RestrictedMaster::solve(Meter& meter) {
  if (basis_.empty()) start();
  find_duals();
  for (int pivots = 0; pivots < pivots_per_limit * size(); ++pivots) {
    meter.tick(30 + (length(costs_) + 3 * size()) * size());
    std::pair<double, int> steepest{0, -1};
    for (int k = 0; k < length(costs_); ++k) {
      double reduced = costs_[k];
      double terms = std::abs(reduced);
      for (int r = 0; r < size(); ++r) {
        reduced -= duals_[r] * column(k)[r];
        terms += std::abs(duals_[r] * column(k)[r]);
      }
      if (reduced < -least_gain * (1 + terms)) steepest = std::min(steepest, {reduced, k});
    }
    if (steepest.second < 0) return;
    pivot(steepest.second);
    find_duals();
  }
}

void RestrictedMaster::pivot(int entering) {
  step_.assign(size(), 0);
  // Of equal ratios, the largest pivot.
  std::tuple<double, double, int> shortest{HUGE_VAL, 0, -1};
  for (int r = 0; r < size(); ++r) {
    step_[r] = std::inner_product(column(entering).begin(), column(entering).end(), &inverse_[r * size()], 0.0);
    if (step_[r] <= least_pivot) continue;
    const double ratio = std::max(0.0, inverse_[r * size() + limits_]) / step_[r];
    shortest = std::min(shortest, {ratio, -step_[r], r});
  }
  const int leaving = std::get<2>(shortest);
  if (leaving < 0) return;
  for (int c = 0; c < size(); ++c) inverse_[leaving * size() + c] /= step_[leaving];
  for (int r = 0; r < size(); ++r) {
    for (int c = 0; c < size() && r != leaving; ++c)
      inverse_[r * size() + c] -= step_[r] * inverse_[leaving * size() + c];
  }
  basis_[leaving] = entering;
}

double RestrictedMaster::price(int limit) const { return duals_[limit] < 0 ? std::min(-duals_[limit], ceiling_) : 0; }

std::vector<double> RestrictedMaster::shares() const {
  std::vector<double> result(costs_.size() - 2 * limits_);
  for (int r = 0; r < length(basis_); ++r) {
    if (basis_[r] >= 2 * limits_) result[basis_[r] - 2 * limits_] = inverse_[r * size() + limits_];
  }
  return result;
}

}  // namespace copic
