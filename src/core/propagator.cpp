#include "core/propagator.hpp"

#include <cmath>

namespace copic {
namespace {

/// Whether a term is part of its row's least sum. Without a partner, pass Fix::in for it.
bool is_in_least_sum(double weight, Fix own, Fix partner) {
  return weight < 0 ? own != Fix::out && partner != Fix::out : own == Fix::in && partner == Fix::in;
}

/// Calls visit(variable, partner, weight), for a shared term in both orders if `both_orders`.
template <class Visit>
void for_each_term(const Row& row, int x_size, bool both_orders, Visit visit) {
  for (const auto [e, weight] : row.terms[0]) visit(e, -1, weight);
  for (const auto [e, weight] : row.terms[1]) visit(x_size + e, -1, weight);
  for (const auto [e, weight] : row.terms[Row::shared]) {
    visit(e, x_size + e, weight);
    if (both_orders) visit(x_size + e, e, weight);
  }
}

}  // namespace

void RowColumns::build(const Rows& rows, int x_size, int y_size) {
  x_size_ = x_size;
  starts_.assign(x_size + y_size + 2, 0);
  largest_.clear();
  for (const Row& row : rows) {
    for_each_term(row, x_size, true,
                  [&](int variable, int /*partner*/, double /*weight*/) { ++starts_[variable + 2]; });
    largest_.push_back(row.largest());
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  cells_.resize(starts_.back());
  for (int r = 0; r < length(rows); ++r) {
    for_each_term(rows[r], x_size, true, [&](int variable, int partner, double weight) {
      cells_[starts_[variable + 1]++] = {r, partner, weight};
    });
  }
  starts_.pop_back();
}

bool Propagator::reset(Fixes x, Fixes y) {
  fix_.assign(x.begin(), x.end());
  fix_.insert(fix_.end(), y.begin(), y.end());
  trail_.clear();
  changes_.clear();
  queue_.clear();
  is_queued_.assign(rows_.size(), 0);
  room_.resize(rows_.size());
  for (int r = 0; r < length(rows_); ++r) {
    meter_.tick(10 + 3 * rows_[r].term_count());
    room_[r] = rows_[r].limit;
    for_each_term(rows_[r], columns_.x_size(), false, [&](int variable, int partner, double weight) {
      if (is_in_least_sum(weight, fix_[variable], partner < 0 ? Fix::in : fix_[partner])) room_[r] -= weight;
    });
    enqueue(r);
  }
  return drain();
}

bool Propagator::decide(int side, Decision decision) {
  const int variable = side * columns_.x_size() + decision.element;
  if (fix_[variable] != Fix::open) return fix_[variable] == decision.fix;
  assign(variable, decision.fix, -1);
  return drain();
}

void Propagator::undo(std::size_t length) {
  if (length >= trail_.size()) return;
  for (; changes_.size() > trail_[length].changes_before; changes_.pop_back())
    room_[changes_.back().row] = changes_.back().room_before;
  for (; trail_.size() > length; trail_.pop_back()) fix_[trail_.back().variable] = Fix::open;
}

void Propagator::assign(int variable, Fix value, int reason) {
  trail_.push_back({variable, reason, changes_.size()});
  fix_[variable] = value;
  if (rows_.empty()) return;
  meter_.tick(5 + 3 * length(columns_.of(variable)));
  for (const auto [row, partner, weight] : columns_.of(variable)) {
    const Fix other = partner < 0 ? Fix::in : fix_[partner];
    if (is_in_least_sum(weight, Fix::open, other) != is_in_least_sum(weight, value, other)) {
      changes_.push_back({row, room_[row]});
      room_[row] -= std::abs(weight);
      enqueue(row);
    } else if (partner >= 0) {
      enqueue(row);
    }
  }
}

void Propagator::enqueue(int row) {
  if (room_[row] >= columns_.largest(row) || is_queued_[row]) return;
  is_queued_[row] = 1;
  queue_.push_back(row);
}

bool Propagator::drain() {
  bool may_hold = true;
  while (!queue_.empty()) {
    const int row = queue_.back();
    queue_.pop_back();
    is_queued_[row] = 0;
    may_hold = may_hold && room_[row] >= 0;
    if (may_hold) force_beyond_room(row);
  }
  return may_hold;
}

void Propagator::force_beyond_room(int row) {
  meter_.tick(5 + rows_[row].term_count());
  for_each_term(rows_[row], columns_.x_size(), true, [&](int variable, int partner, double weight) {
    if (fix_[variable] != Fix::open || std::abs(weight) <= room_[row]) return;
    const Fix other = partner < 0 ? Fix::in : fix_[partner];
    if (weight > 0 ? other == Fix::in : other != Fix::out) assign(variable, weight > 0 ? Fix::out : Fix::in, row);
  });
}

}  // namespace copic
