// A table with a line for each record, whose columns go by their headings.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "copic/io.hpp"
#include "io/text/records.hpp"

namespace copic {

class LongTable {
 public:
  /// The header is the first line that has the most of the `wanted` headings, and what stands above it is a title.
  /// With --no-header, the columns are called 1, 2, ….
  LongTable(const Source& source, const ReadOptions& options, const std::vector<std::string>& wanted);

  /// Whatever its case and spaces.
  std::optional<int> find(std::string_view heading) const;
  /// Fails, in the name of the flag, unless exactly one column has this heading.
  int column(std::string_view flag, std::string_view heading) const;
  /// NaN for a missing value. The numbers may all bear one unit.
  std::vector<double> numbers(int column) const;

  std::vector<std::string> headings;
  std::vector<Record> rows;  ///< Each has a cell for each heading.

 private:
  void add_row(Record record);

  const Source& source_;
  const ReadOptions& options_;
  char delimiter_;
};

}  // namespace copic
