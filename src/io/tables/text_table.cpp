// A matrix in delimited text. Titles, a header row and a column of names are told from data by their content; a guess
// that could be wrong becomes a note or an error, and --header and --row-names overrule it.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "copic/error.hpp"
#include "tools/util.hpp"
#include "io/text/records.hpp"
#include "io/tables/table.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

bool is_word(std::string_view cell) { return !CellNumbers::is_number(cell) && !is_missing(cell); }
bool is_empty(std::string_view cell) { return cell.empty() || cell == "\"\""; }

bool lacks_numbers(const Record& record) { return std::none_of(record.begin(), record.end(), CellNumbers::is_number); }
auto filled(const Record& record) {
  return std::count_if(record.begin(), record.end(), [](auto cell) { return !is_empty(cell); });
}

/// A spreadsheet's last row is left out if it is called a total and is one.
bool drop_total_row(Matrix& values, std::vector<std::string>& names) {
  static constexpr std::array<std::string_view, 4> headings{"total", "totals", "sum", "grand total"};
  const int last = values.rows() - 1;
  if (last < 1 || names.empty() || std::count(headings.begin(), headings.end(), lowercase(names.back())) == 0)
    return false;
  for (int j = 0; j < values.columns(); ++j) {
    double sum = 0;
    double size = 0;
    for (int i = 0; i < last; ++i) sum += values(i, j), size += std::abs(values(i, j));
    if (!(std::abs(sum - values(last, j)) <= 0.01 * size)) return false;
  }
  names.pop_back();
  values =
      Matrix::from_values(last, values.columns(), {values.values().begin(), values.values().end() - values.columns()});
  return true;
}

/// Whether the cells count up by one from `lowest` to `highest`, as row numbers and years do.
bool counts_up(std::span<const std::string_view> cells, double lowest, double highest) {
  const auto first = cells.size() < 2 ? std::nullopt : parse_number(cell_text(cells[0]));
  for (int k = 0; first && k < length(cells); ++k) {
    if (parse_number(cell_text(cells[k])) != *first + k) return false;
  }
  return first && *first >= lowest && *first <= highest;
}

class TableReader {
 public:
  TableReader(const Source& source, std::string_view text, char delimiter, const ReadOptions& options)
      : source_(source),
        options_(options),
        delimiter_(delimiter),
        body_(source, text, delimiter),
        numbers_(source, delimiter, options.decimal) {}

  Table read() {
    find_columns();
    skip_titles();
    find_header();
    find_row_names();
    Table table = read_body();
    drop_totals(table);
    source_.notes.insert(source_.notes.end(), notes_.begin(), notes_.end());
    return table;
  }

  /// After a failure: whether cells hold several numbers, so that white space may be the real delimiter.
  bool saw_spaced_numbers() const { return spaced_numbers_; }

 private:
  void drop_totals(Table& table) {
    auto& values = std::get<Matrix>(table.values);
    if (drop_total_row(values, table.row_names))
      notes_.emplace_back("the last row was left out, since it holds totals");
    if (!table.column_names.empty()) {
      Matrix flipped = values.transposed();
      if (drop_total_row(flipped, table.column_names))
        values = flipped.transposed(), notes_.emplace_back("the last column was left out, since it holds totals");
    }
    table.rows = values.rows();
    table.columns = values.columns();
  }

  /// The next record, without the empty columns around the table.
  bool next(RecordReader& reader, Record& record) const {
    if (!reader.next(record)) return false;
    while (length(record) > end_column_ && is_empty(record.back())) record.pop_back();
    const auto margin =
        std::find_if_not(record.begin(), record.begin() + std::min(first_column_, length(record)), is_empty);
    record.erase(record.begin(), margin);
    return true;
  }

  /// The last line with numbers shows how wide the table is, unless others have more.
  void find_columns() {
    RecordReader reader = body_;
    for (Record record; reader.next(record);) {
      for (const auto cell : record)
        spaced_numbers_ = spaced_numbers_ ||
                          (cell.find(' ') != std::string_view::npos && CellNumbers::is_number(split_words(cell)[0]));
      if (std::none_of(record.begin(), record.end(), CellNumbers::is_number)) continue;
      const auto first = std::find_if_not(record.begin(), record.end(), is_empty) - record.begin();
      const auto end = record.rend() - std::find_if_not(record.rbegin(), record.rend(), is_empty);
      first_column_ = std::min(first_column_, static_cast<int>(first));
      if (delimiter_ == spaces) end_column_ = 0;
      end_column_ = std::max(end_column_, static_cast<int>(end));
    }
    if (end_column_ == 0) source_.fail("holds no numbers");
    width_ = end_column_ - first_column_;
  }

  /// A title starts with a word, and is too short or too long for a row, or stands above a fuller line of words.
  void skip_titles() {
    Record record;
    Record following;
    for (RecordReader reader = body_; next(reader, record); body_ = reader) {
      RecordReader ahead = reader;
      if (!next(ahead, following)) return;
      const auto words = std::count_if(record.begin(), record.end(), is_word);
      const bool no_numbers = lacks_numbers(record);
      const bool short_header = length(record) == width_ - 1 && !lacks_numbers(following) &&
                                (is_word(following[0]) || record[0].starts_with('"'));
      const bool lone = filled(record) == 1 && width_ > 1 && !is_empty(record[0]);
      const bool prose = delimiter_ == spaces && length(record) != width_ && words > 1;
      const bool above_header =
          lacks_numbers(following) && (filled(record) < filled(following) || (no_numbers && delimiter_ == spaces));
      const bool is_title = words > 0 && !(no_numbers && short_header) && (lone || prose || above_header);
      if (!is_title && !is_size_line(record, reader)) return;
      note(record, is_title ? "was skipped as a title" : "was read as the size of the matrix");
    }
  }

  void note(const Record& record, std::string_view what) {
    notes_.push_back(fmt::format("line {} {}", source_.line_of(record[0]), what));
  }

  /// "rows columns", or one number for a square, above rows of another length.
  bool is_size_line(const Record& record, RecordReader rest) const {
    if (length(record) > 2 || length(record) == width_ || parse_number(record.back()) != width_) return false;
    double rows = 0;
    for (Record row; next(rest, row);) ++rows;
    return parse_number(record[0]) == rows;
  }

  void find_header() {
    RecordReader reader = body_;
    Record first;
    next(reader, first);
    const auto cells = std::span(first).subspan(length(first) == width_ && width_ > 1 ? 1 : 0);
    RecordReader ahead = reader;
    Record second;
    const bool names_below = next(ahead, second) && is_word(second[0]);
    const auto is_name = [](auto cell) { return !CellNumbers::is_number(cell); };
    bool header = std::all_of(cells.begin(), cells.end(), is_name) &&
                  std::any_of(cells.begin(), cells.end(), is_word) && is_name(first[0]);
    // pandas leaves the corner empty, and R leaves it out.
    if (is_empty(first[0]) && (names_below || counts_up(cells, 0, 1e4) || (length(cells) == 1 && cells[0] == "0")))
      header = true;
    if (length(first) == width_ - 1 && names_below && !lacks_numbers(second)) header = true;
    if (!options_.header && !header && is_word(first[0]) && (!names_below || counts_up(cells, 1900, 2100))) {
      source_.fail_at(
          first[0],
          fmt::format("{} is not a number, and this line could be a header or a row; give --header or --no-header",
                      in_quotes(first[0])));
    }
    if (options_.header.value_or(header)) {
      header_ = first;
      body_ = reader;
      if (!second.empty() && lacks_numbers(second) &&
          std::none_of(second.begin(), second.end(), [](auto c) { return c.size() > 1 && is_missing(c); }) &&
          filled(second) > 1)
        body_ = ahead, note(second, "was skipped as more of the header");
    } else if (!options_.header && (counts_up(first, 0, 0) || (names_below && counts_up(cells, 0, 1)))) {
      note(first, "was read as data; if it holds column names, give --header");
    }
  }

  void find_row_names() {
    RecordReader reader = body_;
    Record column;
    for (Record record; next(reader, record);) column.push_back(record[0]);
    if (column.empty()) source_.fail("has a header but no rows");
    static constexpr std::array<std::string_view, 7> index_headings{"",     "#",   "id",        "index",
                                                                    "name", "row", "unnamed: 0"};
    const bool index_heading =
        !header_.empty() && (length(header_) == width_ - 1 || std::count(index_headings.begin(), index_headings.end(),
                                                                         lowercase(cell_text(header_[0]))) > 0);
    const bool words = std::none_of(column.begin(), column.end(), CellNumbers::is_number) &&
                       std::any_of(column.begin(), column.end(), is_word);
    has_row_names_ = options_.row_names.value_or(width_ > 1 && (index_heading || words));
    if (!options_.row_names && !has_row_names_ && !header_.empty() && counts_up(column, 0, 2100)) {
      notes_.push_back(fmt::format("the column {} was read as data; if it holds row names, give --row-names",
                                   in_quotes(cell_text(header_[0]))));
    }
  }

  /// Under a header, a last column of words holds the rows' names, or else remarks. A cell like 12% may be a number.
  bool ends_with_words() const {
    if (length(header_) != width_ || width_ < (has_row_names_ ? 3 : 2) || options_.row_names == false) return false;
    RecordReader reader = body_;
    int rows = 0;
    for (Record record; next(reader, record); ++rows) {
      const std::string text = cell_text(record.back());
      if (length(record) != width_ || !is_word(record.back()) || text.empty() ||
          std::isalpha(static_cast<unsigned char>(text[0])) == 0)
        return false;
    }
    return rows > 1;
  }

  Table read_body() {
    const int trailing = ends_with_words() ? 1 : 0;
    if (trailing > 0) {
      notes_.push_back(fmt::format("the column {} was {}", in_quotes(cell_text(header_.back())),
                                   has_row_names_ ? "left out, since it holds no numbers" : "read as row names"));
    }
    const int skipped = has_row_names_ ? 1 : 0;
    Record record;
    int rows = 0;
    int expected = width_;
    for (RecordReader reader = body_; next(reader, record); ++rows) {
      if (rows == 0 && delimiter_ == spaces) expected = length(record);
      if (length(record) != expected) {
        source_.fail_at(record[0], fmt::format("has {} cells, but other rows have {}", record.size(), expected));
      }
      for (int j = skipped; j < expected - trailing; ++j) numbers_.observe(record[j]);
    }
    Table table = table_of(Matrix::zeros(rows, expected - skipped - trailing));
    auto& values = std::get<Matrix>(table.values);
    for (int i = 0; next(body_, record); ++i) {
      if (has_row_names_ || trailing > 0)
        table.row_names.push_back(cell_text(has_row_names_ ? record[0] : record.back()));
      for (int j = skipped; j < expected - trailing; ++j) {
        const auto value = numbers_.try_read(record[j]);
        values(i, j - skipped) =
            value ? *value : numbers_.read(record[j], fmt::format("column {}", first_column_ + j + 1));
      }
    }
    if (header_.empty()) return table;
    if (length(header_) != expected && length(header_) != expected - skipped) {
      source_.fail_at(header_[0],
                      fmt::format("the header has {} cells, but the rows have {}", header_.size(), expected));
    }
    for (const auto cell : std::span(header_).last(expected - skipped)) table.column_names.push_back(cell_text(cell));
    table.column_names.resize(values.columns());
    return table;
  }

  const Source& source_;
  const ReadOptions& options_;
  char delimiter_;
  RecordReader body_;
  CellNumbers numbers_;
  int first_column_ = std::numeric_limits<int>::max();
  int end_column_ = 0;
  int width_ = 0;
  Record header_;
  bool has_row_names_ = false;
  bool spaced_numbers_ = false;
  std::vector<std::string> notes_;
};

}  // namespace

Table read_text_table(const Source& source, std::string_view text, const ReadOptions& options) {
  const std::vector<char> delimiters = likely_delimiters(text);
  TableReader likeliest(source, text, delimiters[0], options);
  try {
    return likeliest.read();
  } catch (const InputError& error) {
    if (delimiters.size() == 1 || delimiters[0] == ';' || !likeliest.saw_spaced_numbers()) throw;
    try {
      return TableReader(source, text, delimiters[1], options).read();
    } catch (const InputError&) {
      throw error;
    }
  }
}

}  // namespace copic
