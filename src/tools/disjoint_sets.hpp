#pragma once

#include <utility>
#include <vector>

#include "tools/util.hpp"

namespace copic {

class DisjointSets {
 public:
  explicit DisjointSets(int size = 0) : parent_(size, -1) {}

  void reset(int size) { parent_.assign(size, -1); }
  int find(int v) {
    while (parent_[v] >= 0) {
      const int above = parent_[parent_[v]];
      if (above < 0) return parent_[v];
      v = parent_[v] = above;
    }
    return v;
  }
  bool together(int u, int v) { return find(u) == find(v); }
  /// False if they were together already.
  bool join(int u, int v) {
    u = find(u);
    v = find(v);
    if (u == v) return false;
    if (parent_[u] > parent_[v]) std::swap(u, v);
    parent_[u] += parent_[v];
    parent_[v] = u;
    return true;
  }
  /// The representative of each item.
  std::vector<int> labels() {
    std::vector<int> result(parent_.size());
    for (int v = 0; v < length(parent_); ++v) result[v] = find(v);
    return result;
  }

 private:
  std::vector<int> parent_;  // A root holds minus the size of its set.
};

}  // namespace copic
