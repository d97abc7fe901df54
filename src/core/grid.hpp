#pragma once

#include <algorithm>

#include "copic/family.hpp"

namespace copic {

/// An assignment seen from its shorter side: each "line" gets a "slot" of its own, and lines ≤ slots.
struct Grid {
  explicit Grid(const Assignment& shape)
      : lines(std::min(shape.rows, shape.columns)),
        slots(std::max(shape.rows, shape.columns)),
        by_rows(shape.rows <= shape.columns) {}

  int element(int line, int slot) const { return by_rows ? line * slots + slot : slot * lines + line; }
  int line_of(int element) const { return by_rows ? element / slots : element % lines; }
  int slot_of(int element) const { return by_rows ? element % slots : element / lines; }

  int lines;
  int slots;
  bool by_rows;
};

}  // namespace copic
