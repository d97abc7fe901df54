// A model from an LP or MPS file. Its rows become families where they spell one out, and its variables fall into
// two sides where the products allow.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <unordered_map>

#include "io/mip/encoding.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "presolve/presolved.hpp"

namespace copic {
namespace {

/// The file's own rows, over its variables.
std::vector<Constraint> rows_of(const MipModel& model) {
  std::vector<Constraint> rows;
  for (int r = 0; r < length(model.rows); ++r) {
    const MipModel::LinearRow& row = model.rows[r];
    if (row.weights.values.empty()) continue;
    rows.push_back({.name = row.name.empty() ? fmt::format("row {}", r + 1) : std::string(row.name),
                    .x = row.weights,
                    .min = row.lower <= -no_limit ? -infinity : row.lower,
                    .max = row.upper >= no_limit ? infinity : row.upper});
  }
  return rows;
}

class BinaryProgramModel final : public Model {
 public:
  BinaryProgramModel(const Problem& stated, const Problem& solved, Encoding encoding, std::vector<Constraint> rows)
      : Model("lp"), labels_(stated.x.labels), encoding_(std::move(encoding)), rows_(std::move(rows)) {
    if (solved.constraints.size() < stated.constraints.size()) stated_ = stated;
    for (const std::string& label : labels_) numbers_.emplace(label, length(numbers_));
    is_binary_ = std::ranges::all_of(encoding_.variables, [](const Encoding::Variable& variable) {
      return variable.kind == Encoding::Kind::binary || variable.bits == 0;
    });
  }

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    const std::vector<Value> all = values(problem, solution);
    json.key("ones").begin_array();
    for (const Value& value : all) {
      if (value.is_one()) json.value(value.variable->name);
    }
    json.end_array().key("values").begin_object();
    for (const auto [variable, number] : all) json.field(variable->name, number);
    json.end_object();
  }
  std::vector<Listing> describe(const Problem& problem, const Solution& solution) const override {
    Listing ones{"Variables that are 1", {}};
    Listing others{"Variables that are not 0", {}};
    for (const Value& value : values(problem, solution)) {
      if (value.is_one()) ones.items.push_back(value.variable->name);
      if (value.number != 0)
        others.items.push_back(fmt::format("{} = {}", value.variable->name, number_text(value.number)));
    }
    return {is_binary_ ? ones : others};
  }
  /// Those at a limit. All equations are, so many of those are only counted.
  std::optional<Listing> list_rows(const Problem& problem, const Solution& solution) const override {
    constexpr int most_equations = 10;
    const std::vector<double> numbers = encoding_.values(chosen(problem, solution));
    const auto equations = std::ranges::count_if(rows_, [](const Constraint& row) { return row.min == row.max; });
    Listing listing{"", {}, "\n"};
    std::size_t binding = 0;
    for (const Constraint& row : rows_) {
      Sum sum;
      double size = 0;
      for (int k = 0; k < length(row.x.values); ++k) {
        const double term = row.x.values[k] * numbers[row.x.elements[k]];
        sum.add(term);
        size = std::max(size, std::abs(term));
      }
      const double room = std::min(sum.value() - row.min, row.max - sum.value());
      if (room > std::min(1e-9 * size, 0.5) && row.min != row.max) continue;
      ++binding;
      if (row.min != row.max || equations <= most_equations)
        listing.items.push_back(
            fmt::format("{}: {} ({})", row.name, rounded_text(sum.value()), limits_text(row.min, row.max)));
    }
    if (equations > most_equations) listing.items.push_back(fmt::format("all {} equations", equations));
    listing.heading = fmt::format("Rows that bind ({} of {})", binding, rows_.size());
    return listing;
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    AnswerTable table{{"variable", "value"}};
    for (const auto [variable, number] : values(problem, solution)) table.rows.push_back({variable->name, number});
    return table;
  }
  Solution identity(const Problem& problem, const Solution& solution) const override {
    return is_binary_ ? solution : Solution{encoding_.identity(chosen(problem, solution))};
  }
  const Problem* stated_problem() const override { return stated_ ? &*stated_ : nullptr; }
  std::vector<std::string> premises() const override { return encoding_.premises; }

 private:
  struct Value {
    const Encoding::Variable* variable;
    double number;

    bool is_one() const { return variable->kind == Encoding::Kind::binary && number == 1; }
  };

  /// By the stated problem's elements. Those that only fill out a family have no label.
  std::vector<char> chosen(const Problem& problem, const Solution& solution) const {
    std::vector<char> flags(labels_.size());
    for (int side = 0; side < (problem.y ? 2 : 1); ++side) {
      const std::vector<std::string>& labels = (side == 0 ? problem.x : *problem.y).labels;
      for (const int e : side == 0 ? solution.x : solution.y) {
        if (!labels[e].empty()) flags[numbers_.at(labels[e])] = 1;
      }
    }
    return flags;
  }
  std::vector<Value> values(const Problem& problem, const Solution& solution) const {
    const std::vector<double> numbers = encoding_.values(chosen(problem, solution));
    std::vector<Value> result;
    result.reserve(numbers.size());
    for (int v = 0; v < length(numbers); ++v) result.push_back({&encoding_.variables[v], numbers[v]});
    return result;
  }

  std::optional<Problem> stated_;
  std::vector<std::string> labels_;
  Encoding encoding_;
  std::vector<Constraint> rows_;
  bool is_binary_ = true;  // But for constants and slacks.
  std::unordered_map<std::string_view, int> numbers_;
};

/// Such as "3 binary, 2 integer variables (a … n)", without constants and slacks.
std::string variables_of(const Encoding& encoding) {
  static constexpr std::array kinds{"binary", "integer", "continuous"};
  std::array<int, kinds.size()> counts{};
  std::vector<std::string_view> names;
  for (const Encoding::Variable& variable : encoding.variables) {
    if (variable.bits > 0) ++counts[static_cast<int>(variable.kind)], names.emplace_back(variable.name);
  }
  std::vector<std::string> parts;
  for (int k = 0; k < length(kinds); ++k) {
    if (counts[k] > 0) parts.push_back(fmt::format("{} {}", counts[k], kinds[k]));
  }
  return fmt::format("{} variables ({} … {})", fmt::join(parts, ", "), shortened(names.front(), 20),
                     shortened(names.back(), 20));
}

std::string shape_of(const Side& side) {
  return fmt::format("{} ({})", family_name(side.family), element_count(side.family));
}

}  // namespace

Input read_binary_program(const Source& source, const ReadOptions& options) {
  if (source.is_numpy()) source.fail("is a NumPy array, but this model needs an LP or MPS file");
  MipModel given = read_mip(source, options);
  std::vector<Constraint> rows = rows_of(given);
  EncodedModel encoded = encode_model(source, std::move(given));
  const Problem& stated = encoded.problem;
  Problem problem = naming(source, [&] { return Presolved(stated, Presolved::Rules::restating_anything).problem(); });
  source.summary =
      fmt::format("{} and {} rows, as x {}{} and {}", variables_of(encoded.encoding), stated.constraints.size(),
                  shape_of(problem.x), problem.y ? ", y " + shape_of(*problem.y) : "",
                  counted(problem.constraints.size(), "constraint"));
  auto model = std::make_shared<BinaryProgramModel>(stated, problem, std::move(encoded.encoding), std::move(rows));
  return {std::move(problem), std::move(model)};
}

}  // namespace copic
