#include "io/tables/chart.hpp"

#include <fmt/format.h>

#include <cctype>
#include <cmath>
#include <set>

#include "core/size_limits.hpp"
#include "io/tables/cell_grid.hpp"
#include "io/tables/table.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr int most_lines_above = 8;

bool is_blank_or_dash(std::string_view cell) {
  static const std::set<std::string> marks{"", "-", "--", "---", "–", "—", "−", "·"};
  return marks.contains(cell_text(cell));
}

bool is_letter(std::string_view text) {
  return !text.empty() && std::isalpha(static_cast<unsigned char>(text[0])) != 0 &&
         (text.size() == 1 || text[1] == '/') && !is_missing(text);
}

bool is_remark(std::string_view cell) {
  return !is_missing(cell) && !is_blank_or_dash(cell) && !is_letter(cell_text(cell)) &&
         cell.find_first_of("0123456789") == std::string_view::npos;
}

}  // namespace

std::optional<double> rating_of(const Scale& scale, std::string_view text) {
  const auto found = scale.find(lowercase(trim(text.substr(0, text.find('/')))));
  return found == scale.end() ? std::nullopt : std::optional(found->second);
}

Chart::Chart(const Source& source, const ReadOptions& options)
    : source_(source), options_(options), delimiter_(likely_delimiters(source, source.text)[0]) {
  if (options.header == false || options.row_names == false || options.name_columns) return;
  std::vector<Record> records;
  std::size_t margin = SIZE_MAX;
  RecordReader reader(source, source.text, delimiter_, options.comments == false);
  for (Record record; reader.next(record); records.push_back(record)) {
    if (filled_cells(record) > 1)
      margin = std::min<std::size_t>(margin, std::ranges::find_if_not(record, is_empty) - record.begin());
  }
  std::erase_if(records, [&](const Record& record) { return record.size() <= margin; });
  for (Record& record : records) record.erase(record.begin(), record.begin() + margin);
  for (int line = 0; line < std::min(length(records) - 1, most_lines_above); ++line) {
    if (take_header(std::span(records).subspan(line))) return;
    // A title has no numbers, and does not name the columns of a list.
    if (filled_cells(records[line]) > 2 ||
        std::ranges::any_of(records[line], [](auto cell) { return CellNumbers::is_number(cell); }))
      return;
  }
}

bool Chart::take_header(std::span<const Record> records) {
  const auto body = records.subspan(1);
  std::set<std::string> row_names;
  std::size_t widest = 0;
  for (const Record& row : body) {
    row_names.insert(cell_text(row[0]));
    widest = std::max(widest, row.size());
  }
  std::vector<std::string> names;
  for (const std::string_view cell : records[0]) names.push_back(cell_text(cell));
  // R leaves the corner out, and so does text that is lined up by spaces.
  const bool lacks_corner = !names[0].empty() && row_names.contains(names[0]) && names.size() + 1 == widest;
  if (!lacks_corner && CellNumbers::is_number(records[0][0])) return false;
  if (!lacks_corner) names.erase(names.begin());
  while (!names.empty() && names.back().empty()) names.pop_back();
  std::map<std::string, std::string> spellings;
  for (const std::string& name : row_names) spellings.emplace(folded_name(name), name);
  for (std::string& name : names) {
    if (!row_names.contains(name) && spellings.size() == row_names.size() && spellings.contains(folded_name(name)))
      name = spellings[folded_name(name)];
  }
  const std::set<std::string> distinct(names.begin(), names.end());
  const auto common =
      std::ranges::count_if(distinct, [&](const std::string& name) { return row_names.contains(name); });
  const auto is_too_long = [&](const Record& row) {
    return row.size() > names.size() + 1 && !std::all_of(row.begin() + length(names) + 1, row.end(), is_empty);
  };
  if (names.size() < 2 || distinct.size() < names.size() || distinct.contains("") || row_names.contains("") ||
      2 * common < std::min(length(names), length(row_names)) || std::ranges::any_of(body, is_too_long))
    return false;
  // The first line of a list of pairs is no header, though its second name starts other lines.
  const auto has_second_name = [](const Record& row) {
    return row.size() > 1 && !is_blank_or_dash(row[1]) && !CellNumbers::is_number(row[1], unit_of(row[1]));
  };
  if (names.size() == 2 && std::ranges::all_of(body, has_second_name)) return false;
  columns_ = std::move(names);
  rows_.assign(body.begin(), body.end());
  const auto remarks_in_last = [&](const Record& row) {
    return columns_.size() < row.size() && is_remark(row[columns_.size()]);
  };
  const auto leaves_last = [&](const Record& row) {
    return columns_.size() >= row.size() || is_empty(row[columns_.size()]) || remarks_in_last(row);
  };
  if (!row_names.contains(columns_.back()) && std::ranges::any_of(rows_, remarks_in_last) &&
      std::ranges::all_of(rows_, leaves_last))
    columns_.pop_back();
  // A footnote has no column.
  while (rows_.size() > 1 && filled_cells(rows_.back()) == 1 && !distinct.contains(cell_text(rows_.back()[0])))
    rows_.pop_back();
  return true;
}

bool Chart::is_gap(int row, int column) const {
  if (column + 1 >= length(rows_[row])) return true;
  const std::string_view cell = rows_[row][column + 1];
  // People cross the diagonal out in many ways.
  return is_blank_or_dash(cell) ||
         (!CellNumbers::is_number(cell, unit_of(cell)) && cell_text(rows_[row][0]) == columns_[column]);
}

bool Chart::has_gaps_or_letters() const {
  for (int i = 0; i < length(rows_); ++i) {
    for (int j = 0; j < length(columns_); ++j) {
      if (is_gap(i, j) || is_letter(cell_text(rows_[i][j + 1]))) return true;
    }
  }
  return false;
}

/// Short rows are taken to start at the first column. That is plain for a lower triangle, and wrong for an upper one.
void Chart::refuse_shifted_rows() const {
  bool grows = true;
  bool shrinks = rows_.size() > 1;
  for (std::size_t i = 1; i < rows_.size(); ++i) {
    grows = grows && rows_[i].size() == rows_[i - 1].size() + 1;
    shrinks = shrinks && rows_[i].size() + 1 == rows_[i - 1].size();
  }
  for (const Record& row : rows_) {
    if (row.size() > columns_.size() || grows || (delimiter_ != spaces && !shrinks)) continue;
    source_.fail_at(row[0], fmt::format("has {} cells for {} columns; put a dash in each empty one", row.size() - 1,
                                        columns_.size()));
  }
}

Table Chart::read(const Scale& scale) const {
  refuse_shifted_rows();
  if (1.0 * length(rows_) * length(columns_) > max_dense_cells)
    source_.fail(fmt::format("has more than {} cells", max_dense_cells));
  Table table = table_of(Matrix::zeros(length(rows_), length(columns_)));
  table.column_names = columns_;
  CellNumbers numbers(source_, delimiter_, options_.decimal);
  for (const Record& row : rows_) {
    table.row_names.push_back(cell_text(row[0]));
    for (const std::string_view cell : std::span(row).subspan(1)) {
      if (numbers.unit().empty()) numbers.require_unit(unit_of(cell));
      numbers.observe(cell);
    }
  }
  auto& values = std::get<Matrix>(table.values);
  for (int i = 0; i < table.rows; ++i) {
    for (int j = 0; j < table.columns; ++j) {
      values(i, j) = std::nan("");
      if (is_gap(i, j)) continue;
      const std::string_view cell = rows_[i][j + 1];
      const auto rating = rating_of(scale, cell_text(cell));
      if (!rating && is_letter(cell_text(cell))) {
        source_.fail_at(
            cell, fmt::format("{} under {} is no number; give each letter one, as in --scale A=4,E=3,I=2,O=1,U=0,X=-4",
                              in_quotes(cell_text(cell)), in_quotes(columns_[j])));
      }
      values(i, j) = rating ? *rating : numbers.read(cell, "the column " + in_quotes(columns_[j]));
    }
  }
  drop_totals(source_, table);
  return table;
}

}  // namespace copic
