// The formats in which a result is saved, and the time that saving takes.
#pragma once

#include <span>

#include "io/results/series.hpp"
#include "io/text/output.hpp"

namespace copic {

enum class ResultFormat { json, csv, tsv, xlsx };

/// By the ending; JSON for any other.
ResultFormat result_format_of(const std::string& path);

void write_result(const Input& input, const Result& result, ResultFormat format, Output& output);
void write_result_json(const Input& input, const Result& result, Output& output);
/// For any format but JSON.
std::unique_ptr<TableWriter> table_writer(ResultFormat format, Output& output);

/// Estimates, from a sample that is written to nowhere.
double seconds_to_write_solutions(const Problem& problem, int count, std::span<const ResultFormat> formats);
double seconds_to_write_step(const Input& batch, std::size_t number, const Step& step,
                             std::span<const ResultFormat> formats);

}  // namespace copic
