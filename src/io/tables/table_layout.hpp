// Which rows and columns of a grid are titles and names, and which are data.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/tables/cell_grid.hpp"

namespace copic {

struct TableLayout {
  const Record* header = nullptr;
  std::span<const Record> body{};
  std::vector<int> data_columns{};
  std::optional<int> name_column{};
};

/// Every row of the body has the grid's width, and the header that or one less. Throws Doubt where the grid leaves it
/// open and the options do not settle it.
TableLayout find_layout(const CellGrid& grid, const ReadOptions& options);

}  // namespace copic
