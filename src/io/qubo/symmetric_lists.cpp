// Lists of one triangle of a symmetric Q: "n count", then "i j q" from 1. An entry off the diagonal counts twice.
//
// The Biq Mac library (biqmac.uni-klu.ac.at/biqmaclib.html) has one problem in a file, to be minimised. OR-Library's
// bqp files (people.brunel.ac.uk/~mastjjb/jeb/orlib/bqpinfo.html) start with the number of problems, which are
// maximised.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "copic/error.hpp"
#include "core/size_limits.hpp"
#include "io/qubo/qubo_lists.hpp"
#include "io/text/clues.hpp"
#include "io/text/readings.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

Table read_triangle(NumberReader& reader) {
  const int n = reader.integer("the number of variables", 1, max_elements);
  const int count = reader.integer("the number of entries", 0, std::numeric_limits<int>::max());
  Sparse q;
  std::set<std::pair<int, int>> seen;
  for (int k = 0; k < count; ++k) {
    const int i = reader.integer("a row number", 1, n) - 1;
    const int j = reader.integer("a column number", 1, n) - 1;
    if (!reader.line_continues()) reader.fail("the entry has no value");
    q.entries.push_back({i, j, reader.number("a value")});
    if (reader.line_continues()) reader.fail("the line has more than one entry's numbers");
    if (!seen.insert(std::minmax(i, j)).second)
      reader.fail(fmt::format("the pair {} {} is listed twice, but one entry stands for both orders", i + 1, j + 1));
    if (i != j) q.entries.push_back({j, i, q.entries.back().value});
  }
  return {n, n, std::move(q)};
}

/// Qubist's files of spins have the same form: the size of the chip, its fields, and then its couplings.
void refuse_spins(const Source& source, const Table& q, bool is_called_qubo) {
  const Reading qubo{"a QUBO in Biq Mac's format",
                     is_called_qubo ? "--format biq-mac" : "--model qubo --format biq-mac", usual_bits};
  Reading spins{"the fields and couplings of spins", "--model ising"};
  const std::vector<std::string> name = words_of(source.name.substr(source.name.rfind('/') + 1));
  const bool is_named =
      has_word(name, {"qh", "qubist"}) || (!is_called_qubo && has_word(name, {"ising", "spin", "spins"}));
  const auto& entries = std::get<Sparse>(q.values).entries;
  const auto is_field = [](const Entry& entry) { return entry.row == entry.column; };
  std::vector<char> used(q.rows);
  for (const Entry& entry : entries) used[entry.row] = 1;
  const bool has_fields_first = std::ranges::count_if(entries, is_field) > 1 && !is_field(entries.back()) &&
                                std::ranges::is_partitioned(entries, is_field);
  if (is_named) {
    spins.support(usual_bits, "its name says so");
  } else if (!is_called_qubo && has_fields_first && std::ranges::count(used, 0) > 0) {
    spins.support(usual_bits, "the diagonal comes first, and some variables never occur");
  }
  prefers_other(source, {}, "the file", qubo, spins);
}

/// Up to 4.
int numbers_on_next_line(NumberReader& reader) {
  int count = 0;
  for (reader.at_end(); reader.line_continues() && count < 4; ++count) reader.number("a number");
  return count;
}

}  // namespace

bool is_biq_mac(const Source& source) {
  NumberReader reader(source);
  try {
    std::array<int, 2> counts{};
    for (int& count : counts) count = numbers_on_next_line(reader);
    // The size line of a 3×3 matrix looks the same, and "3 3" could be either; an entry's places tell.
    NumberReader again(source);
    const bool three = again.number("n") == 3 && again.number("count") == 3;
    for (int k = 0; three && k < 3; ++k) again.integer("j", again.integer("i", 1, 3), 3), again.number("q");
    return counts[0] == 2 && (counts[1] == 3 || counts[1] == 0);
  } catch (const InputError&) {
    return false;
  }
}

QuboList read_biq_mac(const Source& source, const ReadOptions& options) {
  NumberReader reader(source);
  Table q = read_triangle(reader);
  if (!reader.at_end()) source.fail("there are more entries than the first line says");
  if (!options.format) refuse_spins(source, q, !options.model.empty());
  return {std::move(q)};
}

bool is_or_library(const Source& source) {
  NumberReader reader(source);
  try {
    for (const int expected : {1, 2, 3}) {
      if (numbers_on_next_line(reader) != expected) return false;
    }
    return numbers_on_next_line(reader) < 4;
  } catch (const InputError&) {
    return false;
  }
}

QuboList read_or_library(const Source& source, const ReadOptions& options) {
  NumberReader reader(source);
  const int count = reader.integer("the number of problems", 1, max_elements);
  const int wanted = options.problem.value_or(1);
  QuboList list{{}, Sense::maximize};
  for (int k = 1; k <= count; ++k) {
    Table q = read_triangle(reader);
    if (k == wanted) list.q = std::move(q);
  }
  if (!reader.at_end()) source.fail("there are more entries than the sizes say");
  if (count > 1 && !options.problem)
    throw Doubt(source, {}, fmt::format("holds {0} problems; give --problem, from 1 to {0}", count));
  if (wanted < 1 || wanted > count) source.fail(fmt::format("--problem: must be from 1 to {}", count));
  if (!options.sense) source.notes.emplace_back("the file is in OR-Library's format, whose problems are maximised");
  return list;
}

}  // namespace copic
