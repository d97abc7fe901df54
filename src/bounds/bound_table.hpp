// Bounds on a whole instance, for one that is too large to prove, where a tree's own bound would hardly move.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/features.hpp"

namespace copic {

/// A bound that is computed in one go.
struct BoundJob {
  double steps;
  std::function<Bound(Meter&)> compute;
  const char* name = "";
};

struct BoundEntry {
  const char* name;
  /// None if the bound does not apply.
  std::vector<BoundJob> (*jobs)(const Instance&);
  Features supports{};
};

std::span<const BoundEntry> bound_table();

/// Those of all bounds that apply, the cheapest first.
std::vector<BoundJob> bound_jobs(const Instance& instance);

}  // namespace copic
