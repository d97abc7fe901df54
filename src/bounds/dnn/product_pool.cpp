#include "bounds/dnn/product_pool.hpp"

#include <bit>
#include <cmath>
#include <limits>

namespace copic {
namespace {

/// The box takes back a part of each move.
constexpr float projection_overshoot = 1.4F;

}  // namespace

void ProductPool::load(const DnnProblem& problem, int stride) {
  problem_ = &problem;
  stride_ = stride;
  cuts_.clear();
  rows_.clear();
  cells_.clear();
  by_key_.clear();
  sums_.clear();
}

bool ProductPool::add(PricedCut priced) {
  meter_.tick(150 + 10 * length(priced.cut->left) * length(priced.cut->right));
  sums_.resize(std::size_t{1} * problem_->binaries() * stride_);
  const std::size_t start = cells_.size();
  for_lifted_terms(*priced.cut, *problem_, [&](int i, int j, double a, double b) {
    if (i > 0) cells_.push_back({i * stride_ + j, 0, j == 0 ? 1 / 3.0F : 0.5F});
    sums_[i * stride_ + j] += static_cast<float>(a * b);
  });
  const float lowest_price = priced.cut->is_tight ? -std::numeric_limits<float>::infinity() : 0;
  Row row{0, std::exchange(sums_[0], 0), 0, lowest_price, priced.cut->is_tight ? 1U : 0U};
  bool can_bind = row.constant < 0 || priced.cut->is_tight;
  float squares = 0;
  std::size_t kept = start;
  for (std::size_t k = start; k < cells_.size(); ++k) {
    const int place = cells_[k].place;
    const float weight = std::exchange(sums_[place], 0);
    if (weight == 0) continue;
    cells_[kept] = {place, weight, weight * cells_[k].share};
    squares += weight * cells_[kept++].share;
    can_bind = can_bind || weight < 0;
    const std::uint64_t mixed =
        (std::uint64_t{std::bit_cast<std::uint32_t>(weight)} << 32 | place) * 0x9e3779b97f4a7c15;
    row.key += (mixed ^ mixed >> 29) * 0xbf58476d1ce4e5b9;
  }
  row.key += std::bit_cast<std::uint32_t>(row.constant);
  // Two cuts with one key are taken for the same, which only costs one of them.
  const auto known = by_key_.find(row.key);
  const bool is_new = can_bind && std::isnormal(squares) && known == by_key_.end();
  cells_.resize(is_new ? kept : start);
  if (known != by_key_.end()) {
    float& price = cuts_[known->second].price;
    price = std::max(rows_[known->second].lowest_price, price + priced.price);
  }
  if (!is_new) return false;
  by_key_[row.key] = length(cuts_);
  row.end = static_cast<int>(kept);
  row.pace = 1 / squares;
  rows_.push_back(row);
  cuts_.push_back(std::move(priced));
  return true;
}

void ProductPool::drop_idle() {
  meter_.tick(std::ssize(cells_) + 40 * std::ssize(cuts_));
  by_key_.clear();
  int kept = 0;
  int start = 0;
  int filled = 0;
  for (int c = 0; c < length(cuts_); ++c) {
    const int first = std::exchange(start, rows_[c].end);
    if (cuts_[c].price == 0) continue;
    for (int k = first; k < start; ++k) cells_[filled++] = cells_[k];
    rows_[kept] = rows_[c];
    rows_[kept].end = filled;
    by_key_[rows_[kept].key] = kept;
    std::swap(cuts_[kept++], cuts_[c]);
  }
  cuts_.resize(kept);
  rows_.resize(kept);
  cells_.resize(filled);
}

void ProductPool::project(Lines& lifted) {
  meter_.tick(2 * std::ssize(cells_) + 10 * std::ssize(cuts_));
  float* z = lifted.data();
  const Cell* first = cells_.data();
  for (std::size_t c = 0; c < rows_.size(); ++c) {
    const std::span cells(first, cells_.data() + rows_[c].end);
    first += cells.size();
    float value = rows_[c].constant;
    for (const Cell& cell : cells) value += cell.weight * z[cell.place];
    const float price = std::max(rows_[c].lowest_price, cuts_[c].price - projection_overshoot * rows_[c].pace * value);
    const float change = price - std::exchange(cuts_[c].price, price);
    if (change == 0) continue;
    for (const Cell& cell : cells) z[cell.place] += change * cell.share;
  }
}

void ProductPool::take_from(Lines& costs) const {
  meter_.tick(5 * std::ssize(cells_));
  for (int c = 0, k = 0; c < length(cuts_); ++c) {
    for (; k < rows_[c].end; ++k) {
      const int i = cells_[k].place / stride_;
      const int j = cells_[k].place % stride_;
      const float amount = cuts_[c].price * cells_[k].share;
      costs[i * stride_ + j] -= amount;
      costs[j * stride_ + i] -= amount;
      if (j == 0) costs[i * stride_ + i] -= amount;
    }
  }
}

double ProductPool::constant() const {
  double total = 0;
  for (std::size_t c = 0; c < cuts_.size(); ++c) total += double{cuts_[c].price} * rows_[c].constant;
  return total;
}

void ProductPool::scale_prices(float factor) {
  for (PricedCut& priced : cuts_) priced.price *= factor;
}

}  // namespace copic
