// The elements of an Ordering: the pairs i < j of its items.
#pragma once

#include <cmath>
#include <utility>

#include "core/set_system.hpp"

namespace copic {

class ItemPairs {
 public:
  explicit ItemPairs(int items) : items_(items) {}

  int items() const { return items_; }
  /// Of two different items, in either order.
  int element(int a, int b) const { return first_of(std::min(a, b)) + std::abs(a - b) - 1; }
  std::pair<int, int> items_of(int element) const {
    // The last k items have k·(k − 1)/2 pairs, and the root of a square is exact.
    const int later = first_of(items_ - 1) - 1 - element;
    const int i = items_ - 2 - static_cast<int>((std::sqrt(8.0 * later + 1) - 1) / 2);
    return {i, i + 1 + element - first_of(i)};
  }

  /// For each item, how many others the chosen pairs put before it. Those of a member are all different.
  std::vector<int> places(Elements chosen) const {
    std::vector<int> place(items_);
    for (int item = 0; item < items_; ++item) place[item] = items_ - 1 - item;
    for (const int e : chosen) {
      const auto [i, j] = items_of(e);
      --place[i];
      ++place[j];
    }
    return place;
  }
  /// The items of a member, the first first.
  std::vector<int> order_of(Elements member) const { return inverse(places(member)); }
  Member member_of(Elements order) const {
    const std::vector<int> place = inverse(order);
    Member member;
    for (int i = 0, e = 0; i < items_; ++i) {
      for (int j = i + 1; j < items_; ++j, ++e) {
        if (place[i] < place[j]) member.push_back(e);
      }
    }
    return member;
  }

 private:
  int first_of(int item) const { return item * (2 * items_ - item - 1) / 2; }
  static std::vector<int> inverse(Elements permutation) {
    std::vector<int> result(permutation.size());
    for (int k = 0; k < length(permutation); ++k) result[permutation[k]] = k;
    return result;
  }

  int items_;
};

/// Takes the item at one place of an order out, and puts it in so that it stands at another.
inline void reinsert(std::span<int> order, int from, int to) {
  const auto at = order.begin();
  from < to ? std::rotate(at + from, at + from + 1, at + to + 1) : std::rotate(at + to, at + from, at + from + 1);
}

}  // namespace copic
