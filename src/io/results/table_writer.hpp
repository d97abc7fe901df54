#pragma once

#include <memory>
#include <span>

#include "io/results/answer_table.hpp"
#include "io/text/output.hpp"

namespace copic {

/// Takes a table row by row, the header first.
class TableWriter {
 public:
  virtual ~TableWriter() = default;
  virtual void add(std::span<const AnswerTable::Cell> row) = 0;
  /// Hands on the rows so far, if the format allows it.
  virtual void flush() {}
  virtual void finish() = 0;

  void add_header(const std::vector<std::string>& names) { add(AnswerTable::Row(names.begin(), names.end())); }
};

/// In both, no name can be taken for a formula.
std::unique_ptr<TableWriter> csv_writer(Output& output, char delimiter);
std::unique_ptr<TableWriter> workbook_writer(Output& output);

}  // namespace copic
