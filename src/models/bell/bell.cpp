// Local bounds of Bell inequalities: the best deterministic strategy of two parties, in each of the usual notations.
#include <fmt/format.h>

#include <numeric>

#include "core/numbers.hpp"
#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/fractions.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr std::int64_t largest_denominator = 10'000'000;

/// That of all the values; 0 if there is none.
class CommonDenominator {
 public:
  void add(double value) {
    if (common_ == 0 || value == std::floor(value)) return;
    common_ = std::lcm(common_, denominator_of(value, largest_denominator).value_or(0));
    if (common_ > largest_denominator) common_ = 0;
  }
  void add(const Table& table) {
    for_each_entry(table, [&](int /*i*/, int /*j*/, double value) { add(value); });
  }
  /// Empty for whole numbers, and where two such fractions could lie within the tolerance of a proof.
  std::string fraction(double value) const {
    const double scaled = value * static_cast<double>(common_);
    if (common_ <= 1 || std::max(std::abs(scaled), static_cast<double>(common_)) > 1e8) return "";
    const std::int64_t numerator = std::llround(scaled);
    const std::int64_t divisor = std::gcd(numerator, common_);
    return divisor == common_ ? std::to_string(numerator / divisor)
                              : fmt::format("{}/{}", numerator / divisor, common_ / divisor);
  }

 private:
  std::int64_t common_ = 1;
};

/// A free side has an element for each setting, and a partition one for each outcome.
class BellModel final : public Model {
 public:
  /// With `signs`, a chosen element is +1; otherwise it is the first of two outcomes.
  BellModel(bool signs, CommonDenominator denominator) : Model("bell"), signs_(signs), denominator_(denominator) {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    json.field(signs_ ? "row_signs" : "row_choices", strategy(problem.x, solution.x));
    json.field(signs_ ? "column_signs" : "column_choices", strategy(*problem.y, solution.y));
    if (!problem.x.labels.empty()) json.field("row_names", problem.x.labels);
    if (!problem.y->labels.empty()) json.field("column_names", problem.y->labels);
    if (denominator_.fraction(0).empty()) return;
    if (const std::string exact = denominator_.fraction(check(problem, solution).objective.value_or(infinity));
        !exact.empty())
      json.field("fraction", exact);
  }
  std::string headline(const Problem& /*problem*/, const Result& result) const override {
    const double value = result.objective.value_or(0);
    const std::string exact = denominator_.fraction(value);
    return fmt::format("The local bound is {}{}.", result.status == Status::optimal ? "" : "at least ",
                       exact.empty() ? rounded_text(value) : exact);
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    return {
        listing(signs_ ? "Row signs" : "Outcome for each row setting (counted from 0)", problem.x, solution.x),
        listing(signs_ ? "Column signs" : "Outcome for each column setting (counted from 0)", *problem.y, solution.y)};
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    AnswerTable table{{"party", "setting", signs_ ? "sign" : "outcome"}};
    for (const bool is_rows : {true, false}) {
      const Side& side = is_rows ? problem.x : *problem.y;
      int setting = 0;
      for (const int value : strategy(side, is_rows ? solution.x : solution.y))
        table.rows.push_back({is_rows ? "rows" : "columns", AnswerTable::name(side.labels, setting++), 1.0 * value});
    }
    return table;
  }

  Block block(const Problem& problem, const Solution& solution) const override {
    Block result = chosen_block(problem, solution);
    if (signs_) result.value = [scaled = result.value](int i, int j) { return scaled(i, j) / 4; };
    const auto name_outcomes = [&](const Side& side, std::function<std::string(int)>& name) {
      if (const auto* blocks = std::get_if<Partition>(&side.family))
        name = [blocks](int e) { return fmt::format("{} | {}", outcome_of(*blocks, e), blocks->block[e]); };
      else if (!signs_)
        name = [setting = name](int e) { return "0 | " + setting(e); };
    };
    name_outcomes(problem.x, result.row_name);
    name_outcomes(*problem.y, result.column_name);
    return result;
  }
  std::string figures(const Problem& problem, const Solution& solution) const override {
    Block matrix = block(problem, solution);
    if (!signs_)
      return heat_map(matrix,
                      "Each is an outcome | setting. The strategy gives those in the frame, and a setting with none "
                      "there gets its last outcome.");
    const std::array signs{strategy(problem.x, solution.x), strategy(*problem.y, solution.y)};
    const auto with_sign = [](const std::vector<int>& own, auto name) {
      return [=](int e) { return name(e) + (own[e] > 0 ? " +" : " −"); };
    };
    matrix.value = [&, plain = matrix.value](int i, int j) { return signs[0][i] * signs[1][j] * plain(i, j); };
    matrix.row_name = with_sign(signs[0], matrix.row_name);
    matrix.column_name = with_sign(signs[1], matrix.column_name);
    matrix.chosen = {};
    return heat_map(matrix,
                    "Each correlator times the signs of its row and column: the strategy wins the red terms, and loses "
                    "the blue ones.");
  }

 private:
  static int outcome_of(const Partition& blocks, int element) {
    return element -
           static_cast<int>(std::ranges::lower_bound(blocks.block, blocks.block[element]) - blocks.block.begin());
  }
  std::vector<int> strategy(const Side& side, const Member& chosen) const {
    const auto* blocks = std::get_if<Partition>(&side.family);
    std::vector<int> result(blocks ? blocks->lower.size() : element_count(side.family), signs_ ? -1 : 1);
    for (const int e : chosen) blocks ? result[blocks->block[e]] = outcome_of(*blocks, e) : result[e] = signs_ ? 1 : 0;
    return result;
  }
  Listing listing(const char* heading, const Side& side, const Member& chosen) const {
    Listing result{heading, {}, side.labels.empty() ? " " : ", "};
    for (const int value : strategy(side, chosen)) {
      const std::string name = side.labels.empty() ? "" : side.labels[result.items.size()] + " ";
      result.items.push_back(name + (signs_ ? fmt::format("{:+}", value) : std::to_string(value)));
    }
    return result;
  }

  bool signs_;
  CommonDenominator denominator_;
};

Side one_per_block(const std::vector<int>& sizes, int total) {
  Partition family{{}, std::vector<int>(sizes.size(), 1)};
  for (int b = 0; b < length(sizes) && sizes[b] > 0 && sizes[b] <= total; ++b)
    family.block.insert(family.block.end(), sizes[b], b);
  if (length(family.block) != total || total == 0 || family.block.back() + 1 != length(sizes)) {
    throw InputError("the sizes of the blocks must be positive, and add up to that of the matrix");
  }
  return {std::move(family)};
}

std::shared_ptr<const Model> bell_model(bool signs, const Table& table) {
  CommonDenominator denominator;
  denominator.add(table);
  return std::make_shared<BellModel>(signs, denominator);
}

/// Adds to a cost, and what that rounds away to its remainder.
void add_to_cost(double& cost, double& remainder, double term) {
  const double sum = cost + term;
  remainder += lost_in_sum(cost, term, sum);
  cost = sum;
}

/// With s = 2x − 1 and t = 2y − 1.
Problem over_signs(Table correlations) {
  Side x{Free{correlations.rows}, std::vector<double>(correlations.rows), correlations.row_names};
  Side y{Free{correlations.columns}, std::vector<double>(correlations.columns), correlations.column_names};
  Remainders remainders{x.cost, y.cost};
  auto* dense = std::get_if<Matrix>(&correlations.values);
  Sparse listed;
  Accumulator total;
  for_each_entry(correlations, [&](int i, int j, double value) {
    total.add(value);
    add_to_cost(x.cost[i], remainders.x[i], -2 * value);
    add_to_cost(y.cost[j], remainders.y[j], -2 * value);
    dense ? void((*dense)(i, j) *= 4) : listed.entries.push_back({i, j, 4 * value});
  });
  if (!dense) correlations.values = std::move(listed);
  remainders.offset = total.remainder();
  return {.x = std::move(x),
          .y = std::move(y),
          .interaction = interaction_of(std::move(correlations)),
          .offset = total.value(),
          .sense = Sense::maximize,
          .remainders = std::move(remainders)};
}

Matrix with_marginals(const Table& table) {
  require_usable(table);
  if (table.rows < 2 || table.columns < 2)
    throw InputError("a table with marginals needs at least two rows and two columns");
  return dense_values(table);
}

/// The element of each row or column after the first. With more than two outcomes, the last of a setting has one too.
std::vector<int> add_outcomes(Side& side, int lines, int outcomes, bool is_free, const char* noun) {
  if (outcomes < 2 || lines % (outcomes - 1) != 0) {
    throw InputError(fmt::format("outcomes: a setting with {} outcomes has {} {}, but {} follow the marginals",
                                 outcomes, outcomes - 1, noun, lines));
  }
  const int settings = lines / (outcomes - 1);
  side = is_free ? Side{Free{lines}} : one_per_block(std::vector(settings, outcomes), settings * outcomes);
  side.cost.resize(element_count(side.family));
  std::vector<int> elements = indices(lines);
  for (int& e : elements) e += is_free ? 0 : e / (outcomes - 1);
  return elements;
}

}  // namespace

Input models::bell(Table probabilities, const std::vector<int>& row_blocks, const std::vector<int>& column_blocks) {
  require_usable(probabilities);
  Side x = one_per_block(row_blocks, probabilities.rows);
  Side y = one_per_block(column_blocks, probabilities.columns);
  auto model = bell_model(false, probabilities);
  return {{std::move(x), std::move(y), interaction_of(std::move(probabilities)), 0, Sense::maximize}, std::move(model)};
}

Input models::bell(Table correlations) {
  require_usable(correlations);
  auto model = bell_model(true, correlations);
  return {over_signs(std::move(correlations)), std::move(model)};
}

Input models::bell_marginals(const Table& table) {
  const Matrix all = with_marginals(table);
  Table inner = table_of(Matrix::zeros(table.rows - 1, table.columns - 1));
  for (int i = 1; i < table.rows; ++i)
    std::ranges::copy(all.row(i).subspan(1), std::get<Matrix>(inner.values).row(i - 1).begin());
  if (!table.row_names.empty()) inner.row_names.assign(table.row_names.begin() + 1, table.row_names.end());
  if (!table.column_names.empty()) inner.column_names.assign(table.column_names.begin() + 1, table.column_names.end());
  Problem problem = over_signs(std::move(inner));
  Accumulator offset;
  offset.add(problem.offset);
  offset.add(all(0, 0));
  for (int i = 1; i < table.rows; ++i) {
    add_to_cost(problem.x.cost[i - 1], problem.remainders.x[i - 1], 2 * all(i, 0));
    offset.add(-all(i, 0));
  }
  for (int j = 1; j < table.columns; ++j) {
    add_to_cost(problem.y->cost[j - 1], problem.remainders.y[j - 1], 2 * all(0, j));
    offset.add(-all(0, j));
  }
  problem.offset = offset.value();
  problem.remainders.offset += offset.remainder();
  return {std::move(problem), bell_model(true, table)};
}

Input models::bell_collins_gisin(const Table& table, std::array<int, 2> outcomes) {
  const Matrix all = with_marginals(table);
  const bool is_free = outcomes == std::array{2, 2};
  Problem problem{.y = Side{}, .offset = all(0, 0), .sense = Sense::maximize};
  const std::vector<int> rows = add_outcomes(problem.x, table.rows - 1, outcomes[0], is_free, "rows");
  const std::vector<int> columns = add_outcomes(*problem.y, table.columns - 1, outcomes[1], is_free, "columns");
  Matrix q = Matrix::zeros(length(problem.x.cost), length(problem.y->cost));
  for (int j = 1; j < table.columns; ++j) problem.y->cost[columns[j - 1]] = all(0, j);
  for (int i = 1; i < table.rows; ++i) {
    problem.x.cost[rows[i - 1]] = all(i, 0);
    for (int j = 1; j < table.columns; ++j) q(rows[i - 1], columns[j - 1]) = all(i, j);
  }
  problem.interaction = std::move(q);
  return {std::move(problem), bell_model(false, table)};
}

Input models::bell_game(std::array<int, 4> shape, const std::vector<double>& payoffs,
                        const std::optional<Matrix>& questions) {
  const auto [answers, other_answers, settings, other_settings] = shape;
  if (std::ranges::min(shape) < 1 ||
      1.0 * answers * other_answers * settings * other_settings != static_cast<double>(payoffs.size()))
    throw InputError("the payoffs must fill an array [a, b, x, y], none of whose dimensions is 0");
  if (questions && (questions->rows() != settings || questions->columns() != other_settings)) {
    throw InputError(
        fmt::format("questions: the table is {}×{}, but the array [a, b, x, y] has {}×{} pairs of questions",
                    questions->rows(), questions->columns(), settings, other_settings));
  }
  std::vector<std::string> notes;
  if (questions) {
    const Mass mass = mass_of(questions->values());
    if (!(mass.negative == 0) || mass.forbids) throw InputError("questions: each weight must be finite, and 0 or more");
    if (std::abs(mass.positive - 1) > 1e-6)
      notes.push_back(fmt::format("the weights of the questions add up to {:.6g}, not 1", mass.positive));
  }
  Matrix q = Matrix::zeros(settings * answers, other_settings * other_answers);
  for (int k = 0; k < length(payoffs); ++k) {
    const int y = k % other_settings;
    const int x = k / other_settings % settings;
    const int both = k / other_settings / settings;
    q(x * answers + both / other_answers, y * other_answers + both % other_answers) =
        payoffs[k] * (questions ? (*questions)(x, y) : 1);
  }
  Input input =
      bell(table_of(std::move(q)), std::vector(settings, answers), std::vector(other_settings, other_answers));
  input.notes = std::move(notes);
  return input;
}

}  // namespace copic
