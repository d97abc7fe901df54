// Named problems. Each file turns one kind of input into a Problem with the same objective, and a Model for it.
#pragma once

#include "copic/error.hpp"
#include "copic/io.hpp"
#include "copic/models.hpp"
#include "io/formats.hpp"
#include "io/results/model.hpp"
#include "io/text/source.hpp"

namespace copic {

Input read_qap(const Source& source, const ReadOptions& options);
Input read_bell(const Source& source, const ReadOptions& options);
Input read_qubo(const Source& source, const ReadOptions& options);
Input read_qmst(const Source& source, const ReadOptions& options);
Input read_submatrix(const Source& source, const ReadOptions& options);
Input read_cut_norm(const Source& source, const ReadOptions& options);
Input read_bap(const Source& source, const ReadOptions& options);
Input read_3ap(const Source& source, const ReadOptions& options);
Input read_routes(const Source& source, const ReadOptions& options);
Input read_trees(const Source& source, const ReadOptions& options);
Input read_max_cut(const Source& source, const ReadOptions& options);
Input read_ising(const Source& source, const ReadOptions& options);
Input read_subgraph(const Source& source, const ReadOptions& options);
Input read_groups(const Source& source, const ReadOptions& options);
Input read_joint(const Source& source, const ReadOptions& options);
Input read_binary_program(const Source& source, const ReadOptions& options);

/// A further file that the options name.
Source load_further(const std::string& path, const ReadOptions& options);
/// Its table. Its notes go to the source's.
Table read_further_table(const Source& source, const std::string& path, const ReadOptions& options);
/// The value of a flag that is one of these words.
std::size_t one_of(const Source& source, std::string_view flag, const std::string& given,
                   const std::vector<std::string>& words);

/// The value of --missing.
models::Missing missing_rule(const Source& source, const ReadOptions& options);
/// A flag's count, or else its range such as 3:5. Throws InputError.
models::CountRange range_of(std::string_view flag, std::optional<int> count, const std::optional<std::string>& text);
/// The subsets of so many elements. A range becomes a row, with this name, on x or on y.
Family counted_family(int size, models::CountRange range, const std::string& name, bool is_x,
                      std::vector<Constraint>& constraints);
/// The two names of "A,B", which may hold commas too, by their numbers. `find` is empty for an unknown one.
std::array<int, 2> named_pair(const Source& source, std::string_view flag, std::string_view text, std::string_view noun,
                              const std::vector<std::string>& names,
                              const std::function<std::optional<int>(std::string_view)>& find);
/// The values of a flag that may be repeated.
inline std::span<const std::string> repeats_of(const std::optional<std::vector<std::string>>& flag) {
  return flag ? *flag : std::span<const std::string>();
}

/// Such as "3 links".
std::string counted(std::size_t count, std::string_view noun);
/// "The best" if the result is proven, and otherwise "The best … found".
std::string superlative(const Result& result, std::string_view adjective, std::string_view noun);
AnswerTable values_table(const std::vector<std::string>& names, std::span<const char> values);

/// Whether the file is a matrix cut into blocks by bars or dashed lines.
bool has_blocks(const Source& source);
bool is_ampl_data(const Source& source);
/// A QAPLIB file's two matrices.
Kronecker read_qaplib(const Source& source);

/// Puts the columns of a square table in the order of its rows, if they bear the same names.
void align_columns(Table& table);

/// Fails unless its names and entries fit its size.
void require_whole(const Table& table);
/// Fails unless the table is whole, and every value is finite or `allowed`.
void require_usable(const Table& table, double allowed = 0);

inline void show_tables(const Source& source, const std::array<Table, 2>& tables) {
  show_table(source, tables[0]);
  source.summary += "; and " + summary_of(tables[1]);
}

/// Runs a step whose errors do not name the source yet.
template <class Step>
auto naming(const Source& source, Step step) {
  try {
    return step();
  } catch (const InputError& error) {
    source.fail(error.what());
  }
}

inline Interaction interaction_of(Table table) {
  return std::visit([](auto& values) { return Interaction(std::move(values)); }, table.values);
}

/// The chosen elements by their names, or by their numbers if they have none.
void write_chosen(JsonWriter& json, const std::vector<std::string>& names, const Member& chosen);
Listing list_chosen(const std::string& heading, const std::vector<std::string>& names, const Member& chosen);
/// A list of [row, column] of an assignment, by names or else numbers.
void write_pairs(JsonWriter& json, const Side& side, const Member& cells);
/// A list of [from, to], by names or else numbers.
void write_links(JsonWriter& json, const Graph& graph, const Member& edges);

}  // namespace copic
