#include "io/tables/long_table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/tables/cell_grid.hpp"
#include "io/text/readings.hpp"
#include "io/text/text.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr int most_title_lines = 30;

/// Among lines with as many of the wanted headings, the fuller one.
int header_among(const std::vector<Record>& records, const std::vector<std::string>& wanted) {
  const auto fit = [&](int line) {
    const auto is_there = [&](const std::string& heading) {
      return std::ranges::any_of(records[line],
                                 [&](auto cell) { return folded_name(cell_text(cell)) == folded_name(heading); });
    };
    return std::pair(std::ranges::count_if(wanted, is_there), std::min(filled_cells(records[line]), 3));
  };
  return std::ranges::max(indices(std::min(length(records), most_title_lines)), {}, fit);
}

}  // namespace

LongTable::LongTable(const Source& source, const ReadOptions& options, const std::vector<std::string>& wanted)
    : source_(source), options_(options), delimiter_(likely_delimiters(source, source.text)[0]) {
  std::vector<Record> records;
  RecordReader reader(source, source.text, delimiter_, true);
  for (Record record; reader.next(record);) records.push_back(record);
  if (records.empty()) source.fail("holds no rows");
  int header = -1;
  if (options.header == false) {
    for (int k = 1; k <= length(records.back()); ++k) headings.push_back(std::to_string(k));
  } else {
    header = header_among(records, wanted);
    for (const std::string_view cell : records[header]) headings.push_back(cell_text(cell));
    if (header > 0)
      source.notes.push_back(fmt::format("{} {} was read as the header", source.is_sheet ? "row" : "line",
                                         source.line_of(records[header][0])));
  }
  for (Record& record : std::span(records).subspan(header + 1)) add_row(std::move(record));
  if (rows.empty()) source.fail("has a header but no rows");
}

void LongTable::add_row(Record record) {
  while (record.size() > headings.size() && is_empty(record.back())) record.pop_back();
  if (is_comment(record[0]) && options_.comments != false) {
    if (options_.comments || record.size() != headings.size() || filled_cells(record) < 2) return;
    throw Doubt(source_, record[0], "could be a comment or a row; give --comments or --no-comments");
  }
  // Some programs leave out the empty cells at the end of a line.
  if (record.size() > headings.size() || (record.size() < headings.size() && delimiter_ == spaces))
    source_.fail_at(record[0], fmt::format("has {} cells, but the header has {}", record.size(), headings.size()));
  record.resize(headings.size(), record[0].substr(0, 0));
  rows.push_back(std::move(record));
}

std::optional<int> LongTable::find(std::string_view heading) const {
  auto found = std::ranges::find(headings, heading);
  if (found == headings.end()) found = std::ranges::find(headings, folded_name(heading), folded_name);
  return found == headings.end() ? std::nullopt : std::optional(static_cast<int>(found - headings.begin()));
}

int LongTable::column(std::string_view flag, std::string_view heading) const {
  const auto found = find(heading);
  if (!found) source_.fail(fmt::format("{}: {}", flag, unknown_name("column", heading, headings)));
  if (std::ranges::count(headings, headings[*found]) > 1)
    source_.fail(fmt::format("{}: several columns have the heading {}; rename one", flag, in_quotes(heading)));
  return *found;
}

std::vector<double> LongTable::numbers(int column) const {
  CellNumbers reader(source_, delimiter_, options_.decimal);
  const auto has_unit = std::ranges::find_if(rows, [&](const Record& row) { return !unit_of(row[column]).empty(); });
  if (has_unit != rows.end()) reader.require_unit(unit_of((*has_unit)[column]));
  for (const Record& row : rows) reader.observe(row[column]);
  const std::string place = in_quotes(headings[column]);
  std::vector<double> values;
  values.reserve(rows.size());
  for (const Record& row : rows) {
    // A spreadsheet's error, such as #REF!, is no gap that its author meant.
    const bool is_gap = is_missing(row[column]) && !cell_text(row[column]).ends_with('!');
    values.push_back(is_gap ? std::nan("") : reader.read(row[column], place));
  }
  return values;
}

}  // namespace copic
