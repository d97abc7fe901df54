// Delimited text, as spreadsheets and people write it: the common ground of tables and edge lists.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/source.hpp"

namespace copic {

/// Cells are trimmed views of the source; a quoted one keeps its quotes.
using Record = std::vector<std::string_view>;

/// The delimiter for runs of white space.
inline constexpr char spaces = ' ';

/// The delimiters that the text may have, the likeliest first.
std::vector<char> likely_delimiters(std::string_view text);

/// Splits a part of the source, leaving out blank lines, comment lines and lines of empty cells.
class RecordReader {
 public:
  RecordReader(const Source& source, std::string_view text, char delimiter)
      : source_(&source), rest_(text), delimiter_(delimiter) {}
  /// False at the end.
  bool next(Record& record);

 private:
  std::string_view take_cell();

  const Source* source_;
  std::string_view rest_;
  char delimiter_;
};

/// A cell's content, without its quotes.
std::string cell_text(std::string_view cell);
/// Whether a cell is empty, or says that a value is missing: NaN, NA, null, …
bool is_missing(std::string_view cell);

/// Reads numbers with either decimal mark. It is shown all of a file's numbers first, since 1,234 alone could mean two
/// things; where the file leaves that open, reading such a cell fails and asks for --decimal.
class CellNumbers {
 public:
  CellNumbers(const Source& source, char delimiter, std::optional<char> decimal)
      : source_(source), delimiter_(delimiter), decimal_(decimal), given_(decimal.has_value()) {}

  /// Whether the cell is a number under either mark.
  static bool is_number(std::string_view cell);
  void observe(std::string_view cell);
  /// `place` names the cell in an error.
  double read(std::string_view cell, std::string_view place) const;
  std::optional<double> try_read(std::string_view cell) const;

 private:
  const Source& source_;
  char delimiter_;
  std::optional<char> decimal_;
  bool given_;
};

}  // namespace copic
