// The cells of a table in delimited text, without what only surrounds them: comments and empty columns.
#pragma once

#include <string>
#include <vector>

#include "copic/io.hpp"
#include "io/text/records.hpp"

namespace copic {

class CellGrid {
 public:
  /// `text` is a part of the source.
  CellGrid(const Source& source, std::string_view text, char delimiter, const ReadOptions& options);

  bool is_number(std::string_view cell) const { return CellNumbers::is_number(cell, numbers.unit()); }
  bool is_word(std::string_view cell) const { return !is_number(cell) && !is_missing(cell); }
  /// In a table with a unit.
  bool has_other_unit(std::string_view cell) const;
  bool lacks_numbers(const Record& record) const;
  /// Under either decimal mark, for weighing evidence; NaN if it is no number.
  double rough_value(std::string_view cell) const;
  /// Adds "line N …" to the notes.
  void note(const Record& record, std::string_view what) const;

  const Source& source;
  char delimiter;
  CellNumbers numbers;
  std::vector<Record> rows;
  /// The number of cells in a full row, and the file's own number for each column, from 1.
  int width = 0;
  std::vector<int> column_numbers;
  /// The first cell of a comment just above the rows that has a cell for each column.
  std::string commented_heading;

 private:
  void find_unit();
  void drop_comments(std::optional<bool> all);
  bool is_marked_row(int row) const;
  void drop_empty_columns();
};

inline bool is_empty(std::string_view cell) { return cell.empty() || cell == "\"\""; }
int filled_cells(const Record& record);

}  // namespace copic
