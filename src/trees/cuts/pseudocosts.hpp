// What branching on each column has added to the bound so far, for each unit by which it moved the column.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <vector>

#include "copic/family.hpp"

namespace copic {

/// Safe to use from many threads.
class Pseudocosts {
 public:
  explicit Pseudocosts(int columns) : columns_(columns) {}

  /// The column had this value before it was fixed.
  void record(int column, Fix fix, double value, double gain) {
    const double distance = fix == Fix::in ? 1 - value : value;
    if (distance < 1e-3 || !std::isfinite(gain)) return;
    const std::lock_guard lock(mutex_);
    for (Means* means : {&columns_[column], &overall_}) {
      Mean& mean = (*means)[fix == Fix::in ? 1 : 0];
      mean.value += (std::max(gain, 0.0) / distance - mean.value) / ++mean.count;
    }
  }

  struct Estimate {
    std::array<double, 2> gains;  ///< Of fixing it out, and in.
    int samples;
  };
  Estimate estimate(int column, double value) const {
    const std::lock_guard lock(mutex_);
    const Means& own = columns_[column];
    const auto rate = [&](int way) { return (own[way].count > 0 ? own[way] : overall_[way]).value; };
    return {{rate(0) * value, rate(1) * (1 - value)}, std::min(own[0].count, own[1].count)};
  }

 private:
  struct Mean {
    double value = 1;
    int count = 0;
  };
  using Means = std::array<Mean, 2>;

  mutable std::mutex mutex_;
  std::vector<Means> columns_;
  Means overall_{};
};

}  // namespace copic
