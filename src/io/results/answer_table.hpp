#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "copic/io.hpp"

namespace copic {

/// An answer as a spreadsheet would hold it.
struct AnswerTable {
  using Cell = std::variant<std::monostate, double, std::string>;
  using Row = std::vector<Cell>;

  static Cell number(std::optional<double> value) { return value ? Cell(*value) : Cell(); }
  /// A name from a list that may be empty, or else the number.
  static Cell name(const std::vector<std::string>& names, int index) {
    return names.empty() ? Cell(1.0 * index) : names[index];
  }

  std::vector<std::string> header;
  std::vector<Row> rows{};
};

class TableWriter;

/// With several solutions, each row starts with the number and the objective of its own.
void write_answer_table(const Input& input, const Result& result, TableWriter& writer);
/// As {"columns": […], "rows": […]}.
std::string answer_table_json(const Input& input, const Result& result);

}  // namespace copic
