// A matrix in delimited text.
#include <fmt/format.h>

#include <cmath>

#include "io/tables/table.hpp"
#include "io/tables/table_layout.hpp"
#include "io/text/clues.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// A spreadsheet's last row is left out if it is called a total or a mean, and is one but for rounding.
bool drop_total_row(Matrix& values, std::vector<std::string>& names) {
  const int last = values.rows() - 1;
  if (last < 1 || names.empty() || !is_total_heading(names.back())) return false;
  const auto fits = [&](bool is_mean) {
    for (int j = 0; j < values.columns(); ++j) {
      double sum = 0;
      double size = 0;
      int count = 0;
      for (int i = 0; i < last; ++i) {
        if (!std::isnan(values(i, j))) sum += values(i, j), size += std::abs(values(i, j)), ++count;
      }
      if (std::isnan(values(last, j))) continue;
      if (!(std::abs(sum - (is_mean ? count : 1) * values(last, j)) <= (is_mean ? 0.03 : 0.01) * size)) return false;
    }
    return true;
  };
  if (!fits(has_word(words_of(names.back()), {"mean", "average"}))) return false;
  names.pop_back();
  values =
      Matrix::from_values(last, values.columns(), {values.values().begin(), values.values().end() - values.columns()});
  return true;
}

Table read_with(const Source& source, std::string_view text, char delimiter, const ReadOptions& options) {
  CellGrid grid(source, text, delimiter, options);
  const auto [header, body, columns, name_column] = find_layout(grid, options);
  for (const Record& record : body) {
    for (const int j : columns) grid.numbers.observe(record[j]);
  }
  Table table = table_of(Matrix::zeros(length(body), length(columns)));
  auto& values = std::get<Matrix>(table.values);
  for (int i = 0; i < length(body); ++i) {
    if (name_column) table.row_names.push_back(cell_text(body[i][*name_column]));
    for (int k = 0; k < length(columns); ++k) {
      const std::string_view cell = body[i][columns[k]];
      const auto value = grid.numbers.try_read(cell);
      values(i, k) =
          value ? *value : grid.numbers.read(cell, fmt::format("column {}", grid.column_numbers[columns[k]]));
    }
  }
  for (int k = 0; header && k < length(columns); ++k)
    table.column_names.push_back(cell_text((*header)[columns[k] - (grid.width - length(*header))]));
  drop_totals(source, table);
  return table;
}

/// The text with 1 and 0 for TRUE and FALSE, if the table has those in place of numbers.
std::optional<std::string> with_digits_for_booleans(const Source& source, std::string_view text, char delimiter) {
  std::string digits;
  const char* copied = text.data();
  RecordReader reader(source, text, delimiter);
  for (Record record; reader.next(record);) {
    const bool is_body = !digits.empty();
    for (const std::string_view& cell : record) {
      const std::string word = cell.size() <= 5 ? lowercase(cell) : "";
      if (word == "true" || word == "false") {
        digits.append(copied, cell.data()).append(word == "true" ? "1" : "0");
        copied = cell.data() + cell.size();
      } else if (is_body && &cell != record.data() && !is_missing(cell)) {
        return std::nullopt;
      }
    }
  }
  if (digits.empty()) return std::nullopt;
  return digits.append(copied, text.data() + text.size());
}

bool ends_in_boolean(std::string_view text) {
  constexpr std::size_t telling_bytes = 200;
  const std::string end = lowercase(text.substr(text.size() - std::min(text.size(), telling_bytes)));
  return end.find("true") != std::string::npos || end.find("false") != std::string::npos;
}

/// Whether cells hold several numbers, so that white space may be the real delimiter.
bool has_spaced_numbers(const Source& source, std::string_view text, char delimiter) {
  RecordReader reader(source, text, delimiter);
  const auto is_spaced = [](auto cell) {
    return cell.find(' ') != std::string_view::npos && CellNumbers::is_number(split_words(cell)[0]);
  };
  for (Record record; reader.next(record);) {
    if (std::any_of(record.begin(), record.end(), is_spaced)) return true;
  }
  return false;
}

}  // namespace

void drop_totals(const Source& source, Table& table) {
  auto& values = std::get<Matrix>(table.values);
  if (drop_total_row(values, table.row_names))
    source.notes.emplace_back("the last row was left out, since it holds totals");
  if (!table.column_names.empty() && is_total_heading(table.column_names.back())) {
    Matrix flipped = values.transposed();
    if (drop_total_row(flipped, table.column_names))
      values = flipped.transposed(), source.notes.emplace_back("the last column was left out, since it holds totals");
  }
  table.rows = values.rows();
  table.columns = values.columns();
}

Table read_text_table(const Source& source, std::string_view text, const ReadOptions& options) {
  const std::vector<char> delimiters = likely_delimiters(source, text);
  if (auto digits = ends_in_boolean(text) ? with_digits_for_booleans(source, text, delimiters[0]) : std::nullopt) {
    const Source copy{.name = source.name,
                      .text = std::move(*digits),
                      .is_sheet = source.is_sheet,
                      .allows_missing = source.allows_missing};
    Table table = read_with(copy, copy.text, delimiters[0], options);
    source.notes.insert(source.notes.end(), copy.notes.begin(), copy.notes.end());
    source.notes.emplace_back("TRUE counts 1, and FALSE 0");
    return table;
  }
  const auto notes = source.notes;
  try {
    return read_with(source, text, delimiters[0], options);
  } catch (const InputError&) {
    if (delimiters.size() == 1 || delimiters[0] == ';' || !has_spaced_numbers(source, text, delimiters[0])) throw;
    const std::exception_ptr first = std::current_exception();
    source.notes = notes;
    try {
      return read_with(source, text, delimiters[1], options);
    } catch (const Doubt&) {
      throw;
    } catch (const InputError&) {
      std::rethrow_exception(first);
    }
  }
}

}  // namespace copic
