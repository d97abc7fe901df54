// The objective as a sum over x's picks: scale · (objective − constant) ≥ Σ (scalar + row · y), with equality if the
// table is exact. dense_search.hpp prunes by it.
//
// A row starts as the option's row of Q. Three steps then keep partial sums short, and none raises any total:
// - Each stage gets a shift, which takes out its mean row and puts in its share of all means and of y's linear costs.
//   The shifts add up to those linear costs, as the last stage takes what is still owed. So they may be inexact.
// - If every y has k elements of a group, a number comes off the group's entries, and k times it goes to the scalar.
// - In an integer table, entries are rounded down. As y ≥ 0, that only lowers the total.
#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "trees/dense/stages.hpp"

namespace copic {

template <class T>
struct StageTable {
  Stages stages;
  Lanes lanes;
  std::vector<T> rows{};          ///< One of the reduction's width for each option.
  std::vector<double> scalars{};  ///< One for each option.
  std::vector<double> shares{};   ///< For each stage, its part of the whole; they add up to 1 over the picks.
  bool exact = false;
  bool has_outliers = false;  ///< They change how the objective is shared out, and so what a rotation covers.
  double scale = 1;
  double constant = 0;
  double margin = 0;  ///< Covers rounding, in scaled units.
};

using AnyStageTable = std::variant<StageTable<std::int16_t>, StageTable<std::int32_t>, StageTable<double>>;

/// The table in the narrowest type that holds the data exactly, or else loses next to nothing by rounding it down.
AnyStageTable make_stage_table(const Instance& instance, const Stages& stages, Meter& meter);

}  // namespace copic
