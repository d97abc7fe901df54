// The walkers that put weights on broken rows, and what they share.
#pragma once

#include "search/search.hpp"
#include "search/slopes.hpp"
#include "search/walk_rows.hpp"

namespace copic {

struct RepairModel {
  Interactions q;
  WalkRows rows;
};

/// For families that the ranges describe.
WalkerFactory repair_chains(std::shared_ptr<const RepairModel> model);
WalkerFactory weighted_responses(std::shared_ptr<const RepairModel> model);

inline Solution solution_at(const Instance& instance, Flags chosen) {
  const Member x = support(chosen.first(instance.x().size()));
  return {x, instance.tied() ? x : support(chosen.subspan(instance.x().size()))};
}

}  // namespace copic
