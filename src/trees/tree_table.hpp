// The engines that branch and bound chooses from, and the rules by which it does.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/features.hpp"
#include "trees/tree_plan.hpp"

namespace copic {

struct TreeEntry {
  const char* name;
  /// `view` is the instance, with its sides exchanged or not.
  TreePlan (*plan)(const Instance& view, Structure& structure);
  Features supports{};
  /// Whether the order of the sides matters to it, so that both are to be tried.
  bool lopsided = false;
};

std::span<const TreeEntry> tree_table();

/// The entry's plan for each order of the sides, or its refusals.
std::vector<TreePlan> plans_of(const TreeEntry& entry, Structure& structure);

struct TreeChoice {
  std::string engine;
  TreePlan plan;
  std::vector<Contender> others;
  /// The chosen engine and the rule that chose it, then the estimate or the objection of each.
  std::string comparison;
};
/// Follows Settings::engine, and throws InputError if that leaves none that applies.
TreeChoice choose_tree(Structure& structure);

/// Throws InputError unless this is empty, the name of an engine, or "no-" and one. True if it is the name of one.
bool asks_for_engine(const std::string& setting);

}  // namespace copic
