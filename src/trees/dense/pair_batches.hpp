#pragma once

#include <algorithm>
#include <vector>

#include "trees/dense/stage_table.hpp"

namespace copic {

/// The dense search for two options a stage and a free y, its most common case. Prefixes are expanded a batch at a
/// time, which keeps the vector units busy: one at a time, each would wait for the verdict on the last.
template <class T>
class PairBatches {
 public:
  explicit PairBatches(const StageTable<T>& table)
      : table_(table),
        width_(table.lanes.reduction.lanes),
        batch_(std::clamp(4096 / (width_ * static_cast<int>(sizeof(T))), 1, 32)),
        levels_(table.stages.picks + 1) {}

  /// Searches below one prefix. `host` gives the first option and the limit of each depth, and takes the picks of the
  /// whole solutions and of the prefixes to defer.
  template <class Host>
  void search(int start, const T* sum, double scalar, Host& host, Meter& meter) {
    Level& first = level(start);
    std::copy_n(sum, width_, first.sums.begin());
    first.scalars[0] = scalar;
    first.count = 1;
    for (int depth = start; depth >= start;) {
      Level& here = levels_[depth];
      if (here.count == 0) {
        --depth;
      } else if (depth == table_.stages.picks) {
        trace(start, depth, --here.count, host);
        host.settle();
      } else if (depth > start && host.must_defer()) {
        trace(start, depth, --here.count, host);
        host.defer_picked(depth);
      } else {
        expand(depth++, host, meter);
      }
    }
  }

 private:
  struct Level {
    std::vector<T> sums;
    std::vector<double> scalars;
    std::vector<int> origins;  // Twice the parent's place in the level above, plus the option.
    int count = 0;
    int first_parent = 0;
  };

  Level& level(int depth) {
    Level& result = levels_[depth];
    if (result.sums.empty()) {
      result.sums.resize(std::size_t{2} * batch_ * width_);
      result.scalars.resize(2 * batch_);
      result.origins.resize(2 * batch_);
    }
    return result;
  }

  template <class Host>
  void expand(int depth, Host& host, Meter& meter) {
    Level& parents = levels_[depth];
    Level& children = level(depth + 1);
    // One full batch and a small rest would be slower than two halves.
    const int count = parents.count > batch_ + batch_ / 2 || parents.count <= batch_ ? std::min(parents.count, batch_)
                                                                                     : (parents.count + 1) / 2;
    const int first = children.first_parent = parents.count -= count;
    const int option = host.first_option(depth);
    meter.tick(20 + count * (3 + width_ * static_cast<int>(sizeof(T)) / 40));
    children.count = kernels_.split({&parents.sums[first * width_], &parents.scalars[first]}, count, width_,
                                    {&table_.rows[option * width_], &table_.scalars[option]}, host.limit_at(depth),
                                    children.sums.data(), children.scalars.data(), children.origins.data());
    host.count_nodes(children.count);
  }

  template <class Host>
  void trace(int start, int depth, int place, Host& host) const {
    for (; depth > start; --depth) {
      const int origin = levels_[depth].origins[place];
      host.set_pick(depth - 1, host.first_option(depth - 1) + origin % 2);
      place = levels_[depth].first_parent + origin / 2;
    }
  }

  const StageTable<T>& table_;
  const kernels::RowKernels<T> kernels_ = kernels::row_kernels<T>();
  const int width_;
  const int batch_;
  std::vector<Level> levels_;
};

}  // namespace copic
