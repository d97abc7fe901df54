// The objective as a sum over x's picks: scale · (objective − constant) ≥ Σ (scalar + row · y), with equality if the
// table is exact. Rows are centred and each carries a share of y's linear costs, which keeps partial sums short.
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
