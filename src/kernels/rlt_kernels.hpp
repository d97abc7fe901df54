// The loops of the level-1 RLT bound, on 32-bit integers. bounds/rlt_node.hpp derives it, and calls `single`, `pair`,
// `by_row` and `by_column` c, d, r and s. Floats only choose multipliers; `price` and `absorb` are exact.
#pragma once

#include <cstdint>

namespace copic::kernels {

/// Costs of an n×n assignment and of its pairs of cells, with dual variables that move costs between the two.
/// Cell (i, k) is row i and lane k, and lanes are padded to `width`.
struct RltView {
  static constexpr std::int32_t largest_cost = 1 << 24;
  static constexpr std::int32_t largest_dual = 1 << 22;
  /// For pairs in one column, and padding.
  static constexpr std::int32_t impossible = 1 << 29;

  int n;
  int width;
  std::int32_t* single;     ///< [i][k]
  std::int32_t* pair;       ///< [i][j][l][k]: cells (i, k) and (j, l). Each pair is there twice.
  std::int32_t* by_row;     ///< [i][j][k]: moved to cell (i, k) from its pairs in row j.
  std::int32_t* by_column;  ///< [i][l][k]: likewise from its pairs in column l.
  std::int32_t* mirrored;   ///< [i][k][l]: the same again.
  std::int32_t* scratch;    ///< (n + 1) · n chunks.
};

struct RltKernels {
  /// One round of block ascent on the dual, smoothed at this temperature.
  void (*ascend)(const RltView& node, int temperature);
  /// For each cell [i][k], twice its own cost plus a lower bound on its pairs. The cheapest assignment of these is
  /// twice a bound.
  void (*price)(const RltView& node, double* prices);
  /// Moves the duals into the costs; they must then be taken as 0.
  void (*absorb)(const RltView& node);
};

RltKernels rlt_kernels();

}  // namespace copic::kernels
