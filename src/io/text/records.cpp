#include "io/text/records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "io/text/text.hpp"

namespace copic {
namespace {

std::string_view unquoted(std::string_view cell) {
  return cell.size() >= 2 && cell.front() == '"' && cell.back() == '"' ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The cell's value if `decimal` is its decimal mark. The other mark, an apostrophe or a no-break space may then group
/// the thousands. A plain space may not: it would hide a missing delimiter.
std::optional<double> parse_with(std::string_view cell, char decimal) {
  if (decimal == '.') {
    if (const auto value = parse_number(cell)) return value;
  }
  const std::array<std::string_view, 5> group_marks{decimal == '.' ? "," : ".", "'", "’", "\u00A0", "\u202F"};
  std::string plain;
  int digits = 0;
  bool whole_part = true;
  while (!cell.empty()) {
    const auto* mark =
        std::find_if(group_marks.begin(), group_marks.end(), [&](auto m) { return cell.starts_with(m); });
    if (mark != group_marks.end()) {
      cell.remove_prefix(mark->size());
      const auto following = std::find_if_not(cell.begin(), cell.end(), is_digit) - cell.begin();
      const bool leading_zero = plain.find_first_of("0123456789") < plain.find_first_of("123456789");
      if (!whole_part || digits < 1 || digits > 3 || following != 3 || leading_zero) return std::nullopt;
      digits = 0;
      continue;
    }
    digits += is_digit(cell[0]);
    whole_part = whole_part && cell[0] != decimal && cell[0] != 'e' && cell[0] != 'E';
    plain += cell[0] == decimal ? '.' : cell[0];
    cell.remove_prefix(1);
  }
  return parse_number(plain);
}

bool has_mark(std::string_view cell) { return cell.find_first_of(".,") != std::string_view::npos; }

/// Lines that start with # are comments, unless a spreadsheet's error value or a column called # starts them.
bool is_comment_record(std::string_view line, char delimiter) {
  if (!is_comment(line)) return false;
  const std::string_view first = trim(line.substr(0, line.find(delimiter)));
  return !is_missing(first) && (delimiter == spaces || delimiter == '\t' || first.size() == line.size() ||
                                first.find(' ') != std::string_view::npos);
}

}  // namespace

std::vector<char> likely_delimiters(std::string_view text) {
  // A title or a footnote may hold any punctuation, so a delimiter has to be on half of the lines, not counting quotes.
  static constexpr std::array<char, 3> candidates{';', '\t', ','};
  std::array<int, 3> lines_with{};
  int lines = 0;
  while (!text.empty() && lines < 200) {
    const std::string_view line = trim(take_line(text));
    if (line.empty() || is_comment(line) ||
        (line.find_first_of("0123456789") == std::string_view::npos &&
         line.find_first_of(";\t,") == std::string_view::npos))
      continue;
    ++lines;
    std::array<bool, 3> seen{};
    bool inside_quotes = false;
    for (const char c : line) {
      inside_quotes = inside_quotes != (c == '"');
      for (std::size_t k = 0; k < candidates.size(); ++k) seen[k] = seen[k] || (!inside_quotes && c == candidates[k]);
    }
    for (std::size_t k = 0; k < candidates.size(); ++k) lines_with[k] += seen[k];
  }
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    if (lines_with[k] > 0 && 2 * lines_with[k] >= lines) return {candidates[k], spaces};
  }
  return {spaces};
}

std::string_view RecordReader::take_cell() {
  const auto ends_cell = [&](char c) { return c == '\n' || c == delimiter_ || (delimiter_ == spaces && c == '\t'); };
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] == ' ' && delimiter_ != spaces) ++end;
  if (end < rest_.size() && rest_[end] == '"') {
    do {
      end = rest_.find('"', end + 1);
      if (end == std::string_view::npos) source_->fail_at(rest_, "a quote is not closed");
    } while (++end < rest_.size() && rest_[end] == '"');
  }
  while (end < rest_.size() && !ends_cell(rest_[end])) ++end;
  const std::string_view cell = trim(rest_.substr(0, end));
  rest_.remove_prefix(end);
  return cell;
}

bool RecordReader::next(Record& record) {
  while (!rest_.empty()) {
    std::string_view ahead = rest_;
    const std::string_view line = trim(take_line(ahead));
    const bool names_delimiter = line.size() <= 5 && line.starts_with("sep=");
    if (line.empty() || names_delimiter || is_comment_record(line, delimiter_)) {
      rest_ = ahead;
      continue;
    }
    record.clear();
    for (bool more = true; more;) {
      const std::string_view cell = take_cell();
      if (!cell.empty() || delimiter_ != spaces) record.push_back(cell);
      more = !rest_.empty() && rest_[0] != '\n';
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    if (std::any_of(record.begin(), record.end(), [](auto cell) { return !unquoted(cell).empty(); })) return true;
  }
  return false;
}

std::string cell_text(std::string_view cell) {
  const std::string_view inner = unquoted(cell);
  std::string text;
  for (std::size_t at = 0; at < inner.size(); ++at) {
    text += inner[at];
    at += inner.size() != cell.size() && inner.substr(at).starts_with("\"\"");
  }
  return text;
}

bool is_missing(std::string_view cell) {
  static constexpr std::array<std::string_view, 17> spellings{"",        "nan",     "-nan",  "na",    "n/a",   "<na>",
                                                              "null",    "none",    "-",     "?",     ".",     "#n/a",
                                                              "#value!", "#div/0!", "#ref!", "#num!", "#name?"};
  cell = unquoted(cell);
  return cell.size() < 8 && std::find(spellings.begin(), spellings.end(), lowercase(cell)) != spellings.end();
}

bool CellNumbers::is_number(std::string_view cell) {
  cell = unquoted(cell);
  return parse_with(cell, '.') || parse_with(cell, ',');
}

void CellNumbers::observe(std::string_view cell) {
  if (decimal_ || !has_mark(cell)) return;
  const bool point = parse_with(unquoted(cell), '.').has_value();
  const bool comma = parse_with(unquoted(cell), ',').has_value();
  if (point != comma) decimal_ = point ? '.' : ',';
}

std::optional<double> CellNumbers::try_read(std::string_view cell) const {
  cell = unquoted(cell);
  if (!has_mark(cell)) return parse_with(cell, '.');
  if (decimal_) return parse_with(cell, *decimal_);
  // With no other sign, semicolons go with decimal commas, and other delimiters with points.
  const char usual = delimiter_ == ';' ? ',' : '.';
  return cell.find(usual) != std::string_view::npos ? parse_with(cell, usual) : std::nullopt;
}

double CellNumbers::read(std::string_view cell, std::string_view place) const {
  if (const auto value = try_read(cell)) return *value;
  const std::string shown = in_quotes(unquoted(cell));
  const auto fail = [&](const std::string& cause) { source_.fail_at(cell, fmt::format("{} {}", place, cause)); };
  if (unquoted(cell).empty()) fail("is empty");
  if (is_missing(cell)) fail(fmt::format("is {}, a missing value", shown));
  if (is_number(cell) && decimal_) {
    fail(fmt::format("is {}, but {} the decimal mark '{}'", shown, given_ ? "--decimal gives" : "other numbers have",
                     *decimal_));
  }
  if (is_number(cell))
    fail(fmt::format("is {}, which could have a decimal mark or a thousands mark; give --decimal . or --decimal ,",
                     shown));
  source_.fail_at(cell, fmt::format("{} is {}, which is not a number", place, shown));
}

}  // namespace copic
