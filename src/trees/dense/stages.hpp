// The two sides as the dense search sees them: x as a sequence of picks, y as lanes of a vector.
#pragma once

#include <optional>
#include <vector>

#include "core/instance.hpp"
#include "kernels/kernels.hpp"

namespace copic {

/// x is its forced elements, changed by one option for each of `picks` picks.
struct Stages {
  enum class Kind {
    independent,  ///< One option from each stage.
    distinct,     ///< One from each stage, all in different slots.
    subset,       ///< Any options from the single stage; the family has the last word.
  };
  struct Option {
    int element = -1;  ///< -1 for none.
    int slot = 0;
  };

  /// Empty if the family has no such form. The side has a member.
  static std::optional<Stages> of(const Part& side);

  int stage_count() const { return length(starts) - 1; }
  Member member(Elements picked) const;
  double log2_leaves() const;

  Kind kind = Kind::independent;
  std::vector<Option> options;
  std::vector<int> starts{0};  ///< Where the options of each stage begin.
  int picks = 0;
  Member forced;
  std::vector<Fix> fix;
  /// Whether an option takes its element away from the forced ones.
  bool removes = false;
  /// Whether every choice of options is a member.
  bool complete = true;
};

/// Where the open elements of y stand in a row, and what a kernel may assume about y.
struct Lanes {
  /// `chunk` is the number of lanes to pad to.
  Lanes(const Part& side, int chunk);

  kernels::Reduction reduction;
  /// For each place of a row; -1 for padding. An element may fill several places.
  std::vector<int> element_at;
  std::vector<int> open;      ///< The open elements.
  std::vector<int> place_of;  ///< A place for each of them.
  Member forced;
  std::vector<Fix> fix;
  /// Every member takes `group_count[g]` open elements from each group g, so a group's costs can be shifted.
  std::vector<int> group_of;  ///< For each element; -1 if it is in none.
  std::vector<int> group_count;
  /// For a clipped reduction, the number of open elements in every member.
  std::optional<int> wanted;
  /// Whether the reduction is the cheapest response itself.
  bool exact = false;
};

}  // namespace copic
