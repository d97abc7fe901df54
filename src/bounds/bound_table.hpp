// Bounds on a whole instance, for one that is too large to prove, where a tree's own bound would hardly move.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/features.hpp"
#include "core/run.hpp"
#include "core/task.hpp"

namespace copic {

/// A bound that is computed in one go.
struct BoundJob {
  double steps;
  std::function<Bound(Meter&)> compute;
  const char* name = "";
};

/// A bound that rises in small time slices, and shares the proof's steps once that has taken so many.
struct BoundTask {
  double wait = infinity;
  std::function<std::unique_ptr<Task>(Run&, Meter&)> make{};
};

/// Empty if it does not apply.
BoundTask doubly_nonnegative_task(const Instance& instance);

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
