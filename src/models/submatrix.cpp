// The submatrix of largest sum, and that of largest absolute sum: the cut norm.
#include "models/submatrix.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/numbers.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class SubmatrixModel : public Model {
 public:
  SubmatrixModel(std::string name, const Table& table)
      : Model(std::move(name)), row_names_(table.row_names), column_names_(table.column_names) {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    const Solution chosen = block(problem, solution).chosen;
    write_chosen(json.key("rows"), row_names_, chosen.x);
    write_chosen(json.key("columns"), column_names_, chosen.y);
    json.field("row_numbers", chosen.x).field("column_numbers", chosen.y);
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    const Solution chosen = block(problem, solution).chosen;
    return {list_chosen("Rows", row_names_, chosen.x), list_chosen("Columns", column_names_, chosen.y)};
  }
  std::string headline(const Problem& problem, const Result& result) const override {
    const Solution chosen = block(problem, {result.x, result.y}).chosen;
    const char* adjective = name() == "cut-norm"               ? "largest absolute"
                            : problem.sense == Sense::maximize ? "largest"
                                                               : "least";
    return fmt::format("{} is {}, in {} and {}.", superlative(result, adjective, "sum"),
                       rounded_text(result.objective.value_or(0)), counted(chosen.x.size(), "row"),
                       counted(chosen.y.size(), "column"));
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    const Block matrix = block(problem, solution);
    AnswerTable table{{"kind", "name", "sum"}};
    for (const bool is_row : {true, false}) {
      for (const int own : is_row ? matrix.chosen.x : matrix.chosen.y) {
        Sum sum;
        for (const int other : is_row ? matrix.chosen.y : matrix.chosen.x)
          sum.add(is_row ? matrix.value(own, other) : matrix.value(other, own));
        table.rows.push_back(
            {is_row ? "row" : "column", AnswerTable::name(is_row ? row_names_ : column_names_, own), sum.value()});
      }
    }
    return table;
  }
  Solution identity(const Problem& problem, const Solution& solution) const override {
    return name() == "cut-norm" ? block(problem, solution).chosen : solution;
  }
  bool shows_constraints() const override { return false; }
  Advice advise(const Problem& /*problem*/) const override {
    return {"every submatrix of such a size covers a missing or forbidden cell"};
  }

 private:
  std::vector<std::string> row_names_;
  std::vector<std::string> column_names_;
};

/// The matrix has one more row and column, which make all sums zero. Taking the other rows then negates a block's sum,
/// so the largest sum is the largest absolute one (Alon and Naor).
class CutNormModel final : public SubmatrixModel {
 public:
  explicit CutNormModel(const Table& table) : SubmatrixModel("cut-norm", table) {}

  Block block(const Problem& problem, const Solution& solution) const override {
    Block result = chosen_block(problem, solution);
    result.chosen = {without_last(solution.x, --result.rows), without_last(solution.y, --result.columns)};
    return result;
  }

  /// Taking the other rows and the other columns changes nothing, so the last column may stay out. The last row then
  /// says whether x stands for itself or for the other rows, and each limit holds in one of the two cases.
  std::vector<Constraint> restate(const Problem& problem, Constraint row) const override {
    if (!row.shared.values.empty()) throw InputError(row.name + ": the cut norm takes no shared weights");
    const auto last_of = [](const Side& side) { return static_cast<int>(element_count(side.family)) - 1; };
    std::vector<Constraint> rows{{.name = "(balance)", .y = {{1}, {last_of(*problem.y)}}, .max = 0}};
    double slack = 0;
    double all_rows = 0;
    for (Weights* weights : {&row.x, &row.y}) {
      if (weights->elements.empty()) weights->elements = indices(length(weights->values));
    }
    for (const double weight : row.x.values) {
      all_rows += weight;
      slack += 2 * std::abs(weight);
    }
    for (const double sign : {1, -1}) {
      if (std::isinf(sign > 0 ? row.max : row.min)) continue;
      for (const bool is_negated : {false, true}) {
        Constraint own{.name = row.name + (is_negated ? " (if the sum is negative)" : " (if the sum is positive)"),
                       .x = row.x,
                       .y = row.y};
        for (double& weight : own.x.values) weight *= is_negated ? -1 : 1;
        own.x.elements.push_back(last_of(problem.x));
        own.x.values.push_back(sign * (is_negated ? slack : -slack));
        (sign > 0 ? own.max : own.min) = (sign > 0 ? row.max : row.min) + (is_negated ? sign * slack - all_rows : 0);
        rows.push_back(std::move(own));
      }
    }
    return rows;
  }

 private:
  static Member without_last(const Member& chosen, int last) {
    auto flags = indicator(last + 1, chosen);
    for (int e = 0; e <= last; ++e) flags[e] ^= flags[last];
    return support(flags);
  }
};

using models::Mining;

/// A row that does not vary becomes 0. Missing and forbidden cells stay as they are.
void standardize_rows(Matrix& values) {
  for (int i = 0; i < values.rows(); ++i) {
    std::vector<double> cells;
    std::ranges::copy_if(values.row(i), std::back_inserter(cells), [](double value) { return std::isfinite(value); });
    if (cells.empty()) continue;
    const auto [lowest, highest] = std::ranges::minmax(cells);
    // In units of the largest cell, no square overflows.
    const double unit = lowest == highest ? 1 : std::max(std::abs(lowest), std::abs(highest));
    Sum sum;
    for (const double cell : cells) sum.add(cell / unit);
    const double mean = sum.value() / length(cells);
    Sum squares;
    for (const double cell : cells) squares.add(std::pow(cell / unit - mean, 2));
    for (double& value : values.row(i)) {
      if (!std::isfinite(value)) continue;
      value = lowest == highest ? 0 : (value / unit - mean) / std::sqrt(squares.value() / (length(cells) - 1));
    }
  }
}

double centre_of(const Matrix& values, Mining::Centre centre) {
  std::vector<double> cells;
  std::ranges::copy_if(values.values(), std::back_inserter(cells), [](double value) { return std::isfinite(value); });
  if (centre == Mining::Centre::none || cells.empty()) return 0;
  if (centre == Mining::Centre::mean) {
    Sum sum;
    for (const double value : cells) sum.add(value);
    return sum.value() / length(cells);
  }
  const auto middle = cells.begin() + length(cells) / 2;
  std::nth_element(cells.begin(), middle, cells.end());
  return cells.size() % 2 == 1 ? *middle : (*middle + *std::max_element(cells.begin(), middle)) / 2;
}

void adjust_cells(Table& table, const Mining& mining, std::vector<std::string>& notes) {
  if (!std::isfinite(mining.subtract)) throw InputError("subtract: must be finite");
  const bool shifts = mining.subtract != 0 || mining.centre != Mining::Centre::none;
  if (!shifts && mining.missing == Mining::Missing::refuse && mining.blocks == 1 && !mining.standardize) return;
  const double forbidden = mining.sense == Sense::minimize ? infinity : -infinity;
  Matrix values = dense_values(table);
  if (mining.standardize) {
    standardize_rows(values);
    notes.emplace_back("each row was standardised to the mean 0 and the sample standard deviation 1");
  }
  const double shift = mining.subtract + centre_of(values, mining.centre);
  std::size_t missing = 0;
  for (int i = 0; i < values.rows(); ++i) {
    for (double& value : values.row(i)) {
      const bool is_missing = std::isnan(value) && mining.missing != Mining::Missing::refuse;
      missing += is_missing;
      value = !is_missing ? value - shift : mining.missing == Mining::Missing::zero ? 0 : forbidden;
    }
  }
  table.values = std::move(values);
  if (mining.centre != Mining::Centre::none)
    notes.push_back(fmt::format("the {}, {}, was subtracted from each cell",
                                mining.centre == Mining::Centre::mean ? "mean" : "median", rounded_text(shift)));
  if (missing > 0)
    notes.push_back(fmt::format("missing cells {}: {}",
                                mining.missing == Mining::Missing::zero ? "that count 0" : "that may not be covered",
                                missing));
}

void note_one_sign(const Table& table, const Problem& problem, std::vector<std::string>& notes) {
  Mass mass;
  for_each_entry(
      table, [&](int /*i*/, int /*j*/, double value) { mass.add(problem.sense == Sense::minimize ? value : -value); });
  const bool has_size = !problem.constraints.empty() || !std::holds_alternative<Free>(problem.x.family) ||
                        !std::holds_alternative<Free>(problem.y->family);
  const bool has_whole_size =
      !std::holds_alternative<Free>(problem.x.family) && !std::holds_alternative<Free>(problem.y->family);
  if (mass.forbids || has_whole_size || (mass.positive > 0 && mass.negative > 0)) return;
  notes.push_back(
      fmt::format("all cells have one sign, so the {} is trivial: it is as {} as it may be. Try --subtract mean or "
                  "--subtract median",
                  has_size ? "size of the answer" : "answer", mass.negative > 0 ? "large" : "small"));
}

}  // namespace

Input models::submatrix(Table matrix, std::optional<int> rows, std::optional<int> columns, Sense sense) {
  return mine(std::move(matrix), {.rows = {rows, rows}, .columns = {columns, columns}, .sense = sense});
}

Input models::mine(Table matrix, const Mining& mining) {
  if (mining.blocks < 1) throw InputError("blocks: must be 1 or more");
  require_whole(matrix);
  Input input{{.sense = mining.sense}, std::make_shared<SubmatrixModel>("submatrix", matrix)};
  adjust_cells(matrix, mining, input.notes);
  require_usable(matrix, mining.sense == Sense::minimize ? infinity : -infinity);
  std::vector<Constraint>& rows = input.problem.constraints;
  input.problem.x = {counted_family(matrix.rows, mining.rows, "rows", true, rows), {}, matrix.row_names};
  input.problem.y = {counted_family(matrix.columns, mining.columns, "columns", false, rows), {}, matrix.column_names};
  note_one_sign(matrix, input.problem, input.notes);
  input.problem.interaction = interaction_of(std::move(matrix));
  return mining.blocks == 1 ? std::move(input) : in_blocks(std::move(input), mining.blocks);
}

Input models::cut_norm(const Table& matrix) {
  require_usable(matrix);
  const int m = matrix.rows;
  const int n = matrix.columns;
  const bool listed = std::holds_alternative<Sparse>(matrix.values);
  Table bordered{m + 1, n + 1};
  if (listed) {
    bordered.values = Sparse{};
  } else {
    bordered.values = Matrix::zeros(m + 1, n + 1);
  }
  const auto put = [&](int i, int j, double value) {
    listed ? std::get<Sparse>(bordered.values).entries.push_back({i, j, value})
           : void(std::get<Matrix>(bordered.values)(i, j) = value);
  };
  std::vector<Accumulator> row_sums(m);
  std::vector<Accumulator> column_sums(n + 1);
  for_each_entry(matrix, [&](int i, int j, double value) {
    put(i, j, value);
    row_sums[i].add(value);
    column_sums[j].add(value);
    column_sums[n].add(-value);
  });
  for (int i = 0; i < m; ++i) put(i, n, -row_sums[i].value());
  for (int j = 0; j <= n; ++j) put(m, j, -column_sums[j].value());
  const auto side = [](int size, std::vector<std::string> names) {
    if (!names.empty()) names.emplace_back("(balance)");
    return Side{Free{size + 1}, {}, std::move(names)};
  };
  return {{side(m, matrix.row_names), side(n, matrix.column_names), interaction_of(std::move(bordered)), 0,
           Sense::maximize},
          std::make_shared<CutNormModel>(matrix)};
}

Input read_submatrix(const Source& source, const ReadOptions& options) {
  Mining mining{.rows = naming(source, [&] { return range_of("--rows", options.rows, options.row_range); }),
                .columns = naming(source, [&] { return range_of("--columns", options.columns, options.column_range); }),
                .missing = missing_rule(source, options),
                .blocks = options.blocks.value_or(1),
                .sense = options.sense.value_or(Sense::maximize),
                .standardize = options.standardize.value_or(false)};
  if (const auto number = parse_number(options.subtract.value_or("0"))) {
    mining.subtract = *number;
  } else {
    mining.centre = one_of(source, "--subtract takes a number", *options.subtract, {"mean", "median"}) == 0
                        ? Mining::Centre::mean
                        : Mining::Centre::median;
  }
  source.allows_missing = options.missing.has_value();
  Table table;
  try {
    table = read_table(source, options);
  } catch (const InputError& error) {
    const std::string_view said = error.what();
    if (options.missing || !(said.ends_with("a missing value") || said.ends_with("is empty")) ||
        said == source.name + ": is empty")
      throw;
    throw InputError(std::string(said) + "; --missing zero counts such cells 0, and --missing forbid keeps them out");
  }
  return naming(source, [&] { return models::mine(std::move(table), mining); });
}

Input read_cut_norm(const Source& source, const ReadOptions& options) {
  const Table table = read_table(source, options);
  return naming(source, [&] { return models::cut_norm(table); });
}

}  // namespace copic
