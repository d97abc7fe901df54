// A term on each line: the names of its variables, and its value. A linear term repeats its name or leaves one empty.
#include <fmt/format.h>

#include "io/qubo/term_collector.hpp"
#include "io/text/clues.hpp"
#include "io/text/readings.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

/// Without the index that pandas puts first, and without empty cells at the end of each line.
class TermRecords {
 public:
  TermRecords(const Source& source, char delimiter) : reader_(source, source.text, delimiter) {
    Record first;
    if (!RecordReader(reader_).next(first)) return;
    for (; first.back().empty(); first.pop_back()) ++spare_;
    has_index_ = first.size() == 4 && cell_text(first[0]).empty() && !CellNumbers::is_number(first.back());
  }

  bool next(Record& record) {
    if (!reader_.next(record)) return false;
    for (int k = 0; k < spare_ && record.back().empty(); ++k) record.pop_back();
    if (has_index_ && record.size() > 1) record.erase(record.begin());
    return true;
  }

 private:
  RecordReader reader_;
  int spare_ = 0;
  bool has_index_ = false;
};

}  // namespace

bool has_named_terms(const Source& source) {
  if (source.is_numpy()) return false;
  constexpr std::size_t telling_lines = 200;
  const auto is_number = [](auto cell) { return CellNumbers::is_number(cell); };
  TermRecords reader(source, likely_delimiters(source, source.text)[0]);
  std::size_t terms = 0;
  bool has_two_names = false;
  for (Record record; terms < telling_lines && reader.next(record);) {
    if (terms == 0 && std::ranges::none_of(record, is_number)) continue;
    if (!is_number(record.back()) || std::count_if(record.begin(), record.end(), is_number) > 1) return false;
    has_two_names = has_two_names || (record.size() > 2 && !is_missing(record[0]) && !is_missing(record[1]));
    ++terms;
  }
  return has_two_names;
}

QuboList read_named_terms(const Source& source, const ReadOptions& options) {
  const char delimiter = likely_delimiters(source, source.text)[0];
  const TermRecords start(source, delimiter);
  CellNumbers numbers(source, delimiter, options.decimal);
  Record record;
  for (TermRecords reader = start; reader.next(record);) numbers.observe(record.back());
  TermCollector terms(source);
  bool is_above = true;
  for (TermRecords reader = start; reader.next(record);) {
    is_above = is_above && !CellNumbers::is_number(record.back()) &&
               !(record.size() > 2 && record[0] == record[1] && !record[0].empty());
    const auto speaks_of_spins = [](auto cell) { return has_word(words_of(cell), {"spin", "coupling"}); };
    if (is_above && !options.format &&
        (cell_text(record.back()).starts_with('J') || std::ranges::any_of(record, speaks_of_spins)))
      throw Doubt(source, record[0],
                  "the header speaks of spins; give --model ising, or --format coo if they are 0 or 1");
    if (is_above) continue;
    std::vector<std::string> names;
    for (const std::string_view cell : std::span(record).first(record.size() - 1)) {
      if (!cell_text(cell).empty()) names.push_back(cell_text(cell));
    }
    const bool is_constant =
        names.size() == 1 && (lowercase(names[0]) == "offset" || lowercase(names[0]) == "constant");
    if (is_constant) names.clear();
    if (names.size() == 1 && is_total_heading(names[0]))
      source.fail_at(record[0], fmt::format("{} could be a total; remove it, or write a variable of that name twice",
                                            in_quotes(names[0])));
    terms.add(names, numbers.read(record.back(), "the value"), record[0]);
  }
  return std::move(terms).finish(std::nullopt);
}

}  // namespace copic
