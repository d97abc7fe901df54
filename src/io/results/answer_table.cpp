#include "io/results/answer_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "copic/error.hpp"
#include "io/results/model.hpp"
#include "io/results/table_writer.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class JsonTableWriter final : public TableWriter {
 public:
  explicit JsonTableWriter(Output& output) : json_(output) { json_.begin_object().key("columns"); }

  void add(std::span<const AnswerTable::Cell> row) override {
    json_.begin_array();
    for (const AnswerTable::Cell& cell : row)
      std::visit(Overloaded{[&](std::monostate) { json_.raw("null"); }, [&](const auto& value) { json_.value(value); }},
                 cell);
    json_.end_array();
    if (!std::exchange(has_header_, true)) json_.key("rows").begin_array();
  }
  void finish() override { json_.end_array().end_object().finish(); }

 private:
  JsonWriter json_;
  bool has_header_ = false;
};

void add_table(const AnswerTable& table, TableWriter& writer) {
  writer.add_header(table.header);
  for (const AnswerTable::Row& row : table.rows) writer.add(row);
}

void add_solutions(const Input& input, const Result& result, TableWriter& writer) {
  for (int k = 0; k < length(result.solutions); ++k) {
    const auto& [objective, x, y] = result.solutions[k];
    AnswerTable own = model_of(input).table(input.problem, {x, y});
    if (own.rows.empty()) own.rows.emplace_back(own.header.size());
    own.header.insert(own.header.begin(), {"solution", "objective"});
    if (k == 0) writer.add_header(own.header);
    AnswerTable::Row line{k + 1.0, objective};
    for (AnswerTable::Row& row : own.rows) {
      line.resize(2 + row.size());
      std::ranges::move(row, line.begin() + 2);
      writer.add(line);
    }
  }
}

}  // namespace

void write_answer_table(const Input& input, const Result& result, TableWriter& writer) {
  const Model& model = model_of(input);
  if (const Series* series = model.series()) {
    series->add_steps(input.problem, result, writer);
  } else if (!result.objective) {
    const std::string notes = fmt::format("{}", fmt::join(notes_on(input, result), "; "));
    add_table({{"status", "note"}, {{to_string(result.status), notes}}}, writer);
  } else if (result.solutions.empty()) {
    add_table(model.table(input.problem, {result.x, result.y}), writer);
  } else {
    add_solutions(input, result, writer);
  }
  writer.finish();
}

std::string answer_table_json(const Input& input, const Result& result) {
  return text_written_by([&](Output& output) {
    JsonTableWriter writer(output);
    write_answer_table(input, result, writer);
  });
}

std::string result_sol(const Input& input, const Result& result) {
  if (!result.objective) return fmt::format("# No solution: the status is {}\n", to_string(result.status));
  if (model_of(input).name() != "lp") throw InputError("only the answer to an LP or MPS file has named variables");
  std::string text = fmt::format("# Objective value = {}\n", number_text(*result.objective));
  for (const AnswerTable::Row& row : input.model->table(input.problem, {result.x, result.y}).rows)
    text += fmt::format("{} {}\n", std::get<std::string>(row[0]), number_text(std::get<double>(row[1])));
  return text;
}

std::string result_csv(const Input& input, const Result& result, char delimiter) {
  return text_written_by([&](Output& output) { write_answer_table(input, result, *csv_writer(output, delimiter)); });
}

}  // namespace copic
