#include "solver/frontier.hpp"

#include <algorithm>
#include <utility>

namespace copic {

bool Frontier::Waiting::operator<(const Waiting& other) const {
  if (subproblem.bound != other.subproblem.bound) return subproblem.bound > other.subproblem.bound;
  return depth != other.depth ? depth > other.depth : age < other.age;
}

void Frontier::prefer_shallow() {
  if (std::exchange(prefers_shallow_, true)) return;
  for (Waiting& waiting : heap_) waiting.depth = waiting.subproblem.path.size();
  std::make_heap(heap_.begin(), heap_.end());
}

void Frontier::add(std::vector<Subproblem> subproblems) {
  for (auto next = subproblems.rbegin(); next != subproblems.rend(); ++next) {
    Waiting waiting{std::move(*next), ++added_};
    if (prefers_shallow_) waiting.depth = waiting.subproblem.path.size();
    if (WarmStart& warm = waiting.subproblem.warm) {
      const std::size_t wanted = warm_bytes_ + warm->bytes();
      if (wanted > most_bytes_ / 2 || heap_bytes_ + wanted > most_bytes_) warm.reset();
      if (warm) warm_bytes_ = wanted;
    }
    if (heap_bytes_ + warm_bytes_ < most_bytes_ && stack_.empty()) {
      heap_bytes_ += waiting.bytes();
      heap_.push_back(std::move(waiting));
      std::push_heap(heap_.begin(), heap_.end());
    } else {
      waiting.lowest_below =
          std::min(waiting.subproblem.bound, stack_.empty() ? Bound::infeasible() : stack_.back().lowest_below);
      stack_.push_back(std::move(waiting));
    }
  }
}

std::optional<Frontier::Ticket> Frontier::take(double cutoff) {
  while (has_waiting()) {
    if (stack_.empty()) {
      std::pop_heap(heap_.begin(), heap_.end());
      heap_bytes_ -= heap_.back().bytes();
    }
    auto& source = stack_.empty() ? heap_ : stack_;
    Subproblem subproblem = std::move(source.back().subproblem);
    source.pop_back();
    if (subproblem.warm) warm_bytes_ -= subproblem.warm->bytes();
    if (subproblem.bound <= cutoff) return active_.insert(active_.end(), std::move(subproblem));
  }
  return std::nullopt;
}

Bound Frontier::lowest_bound() const {
  Bound lowest = heap_.empty() ? Bound::infeasible() : heap_.front().subproblem.bound;
  if (!stack_.empty()) lowest = std::min(lowest, stack_.back().lowest_below);
  for (const Subproblem& subproblem : active_) lowest = std::min(lowest, subproblem.bound);
  return lowest;
}

std::vector<Subproblem> Frontier::snapshot() const {
  std::vector<Subproblem> all(active_.begin(), active_.end());
  for (const auto* source : {&stack_, &heap_}) {
    for (auto waiting = source->rbegin(); waiting != source->rend(); ++waiting) all.push_back(waiting->subproblem);
  }
  for (Subproblem& subproblem : all) subproblem.warm.reset();
  return all;
}

}  // namespace copic
