// Bilinear assignment: match the rows and the columns of A to those of B for the least Σ (A[i][j] − B[k][l])².
#include <fmt/format.h>

#include <utility>

#include "core/numbers.hpp"
#include "core/size_limits.hpp"
#include "io/text/readings.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class BapModel final : public Model {
 public:
  BapModel() : Model("bap") {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    write_pairs(json.key("rows"), problem.x, solution.x);
    write_pairs(json.key("columns"), *problem.y, solution.y);
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    AnswerTable table{{"kind", "first", "second"}};
    for (const bool is_row : {true, false}) {
      const auto& shape = std::get<Assignment>((is_row ? problem.x : *problem.y).family);
      for (const int e : is_row ? solution.x : solution.y)
        table.rows.push_back({is_row ? "row" : "column", AnswerTable::name(shape.row_names, e / shape.columns),
                              AnswerTable::name(shape.column_names, e % shape.columns)});
    }
    return table;
  }
  std::string side_name(int side) const override {
    return side == 0 ? "Rows of the first matrix, to those of the second" : "Columns";
  }
};

/// The stretches between blank lines, less those that are only a title.
std::vector<std::string_view> paragraphs(std::string_view text) {
  std::vector<std::string_view> result;
  const char* start = text.data();
  bool has_numbers = false;
  for (bool last = false; !last;) {
    last = text.empty();
    const std::string_view line = take_line(text);
    const bool blank = line.find_first_not_of(" \t,;") == std::string_view::npos;
    const bool numeric = line.find_first_of("0123456789") != std::string_view::npos && !is_comment(trim(line));
    has_numbers = has_numbers || (numeric && (line.find_first_of(",;\t") != std::string_view::npos ||
                                              parse_number(split_words(line)[0]) || line.data() != start));
    if (!blank) continue;
    if (std::exchange(has_numbers, false)) result.emplace_back(start, line.data());
    start = text.data();
  }
  return result;
}

/// "n" or "rows columns" on the first line, then the entries of both matrices.
std::optional<std::array<Table, 2>> read_sized_pair(const Source& source) {
  try {
    NumberReader reader(source);
    const int rows = reader.integer("rows", 1, max_elements);
    const int columns = reader.line_continues() ? reader.integer("columns", 1, max_elements) : rows;
    if (reader.line_continues() || reader.count_remaining() != std::int64_t{2} * rows * columns) return std::nullopt;
    std::array<Table, 2> tables;
    for (Table& table : tables) {
      std::vector<double> values(std::size_t{1} * rows * columns);
      for (double& value : values) value = reader.number("an entry");
      table = table_of(Matrix::from_values(rows, columns, std::move(values)));
    }
    source.notes.emplace_back("the first line was read as the size of both matrices");
    return tables;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::array<Table, 2> read_pair(const Source& source, const ReadOptions& options) {
  if (options.second) {
    return {read_table(source, options), read_further_table(source, *options.second, options)};
  }
  if (!has_signature(source)) {
    if (auto tables = read_sized_pair(source)) return *tables;
    const auto parts = paragraphs(source.text);
    if (parts.size() == 2)
      return {read_text_table(source, parts[0], options), read_text_table(source, parts[1], options)};
    if (parts.size() > 2) {
      source.fail_at(parts[2], fmt::format("a third matrix starts here, after those at lines {} and {}; only the line "
                                           "between the two matrices may be blank",
                                           source.line_of(parts[0]), source.line_of(parts[1])));
    }
  }
  source.fail("this model needs two matrices: put one blank line between them, or give the other file with --second");
}

}  // namespace

Input models::bap(const Table& first, const Table& second) {
  require_usable(first);
  require_usable(second);
  Matrix a = dense_values(first);
  const Matrix b = dense_values(second);
  Problem problem{{Assignment{a.rows(), b.rows(), first.row_names, second.row_names}},
                  Side{Assignment{a.columns(), b.columns(), first.column_names, second.column_names}}};
  if (a.rows() == b.rows() && a.columns() == b.columns()) {
    // Every entry is matched, so the squares are a constant.
    Accumulator squares;
    for (const auto values : {a.values(), b.values()}) {
      for (const double value : values) squares.add_product(value, value);
    }
    for (int i = 0; i < a.rows(); ++i) {
      for (double& value : a.row(i)) value *= -2;
    }
    problem.offset = squares.value();
    problem.remainders.offset = squares.remainder();
    problem.interaction = Kronecker{std::move(a), b};
    return {std::move(problem), std::make_shared<BapModel>()};
  }
  if (1.0 * length(a.values()) * length(b.values()) > max_dense_cells)
    throw InputError("the matrices differ in shape, and are too large for that");
  Matrix q = Matrix::zeros(a.rows() * b.rows(), a.columns() * b.columns());
  for (int i = 0; i < q.rows(); ++i) {
    for (int j = 0; j < q.columns(); ++j)
      q(i, j) = std::pow(a(i / b.rows(), j / b.columns()) - b(i % b.rows(), j % b.columns()), 2);
  }
  problem.interaction = std::move(q);
  return {std::move(problem),
          std::make_shared<BapModel>(),
          {"the matrices differ in shape, so only the matched rows and columns count"}};
}

Input read_bap(const Source& source, const ReadOptions& options) {
  const auto tables = read_pair(source, options);
  show_tables(source, tables);
  const auto is_between_its_own = [](const Table& table) {
    return table.rows > 1 && !table.row_names.empty() &&
           std::ranges::is_permutation(table.row_names, table.column_names);
  };
  if (options.model.empty() && is_between_its_own(tables[0]) && is_between_its_own(tables[1])) {
    throw Doubt(source, {},
                "both tables have the same names on their rows as on their columns, like flows and distances. Those "
                "need --model qap; to match rows and columns separately, give --model bap");
  }
  return naming(source, [&] { return models::bap(tables[0], tables[1]); });
}

}  // namespace copic
