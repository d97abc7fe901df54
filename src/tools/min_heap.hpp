#pragma once

#include <algorithm>
#include <vector>

namespace copic {

/// A 4-ary heap of (key, item) that keeps its memory when cleared. Callers skip entries that have gone stale.
template <class Key, class Item = int>
class MinHeap {
 public:
  struct Slot {
    Key key;
    Item item;
  };

  bool empty() const { return slots_.empty(); }
  void clear() { slots_.clear(); }
  const Slot& top() const { return slots_.front(); }

  void push(Key key, Item item) {
    std::size_t hole = slots_.size();
    slots_.emplace_back();
    for (; hole > 0 && key < slots_[(hole - 1) / 4].key; hole = (hole - 1) / 4) slots_[hole] = slots_[(hole - 1) / 4];
    slots_[hole] = {key, item};
  }

  Slot pop() {
    const Slot first = slots_.front();
    const Slot moved = slots_.back();
    slots_.pop_back();
    const std::size_t size = slots_.size();
    if (size == 0) return first;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < size; child = 4 * hole + 1) {
      std::size_t least = child;
      for (std::size_t k = child + 1; k < std::min(child + 4, size); ++k)
        least = slots_[k].key < slots_[least].key ? k : least;
      if (!(slots_[least].key < moved.key)) break;
      slots_[hole] = slots_[least];
      hole = least;
    }
    slots_[hole] = moved;
    return first;
  }

 private:
  std::vector<Slot> slots_;
};

}  // namespace copic
