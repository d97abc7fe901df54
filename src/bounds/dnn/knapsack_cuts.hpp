// Cuts off a point from the convex hull of a knapsack's packings. Covers are a special case.
//
// Gilbert's method walks towards the nearest point of the hull. Each step takes what the point still has above the
// walk, rounds that to small whole profits, and packs the knapsack for them by dynamic programming. The best packing is
// the next corner to walk to, and its profit is the exact limit of a cut. The deepest of those cuts is then lifted to
// the items that it leaves out. After Boyd, "Fenchel cutting planes for integer programs" (1994).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "tools/meter.hpp"

namespace copic {

struct KnapsackItem {
  float weight;  ///< Whole, and not negative.
  float share;   ///< The point's coordinate.
};

/// No packing has a larger sum of profits than the limit.
struct KnapsackCut {
  std::vector<int> profits;
  int limit = 0;
  float depth = 0;  ///< The point's distance from the cut.
};

class KnapsackSeparator {
 public:
  explicit KnapsackSeparator(Meter& meter) : meter_(meter) {}

  /// Floats add up two weights below this exactly.
  static constexpr double largest_capacity = 1 << 22;

  /// The capacity is whole, and no item is heavier.
  std::optional<KnapsackCut> separate(std::span<const KnapsackItem> items, float capacity, float least_depth);

 private:
  void walk(KnapsackCut& best);
  void start_table(int highest, int most);
  void add_to_table(float weight, int profit);
  int most_profit(float capacity);
  float* row(int number) { return &table_[number * stride_ + margin_]; }
  /// Returns the profit of the best packing, and puts that in `corner_`.
  int pack(std::span<const int> profits);
  void lift(std::span<const KnapsackItem> items, KnapsackCut& cut);

  Meter& meter_;
  std::vector<KnapsackItem> support_;
  float capacity_ = 0;
  int most_items_ = 0;
  // A row for each item so far: the least weight that has at least each profit. Those below 0 are the margin.
  std::vector<float> table_;
  int rows_ = 0;
  int margin_ = 0;
  int stride_ = 0;
  std::vector<float> corner_;
};

}  // namespace copic
