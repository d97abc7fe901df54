// Bell inequalities as people write them: in blocks, with marginals, with fractions, or as the array of a game.
#include <fmt/format.h>

#include <cmath>

#include "io/text/readings.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

enum class Notation : std::uint8_t { correlation, marginals, collins_gisin };

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-+|= \t") == std::string_view::npos &&
         line.find_first_of("-=") != std::string_view::npos;
}

std::vector<int> block_sizes(const std::vector<int>& block_of) {
  std::vector<int> sizes(block_of.back() + 1);
  for (const int b : block_of) ++sizes[b];
  return sizes;
}

Input read_blocks(const Source& source, const ReadOptions& options) {
  std::vector<int> row_block;
  std::vector<int> column_block;
  std::vector<std::string_view> cells;
  CellNumbers numbers(source, spaces, options.decimal);
  int rules = 0;
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string_view line = trim(take_line(rest));
    if (line.empty() || is_comment(line)) continue;
    if (is_rule(line)) {
      rules = row_block.empty() ? 0 : row_block.back() + 1;
      continue;
    }
    const bool is_title =
        row_block.empty() && line.find('|') == std::string_view::npos && !CellNumbers::is_number(split_words(line)[0]);
    if (is_title) continue;
    std::vector<int> blocks;
    for (std::string_view part = line; !part.empty();) {
      const std::size_t end = std::min(part.size(), part.find('|'));
      const auto words = split_words(part.substr(0, end));
      for (const auto word : words) numbers.observe(word);
      cells.insert(cells.end(), words.begin(), words.end());
      blocks.insert(blocks.end(), words.size(), blocks.empty() ? 0 : blocks.back() + 1);
      part.remove_prefix(std::min(part.size(), end + 1));
    }
    if (blocks.empty()) source.fail_at(line, "has bars but no numbers");
    if (!row_block.empty() && blocks != column_block)
      source.fail_at(line, "its numbers and bars do not line up with those of the first row");
    column_block = std::move(blocks);
    row_block.push_back(rules);
  }
  if (cells.empty()) source.fail("holds no numbers");
  std::vector<double> values;
  values.reserve(cells.size());
  for (const auto cell : cells) values.push_back(numbers.read(cell, "an entry"));
  Matrix matrix = Matrix::from_values(length(row_block), length(column_block), std::move(values));
  Table table = table_of(std::move(matrix));
  show_table(source, table);
  return naming(source,
                [&] { return models::bell(std::move(table), block_sizes(row_block), block_sizes(column_block)); });
}

/// An empty corner before numbers shows a row and a column of marginals, unless both only count the settings.
void refuse_marginals(const Source& source) {
  RecordReader reader(source, source.text, likely_delimiters(source, source.text)[0]);
  Record first;
  Record column;
  const auto is_number = [](auto cell) { return CellNumbers::is_number(cell); };
  while (reader.next(first) && std::none_of(first.begin(), first.end(), is_number)) continue;
  int widest = 0;
  for (Record record; reader.next(record); widest = std::max(widest, length(record))) column.push_back(record[0]);
  if (first.empty() || column.empty() || (!is_missing(first[0]) && length(first) != widest - 1)) return;
  const bool is_size =
      first.size() <= 2 && parse_number(first[0]) == length(column) && parse_number(first.back()) == widest;
  if (is_size) return;
  const std::string_view place = first[0];
  if (is_missing(first[0])) first.erase(first.begin());
  if (!std::ranges::all_of(first, is_number) || !std::ranges::all_of(column, is_number)) return;
  const auto counts = [&](const Record& cells) {
    for (int k = 0; k < length(cells); ++k) {
      if (parse_number(cell_text(cells[k])) != parse_number(cell_text(column[0])).value_or(-1) + k) return false;
    }
    return cells.size() > 1 && (cell_text(cells[0]) == "0" || cell_text(cells[0]) == "1");
  };
  if (counts(first) && counts(column)) return;
  throw Doubt(
      source, place,
      "the corner is empty, so the first row and column seem to be marginals. Give --notation marginals if they are "
      "over ±1, --notation collins-gisin if over 0 and 1, or --header if they are names");
}

/// Each fraction that stands alone becomes a number without a decimal mark.
Source without_fractions(const Source& source) {
  constexpr std::string_view digits = "0123456789";
  constexpr std::string_view borders = " \t\n,;|\"[](){}&\\";
  constexpr std::size_t none = std::string_view::npos;
  const std::string_view text = source.text;
  Source result = source;
  if (source.is_numpy()) return result;
  result.text.clear();
  std::size_t copied = 0;
  for (std::size_t bar = text.find('/', 1); bar != none; bar = text.find('/', bar + 1)) {
    const std::size_t first = text.find_last_not_of(digits, bar - 1) + 1;
    const std::size_t end = std::min(text.size(), text.find_first_not_of(digits, bar + 1));
    const bool starts = first == 0 || borders.find(text[first - 1]) != none || text[first - 1] == '-' ||
                        text[first - 1] == '+' || text.substr(0, first).ends_with("−");
    if (first == bar || end == bar + 1 || !starts || (end < text.size() && borders.find(text[end]) == none)) continue;
    const double value = parse_number(text.substr(first, bar - first)).value_or(infinity) /
                         parse_number(text.substr(bar + 1, end - bar - 1)).value_or(0);
    if (!std::isfinite(value))
      source.fail_at(text.substr(first), fmt::format("{} is not a number", in_quotes(text.substr(first, end - first))));
    const std::string spelled = fmt::format("{:.16e}", value);
    result.text += fmt::format("{}{}{}e{}", text.substr(copied, first - copied), spelled[0], spelled.substr(2, 16),
                               std::stoi(spelled.substr(19)) - 16);
    copied = end;
  }
  result.text += text.substr(copied);
  return result;
}

/// Its corner may be empty, or left out.
Table read_with_marginals(Source& source, ReadOptions options) {
  if (!has_signature(source)) {
    const char delimiter = likely_delimiters(source, source.text)[0];
    RecordReader reader(source, source.text, delimiter);
    Record first;
    Record second;
    const auto is_number = [](auto cell) { return CellNumbers::is_number(cell); };
    while (reader.next(first) && std::none_of(first.begin(), first.end(), is_number))
      options.header = options.header.value_or(first.size() > 1);
    reader.next(second);
    const bool has_names = second.empty() || !is_number(second[0]);
    if (!has_names && !first.empty() && (is_number(first[0]) || is_missing(first[0]))) {
      options.header = options.header.value_or(false);
      options.row_names = options.row_names.value_or(false);
      if (first.size() + 1 == second.size()) source.text.insert(first[0].data() - source.text.data(), {'0', delimiter});
    }
  }
  source.allows_missing = true;
  Table table = read_table(source, options);
  if (auto* values = std::get_if<Matrix>(&table.values);
      values && !values->values().empty() && std::isnan((*values)(0, 0)))
    (*values)(0, 0) = 0;
  show_table(source, table);
  return table;
}

std::array<int, 2> outcomes_of(const Source& source, const std::string& text) {
  const std::size_t comma = text.find(',');
  std::array<int, 2> outcomes{};
  for (const int party : {0, 1}) {
    const auto number = parse_number(trim(party == 0 ? text.substr(0, comma) : text.substr(comma + 1)));
    if (!number || !(*number >= 2 && *number < 1e6) || *number != std::floor(*number))
      source.fail(fmt::format("--outcomes: expected two counts of 2 or more, such as 3,3, found {}", in_quotes(text)));
    outcomes[party] = static_cast<int>(*number);
  }
  return outcomes;
}

Input read_game(const Source& source, const Array& array, const ReadOptions& options) {
  std::optional<Matrix> questions;
  if (options.questions) {
    const Source file = without_fractions(load_further(*options.questions, options));
    questions = dense_values(
        read_table(file, {.header = options.header, .row_names = options.row_names, .decimal = options.decimal}));
  }
  const std::array shape{array.shape[0], array.shape[1], array.shape[2], array.shape[3]};
  source.summary = fmt::format("an array [a, b, x, y] with {}×{} answers to {}×{} questions", shape[0], shape[1],
                               shape[2], shape[3]);
  return naming(source, [&] { return models::bell_game(shape, array.values, questions); });
}

Input read_inequality(Source& source, const ReadOptions& options) {
  const auto notation = static_cast<Notation>(one_of(source, "--notation", options.notation.value_or("correlation"),
                                                     {"correlation", "marginals", "collins-gisin"}));
  if (options.outcomes && notation != Notation::collins_gisin) source.fail("--outcomes needs --notation collins-gisin");
  const Array array = source.is_numpy() && source.arrays.empty() ? read_numpy_array(source) : Array{};
  if (array.shape.size() == 3 || array.shape.size() > 4) {
    source.fail(
        fmt::format("the array has {} dimensions, as for three parties or more, but copic bounds inequalities of two; "
                    "for a bound across a bipartition, merge the other parties into one",
                    array.shape.size()));
  }
  if (array.shape.size() == 4) {
    if (options.notation) source.fail("an array [a, b, x, y] takes no --notation");
    return read_game(source, array, options);
  }
  if (options.questions) source.fail("--questions needs a .npy file with an array [a, b, x, y]");
  if (notation == Notation::correlation) {
    if (has_blocks(source)) return read_blocks(source, options);
    if (!options.header && !has_signature(source)) refuse_marginals(source);
    Table table = read_table(source, options);
    return naming(source, [&] { return models::bell(std::move(table)); });
  }
  if (has_blocks(source)) {
    // Rules and bars only set the marginals and the settings apart.
    std::string text;
    for (std::string_view rest = source.text; !rest.empty(); text += '\n') {
      if (const std::string_view line = take_line(rest); !is_rule(trim(line))) text += line;
    }
    std::ranges::replace(text, '|', ' ');
    source.text = std::move(text);
  }
  const std::array outcomes = outcomes_of(source, options.outcomes.value_or("2,2"));
  const Table table = read_with_marginals(source, options);
  return naming(source, [&] {
    return notation == Notation::marginals ? models::bell_marginals(table)
                                           : models::bell_collins_gisin(table, outcomes);
  });
}

}  // namespace

bool has_blocks(const Source& source) {
  if (source.is_sheet || lowercase(source.text.substr(0, 5)).find("sep=") != std::string::npos) return false;
  for (std::string_view rest = source.text; !rest.empty() && !source.is_numpy();) {
    const std::string_view line = trim(take_line(rest));
    const bool only_numbers = line.find_first_not_of("0123456789.,+-eE/| \t") == std::string_view::npos;
    if (!line.empty() &&
        ((is_rule(line) && line.size() > 1) || (only_numbers && line.find('|') != std::string_view::npos)))
      return true;
  }
  return false;
}

Input read_bell(const Source& source, const ReadOptions& options) {
  Source plain = without_fractions(source);
  Input input = read_inequality(plain, options);
  source.notes = plain.notes;
  source.summary = plain.summary;
  source.corner = plain.corner;
  return input;
}

}  // namespace copic
