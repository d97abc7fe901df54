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
std::vector<char> likely_delimiters(const Source& source, std::string_view text);

/// Splits a part of the source, leaving out blank lines, lines of empty cells and, unless it `keeps_comments`, those.
class RecordReader {
 public:
  RecordReader(const Source& source, std::string_view text, char delimiter, bool keeps_comments = false)
      : source_(&source), rest_(text), delimiter_(delimiter), keeps_comments_(keeps_comments) {}
  /// False at the end.
  bool next(Record& record);

 private:
  std::string_view take_cell();

  const Source* source_;
  std::string_view rest_;
  char delimiter_;
  bool keeps_comments_;
};

/// A cell's content, without its quotes.
std::string cell_text(std::string_view cell);
/// The same for names that differ only in case, in the width of letters, in how accents are encoded, in spaces, or by a
/// full stop at the end.
std::string folded_name(std::string_view name);
/// Whether a cell is empty, or says that a value is missing: NaN, NA, null, …
bool is_missing(std::string_view cell);

/// Whether the text starts with the English name of a month, or its first three letters, as a word.
bool starts_with_month(std::string_view text);

/// The unit or currency of a cell such as "5 kg", "12%" or "-$3"; empty if it is not a number with one.
std::string unit_of(std::string_view cell);

/// Reads numbers with either decimal mark. It is shown all of a file's numbers first, since 1,234 alone could mean two
/// things; where the file leaves that open, reading such a cell fails and asks for --decimal. Digits may be
/// wide, and a negative number may stand in brackets or end in its sign.
class CellNumbers {
 public:
  CellNumbers(const Source& source, char delimiter, std::optional<char> decimal)
      : source_(source),
        delimiter_(delimiter),
        decimal_(source.is_sheet && !decimal ? '.' : decimal),
        given_(decimal.has_value()) {}

  /// Whether the cell is a number under either mark; with a `unit`, it may carry that.
  static bool is_number(std::string_view cell, std::string_view unit = {});
  /// From now on every number but 0 must carry this unit.
  void require_unit(std::string unit) { unit_ = std::move(unit); }
  const std::string& unit() const { return unit_; }
  void observe(std::string_view cell);
  /// `place` names the cell in an error.
  double read(std::string_view cell, std::string_view place) const;
  std::optional<double> try_read(std::string_view cell) const;

 private:
  const Source& source_;
  char delimiter_;
  std::optional<char> decimal_;
  bool given_;
  std::string unit_;
};

}  // namespace copic
