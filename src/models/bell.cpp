// Local bounds of Bell inequalities. A plain matrix M holds correlations: maximise sᵀMt over ±1 vectors. A matrix cut
// into blocks holds probabilities: choose one row in each block of rows and one column in each block of columns.
#include <fmt/core.h>

#include "core/numbers.hpp"
#include "io/text/readings.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class CorrelationModel final : public Model {
 public:
  CorrelationModel() : Model("bell") {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    json.field("row_signs", signs(problem.x, solution.x)).field("column_signs", signs(*problem.y, solution.y));
    if (!problem.x.labels.empty()) json.field("row_names", problem.x.labels);
    if (!problem.y->labels.empty()) json.field("column_names", problem.y->labels);
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    return {listing("Row signs", problem.x, solution.x), listing("Column signs", *problem.y, solution.y)};
  }

  Block block(const Problem& problem, const Solution& solution) const override {
    Block result = chosen_block(problem, solution);
    result.value = [scaled = result.value](int i, int j) { return scaled(i, j) / 4; };
    return result;
  }

 private:
  static std::vector<int> signs(const Side& side, const Member& positive) {
    std::vector<int> result(element_count(side.family), -1);
    for (const int e : positive) result[e] = 1;
    return result;
  }
  static Listing listing(const char* heading, const Side& side, const Member& positive) {
    Listing result{heading, {}, side.labels.empty() ? " " : ", "};
    for (const int sign : signs(side, positive)) {
      const std::string name = side.labels.empty() ? "" : side.labels[result.items.size()] + " ";
      result.items.push_back(fmt::format("{}{:+}", name, sign));
    }
    return result;
  }
};

class BlockModel final : public Model {
 public:
  BlockModel() : Model("bell") {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    json.field("row_choices", choices(problem.x, solution.x)).field("column_choices", choices(*problem.y, solution.y));
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    std::vector<Listing> listings{{"Row in each block (counted from 0)", {}, " "},
                                  {"Column in each block (counted from 0)", {}, " "}};
    for (const int choice : choices(problem.x, solution.x)) listings[0].items.push_back(std::to_string(choice));
    for (const int choice : choices(*problem.y, solution.y)) listings[1].items.push_back(std::to_string(choice));
    return listings;
  }

 private:
  static std::vector<int> choices(const Side& side, const Member& chosen) {
    const auto& block = std::get<Partition>(side.family).block;
    std::vector<int> result;
    for (const int e : chosen)
      result.push_back(e - static_cast<int>(std::lower_bound(block.begin(), block.end(), block[e]) - block.begin()));
    return result;
  }
};

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-+|= \t") == std::string_view::npos &&
         line.find_first_of("-=") != std::string_view::npos;
}

Side one_per_block(const std::vector<int>& sizes, int total) {
  Partition family{{}, std::vector<int>(sizes.size(), 1)};
  for (int b = 0; b < length(sizes) && sizes[b] > 0 && sizes[b] <= total; ++b)
    family.block.insert(family.block.end(), sizes[b], b);
  if (length(family.block) != total || total == 0 || family.block.back() + 1 != length(sizes)) {
    throw InputError("the sizes of the blocks must be positive, and add up to that of the matrix");
  }
  return {std::move(family)};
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
  throw Doubt(source, place,
              "the corner is empty, so the first row and column seem to be marginals. There is no --notation for those "
              "yet: write the inequality in blocks, or give --header if they are names");
}

}  // namespace

bool has_blocks(const Source& source) {
  if (source.is_sheet || lowercase(source.text.substr(0, 5)).find("sep=") != std::string::npos) return false;
  for (std::string_view rest = source.text; !rest.empty() && !source.is_numpy();) {
    const std::string_view line = trim(take_line(rest));
    const bool only_numbers = line.find_first_not_of("0123456789.,+-eE| \t") == std::string_view::npos;
    if (!line.empty() &&
        ((is_rule(line) && line.size() > 1) || (only_numbers && line.find('|') != std::string_view::npos)))
      return true;
  }
  return false;
}

Input models::bell(Table probabilities, const std::vector<int>& row_blocks, const std::vector<int>& column_blocks) {
  require_usable(probabilities);
  Side x = one_per_block(row_blocks, probabilities.rows);
  Side y = one_per_block(column_blocks, probabilities.columns);
  return {{std::move(x), std::move(y), interaction_of(std::move(probabilities)), 0, Sense::maximize},
          std::make_shared<BlockModel>()};
}

/// With s = 2x − 1 and t = 2y − 1.
Input models::bell(Table correlations) {
  require_usable(correlations);
  Side x{Free{correlations.rows}, std::vector<double>(correlations.rows), correlations.row_names};
  Side y{Free{correlations.columns}, std::vector<double>(correlations.columns), correlations.column_names};
  auto* dense = std::get_if<Matrix>(&correlations.values);
  Sparse listed;
  Accumulator total;
  for_each_entry(correlations, [&](int i, int j, double value) {
    total.add(value);
    x.cost[i] -= 2 * value;
    y.cost[j] -= 2 * value;
    dense ? void((*dense)(i, j) *= 4) : listed.entries.push_back({i, j, 4 * value});
  });
  if (!dense) correlations.values = std::move(listed);
  return {{std::move(x), std::move(y), interaction_of(std::move(correlations)), total.value(), Sense::maximize},
          std::make_shared<CorrelationModel>()};
}

Input read_bell(const Source& source, const ReadOptions& options) {
  if (has_blocks(source)) return read_blocks(source, options);
  if (!options.header && !has_signature(source)) refuse_marginals(source);
  Table table = read_table(source, options);
  return naming(source, [&] { return models::bell(std::move(table)); });
}

}  // namespace copic
