#include "bounds/sequential_repair.hpp"

namespace copic {

void SequentialRepair::offer(Elements x, Costs guide, int leader) {
  const int parts = length(starts_) - 1;
  x_.assign(x.begin(), x.end());
  std::vector<char> placed(parts);
  placed[leader % parts] = 1;
  for (int turn = 1; turn < 2 * parts; ++turn) {
    const int part = (leader + turn) % parts;
    Member others = x_;
    std::erase_if(others, [&](int e) {
      const auto own = std::upper_bound(starts_.begin(), starts_.end(), e) - starts_.begin() - 1;
      return own == part || !placed[own];
    });
    if (!answer(part, turn + 1 < parts ? guide : instance_.x().cost, others)) return;
    placed[part] = 1;
  }
  run_.offer(instance_, x_, x_);
}

bool SequentialRepair::answer(int part, Costs linear, Elements others) {
  meter_.tick(2 * instance_.q().row_steps(length(others)) + 4 * instance_.x().size());
  cost_.assign(linear.begin(), linear.end());
  instance_.q().add_rows(others, cost_);
  instance_.q_transposed().add_rows(others, cost_);
  fix_.assign(cost_.size(), Fix::out);
  for (const int e : x_) fix_[e] = Fix::in;
  for (int e = 0; e < length(cost_); ++e) {
    if (e >= starts_[part] && e < starts_[part + 1]) {
      fix_[e] = instance_.x().fix[e];
    } else {
      cost_[e] = 0;
    }
  }
  const Answer& found = oracle_->minimize(cost_, fix_);
  if (found.found) x_ = found.member;
  return found.found;
}

}  // namespace copic
