#pragma once

#include <optional>
#include <string>
#include <vector>

#include "copic/io.hpp"
#include "io/text/source.hpp"

namespace copic {

/// CSV, TSV or plain text; `text` is a part of the source.
Table read_text_table(const Source& source, std::string_view text, const ReadOptions& options);
/// Leaves out a last row and a last column that are called totals, and are.
void drop_totals(const Source& source, Table& table);
/// With the last index running fastest.
struct Array {
  std::vector<int> shape;
  std::vector<double> values;
};
Array read_numpy_array(const Source& source);
/// One array, or an archive with a sparse matrix of SciPy's.
Table read_numpy(const Source& source);
[[noreturn]] void refuse_several_arrays(const Source& source);
bool is_matrix_market(const Source& source);
Table read_matrix_market(const Source& source);

bool is_gct(const Source& source);
Table read_gct(const Source& source);
bool is_bracketed(const Source& source);
Table read_bracketed(const Source& source);

/// Its shape, first and last names, and the range of its values, in one line.
std::string summary_of(const Table& table);
/// Makes it the source's summary and corner.
void show_table(const Source& source, const Table& table);

/// The entries that a table lists, or all of them.
template <class Visit>
void for_each_entry(const Table& table, Visit visit) {
  if (const auto* sparse = std::get_if<Sparse>(&table.values)) {
    for (const Entry& entry : sparse->entries) visit(entry.row, entry.column, entry.value);
    return;
  }
  const auto& dense = std::get<Matrix>(table.values);
  for (int i = 0; i < dense.rows(); ++i) {
    for (int j = 0; j < dense.columns(); ++j) visit(i, j, dense(i, j));
  }
}

inline Table table_of(Matrix values) { return {values.rows(), values.columns(), std::move(values)}; }
/// Throws InputError if it is too large.
Matrix dense_values(const Table& table);

}  // namespace copic
