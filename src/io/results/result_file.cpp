#include "io/results/result_file.hpp"

#include "io/text/text.hpp"

namespace copic {

ResultFormat result_format_of(const std::string& path) {
  const std::string name = lowercase(path);
  if (name.ends_with(".csv")) return ResultFormat::csv;
  if (name.ends_with(".tsv")) return ResultFormat::tsv;
  return name.ends_with(".xlsx") ? ResultFormat::xlsx : ResultFormat::json;
}

std::unique_ptr<TableWriter> table_writer(ResultFormat format, Output& output) {
  if (format == ResultFormat::xlsx) return workbook_writer(output);
  return csv_writer(output, format == ResultFormat::tsv ? '\t' : ',');
}

void write_result(const Input& input, const Result& result, ResultFormat format, Output& output) {
  if (format == ResultFormat::json) {
    write_result_json(input, result, output);
  } else {
    write_answer_table(input, result, *table_writer(format, output));
  }
}

}  // namespace copic
