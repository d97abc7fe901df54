#pragma once

#include <string>
#include <vector>

#include "copic/io.hpp"
#include "io/source.hpp"

namespace copic {

/// A matrix from a file, with the names that the file gives.
struct Table {
  Matrix values;
  std::vector<std::string> row_names{};  ///< One per row, or empty.
  std::vector<std::string> column_names{};
};

/// CSV, TSV or plain text; `text` is a part of the source.
Table read_text_table(const Source& source, std::string_view text, const ReadOptions& options);

/// A matrix in any format.
Table read_table(const Source& source, const ReadOptions& options);

}  // namespace copic
