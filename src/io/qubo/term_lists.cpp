// Lists of terms, "i j q" from 0, each of which counts once. The sum is minimised.
//
// qbsolv's files (its README, "qubo input file format") start with "p qubo topology maxNodes nNodes nCouplers", and
// list no term twice. dimod's COO (dimod/serialization/coo.py) adds repeats up, and may start with "# vartype=SPIN" or
// BINARY.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/size_limits.hpp"
#include "io/qubo/qubo_lists.hpp"
#include "io/text/clues.hpp"
#include "io/text/readings.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

using Words = std::vector<std::string_view>;

/// Empty at the end.
Words next_words(std::string_view& rest) {
  while (!rest.empty()) {
    const std::string_view line = trim(take_line(rest));
    if (!line.empty() && line[0] != 'c' && !is_comment(line)) return split_words(line, telling_words);
  }
  return {};
}

std::optional<int> index_in(std::string_view word, double size) {
  const double value = parse_number(word).value_or(-1);
  return value >= 0 && value < size && value == std::floor(value) ? std::optional(static_cast<int>(value))
                                                                  : std::nullopt;
}

Entry read_term(const Source& source, const Words& words, double size) {
  if (words.size() != 3)
    source.fail_at(
        words[0], words.size() < 3 ? R"(expected "i j value")" : R"(expected "i j value"; copic takes no cubic terms)");
  const auto value = parse_number(words[2]);
  if (!value) source.fail_at(words[2], fmt::format("expected a value, found {}", in_quotes(words[2])));
  return {read_whole(source, words[0], "a variable", 0, size - 1),
          read_whole(source, words[1], "a variable", 0, size - 1), *value};
}

/// The lines of a COO file, or those of a spreadsheet with the same columns.
class TermLines {
 public:
  /// With `any_header`, the file is known to be such a list.
  TermLines(const Source& source, bool any_header) : rest_(source.text) {
    constexpr std::size_t telling_bytes = 1 << 16;
    const char delimiter = likely_delimiters(source, rest_.substr(0, telling_bytes))[0];
    RecordReader reader(source, rest_, delimiter);
    if (delimiter == ',' || delimiter == ';') records_ = reader;
    Record first;
    if (!reader.next(first) || first.size() != 3) return;
    const auto is_number = [](auto cell) { return CellNumbers::is_number(cell); };
    if (!heads_entries(first) && (!any_header || std::ranges::any_of(first, is_number))) return;
    records_ = reader;
    header_ = first;
  }

  bool has_header() const { return !header_.empty(); }
  bool names_couplings() const {
    return cell_text(header_[2]).starts_with('J') || std::ranges::any_of(header_, [](auto cell) {
             return has_word(words_of(cell), {"spin", "coupling"});
           });
  }
  bool next(Words& words) {
    if (records_) return records_->next(words);
    words = next_words(rest_);
    return !words.empty();
  }

 private:
  std::string_view rest_;
  std::optional<RecordReader> records_;
  Record header_;
};

/// In lower case; empty if the first comments give none.
std::string vartype_of(const Source& source) {
  for (std::string_view rest = trim(source.text); rest.starts_with('#'); rest = trim(rest)) {
    const std::string line = lowercase(take_line(rest));
    const std::size_t key = std::min(line.find("vartype="), line.find("vartype:"));
    if (key == std::string::npos) continue;
    const std::string_view value = trim(std::string_view(line).substr(key + 8));
    return std::string(value.substr(0, value.find_first_of(" \t,;")));
  }
  return "";
}

}  // namespace

bool is_qbsolv(const Source& source) {
  std::string_view rest = source.text;
  const Words words = next_words(rest);
  return words.size() == 6 && words[0] == "p" && words[1] == "qubo";
}

QuboList read_qbsolv(const Source& source, const ReadOptions& /*options*/) {
  if (!is_qbsolv(source)) source.fail(R"(does not start with "p qubo topology maxNodes nNodes nCouplers")");
  std::string_view rest = source.text;
  const Words problem = next_words(rest);
  const int size = read_whole(source, problem[3], "maxNodes", 0, max_elements);
  const int nodes = read_whole(source, problem[4], "nNodes", 0, size);
  const int couplers = read_whole(source, problem[5], "nCouplers", 0, 0x1p31 - 1);
  Sparse q;
  std::set<std::pair<int, int>> seen;
  int diagonal = 0;
  for (Words words; !(words = next_words(rest)).empty();) {
    const Entry& term = q.entries.emplace_back(read_term(source, words, size));
    diagonal += term.row == term.column;
    if (!seen.insert(std::minmax(term.row, term.column)).second)
      source.fail_at(words[0], fmt::format("the pair {} {} is listed twice", term.row, term.column));
  }
  if (diagonal != nodes || length(q.entries) - diagonal != couplers) {
    source.fail_at(problem[0], fmt::format("{} nodes and {} couplers are declared, but the file has {} and {}", nodes,
                                           couplers, diagonal, length(q.entries) - diagonal));
  }
  return {{size, size, std::move(q)}};
}

bool has_vartype(const Source& source) { return !vartype_of(source).empty(); }

bool has_header_of_terms(const Source& source) {
  if (source.is_numpy() || source.first_character() == '{' || source.first_character() == '<') return false;
  try {
    TermLines lines(source, false);
    Words words;
    return lines.has_header() && lines.next(words) && words.size() == 3 && index_in(words[0], max_elements) &&
           index_in(words[1], max_elements);
  } catch (const InputError&) {
    return false;
  }
}

bool is_bare_coo(const Source& source) {
  int lines = 0;
  std::string_view rest = source.text;
  for (Words words; !(words = next_words(rest)).empty(); ++lines) {
    if (words.size() != 3 || !index_in(words[0], max_elements) || !index_in(words[1], max_elements)) return false;
  }
  return lines > 0 && (lines != 3 || lowercase(source.name).ends_with(".coo"));
}

QuboList read_coo(const Source& source, const ReadOptions& options) {
  const std::string vartype = vartype_of(source);
  if (!vartype.empty() && vartype != "binary" && vartype != "spin")
    source.fail(fmt::format("the vartype is {}, but must be BINARY or SPIN", in_quotes(vartype)));
  if (has_named_terms(source)) return read_named_terms(source, options);
  Sparse q;
  int size = 0;
  bool has_zero = false;
  TermLines lines(source, options.format.has_value());
  for (Words words; lines.next(words);) {
    const Entry& term = q.entries.emplace_back(read_term(source, words, max_elements));
    size = std::max({size, term.row + 1, term.column + 1});
    has_zero = has_zero || term.row == 0 || term.column == 0;
  }
  if (vartype.empty() && !options.format) {
    const Reading triangle{"one triangle of a symmetric matrix, which counts each pair twice",
                           R"(a first line "n count")", usual_bits};
    Reading terms{"dimod's COO of 0-1 variables, which counts each line once", "--format coo", usual_bits};
    terms.support(lines.has_header() ? clear_lead : 0, "its header says so");
    terms.support(has_zero ? clear_lead : 0, "it counts from 0");
    terms.support(lowercase(source.name).ends_with(".coo") ? clear_lead : 0, "its name ends in .coo");
    prefers_other(source, {}, "the list", triangle, terms);
    if (lines.has_header() && lines.names_couplings())
      throw Doubt(source, {}, "the header speaks of spins; give --model ising, or --format coo if they are 0 or 1");
  }
  return {{size, size, std::move(q)}};
}

void refuse_three_terms(const Source& source, const Table& q) {
  if (q.rows != 3 || q.columns != 3 || !q.row_names.empty()) return;
  const auto& cells = std::get<Matrix>(q.values);
  // Three terms have at most six variables.
  const auto is_index = [](double value) { return value >= 0 && value <= 6 && value == std::floor(value); };
  std::set<std::pair<double, double>> pairs;
  for (int k = 0; k < 3; ++k) {
    if (!is_index(cells(k, 0)) || !is_index(cells(k, 1)) || cells(k, 2) == 0) return;
    pairs.emplace(cells(k, 0), cells(k, 1));
  }
  const bool is_symmetric = cells(0, 1) == cells(1, 0) && cells(0, 2) == cells(2, 0) && cells(1, 2) == cells(2, 1);
  const bool is_triangle = cells(1, 0) == 0 && cells(2, 0) == 0 && cells(2, 1) == 0;
  const bool is_ordered = std::ranges::all_of(pairs, [](auto pair) { return pair.first <= pair.second; }) ||
                          std::ranges::all_of(pairs, [](auto pair) { return pair.first >= pair.second; });
  if (pairs.size() == 3 && is_ordered && !is_symmetric && !is_triangle)
    throw Doubt(source, {},
                R"(could be a 3×3 matrix, or three terms "i j value"; give --format table or --format coo)");
}

}  // namespace copic
