#include "bounds/rlt_node.hpp"

#include <cmath>
#include <cstring>

#include "kernels/kernels.hpp"

namespace copic {

using kernels::RltView;

void RltNode::resize(int n) {
  constexpr int slack = kernels::padded<std::int32_t>(1);
  width_ = kernels::padded<std::int32_t>(n);
  single_.assign(n * width_, 0);
  pair_.resize(std::size_t{1} * n * n * n * width_ + slack);
  duals_.assign(3 * n * n * width_, 0);
  scratch_.resize((n + 1) * n * slack);
}

RltView RltNode::view() {
  const int block = size() * size() * width_;
  return {size(),        width_,         single_.data(),     pair_.data(),
          duals_.data(), &duals_[block], &duals_[2 * block], scratch_.data()};
}

void RltNode::load(AssignmentCosts& costs, double new_scale, Meter& meter) {
  const int n = costs.size();
  rows = costs.rows;
  columns = costs.columns;
  constant = 0;
  scale = new_scale;
  base = costs.constant;
  resize(n);
  // What is forbidden only costs a lot, and whole solutions are priced from the instance.
  const auto whole = [&](double cost, double most) {
    ensure(scale * cost >= -most, "a negative cost fits the scale");
    return static_cast<std::int32_t>(std::floor(std::min(scale * cost, most)));
  };
  std::fill(pair_.begin(), pair_.end(), RltView::impossible);
  for (int cell = 0; cell < n * n; ++cell) {
    const int i = cell / n;
    const int k = cell % n;
    meter.tick(5 * n * n);
    single_[i * width_ + k] = whole(costs.cells[cell], 4.0 * RltView::largest_cost);
    for (int j = 0; j < n; ++j) {
      for (int l = 0; l < n && j != i; ++l) {
        if (l != k) pair_[pair_at(i, j, l) + k] = whole(costs.pair(i, k, j, l), RltView::largest_cost);
      }
    }
  }
}

void RltNode::descend(const RltNode& parent, int row, int column) {
  rows = parent.rows;
  columns = parent.columns;
  scale = parent.scale;
  base = parent.base;
  rows.erase(rows.begin() + row);
  columns.erase(columns.begin() + column);
  const int n = size();
  resize(n);
  constant = parent.constant + parent.single_[row * parent.width_ + column];
  const auto old_row = [&](int i) { return i + (i >= row ? 1 : 0); };
  const auto old_column = [&](int k) { return k + (k >= column ? 1 : 0); };
  constexpr int chunk = kernels::padded<std::int32_t>(1);
  for (int i = 0; i < n; ++i) {
    const std::int32_t* with_chosen = &parent.pair_[parent.pair_at(old_row(i), row, column)];
    std::int32_t* own = &single_[i * width_];
    for (int k = 0; k < n; ++k)
      own[k] = parent.single_[old_row(i) * parent.width_ + old_column(k)] + with_chosen[old_column(k)];
    // Every assignment pays the least of a row, and the rest stays small.
    const std::int32_t least = *std::min_element(own, own + n);
    constant += least;
    for (int k = 0; k < n; ++k) own[k] = std::min(own[k] - least, 4 * RltView::largest_cost);
    for (int j = 0; j < n; ++j) {
      for (int l = 0; l < n && j != i; ++l) {
        // Whole chunks spill into the next stretch, which is written later.
        const std::int32_t* from = &parent.pair_[parent.pair_at(old_row(i), old_row(j), old_column(l))];
        std::int32_t* to = &pair_[pair_at(i, j, l)];
        for (int k = 0; k < width_; k += chunk) std::memcpy(to + k, from + k, sizeof(*to) * chunk);
        for (int k = column; k < n; k += chunk) std::memcpy(to + k, from + k + 1, sizeof(*to) * chunk);
      }
    }
  }
}

}  // namespace copic
