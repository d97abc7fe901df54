#include "io/text/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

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

/// A number's digits and marks in ASCII, with the sign in front, and its unit.
struct Spelling {
  std::string number;
  std::string unit;
};

std::string narrowed(std::string_view cell) {
  std::string text;
  for (; !cell.empty(); cell.remove_prefix(1)) {
    const auto byte = [&](std::size_t at) { return at < cell.size() ? static_cast<unsigned char>(cell[at]) : 0; };
    // U+FF01 to U+FF5E are ASCII in full width.
    const int wide =
        byte(0) == 0xEF && (byte(1) == 0xBC || byte(1) == 0xBD) ? (byte(1) - 0xBC) * 64 + byte(2) - 0x60 : 0;
    const bool dash = cell.starts_with("−") || cell.starts_with("–") || cell.starts_with("‑");
    text += wide > ' ' && wide < 0x7F ? static_cast<char>(wide) : dash ? '-' : cell[0];
    if (text.back() != cell[0]) cell.remove_prefix(2);
  }
  return text;
}

/// Some systems write ü as u and a mark that follows it. This joins the two, for the letters of European alphabets.
std::string with_joined_accents(std::string_view text) {
  struct Accent {
    std::string_view mark;
    std::string_view letters;
    std::u32string_view joined;
  };
  static constexpr std::array accents{Accent{"\u0300", "aeiouAEIOU", U"àèìòùÀÈÌÒÙ"},
                                      Accent{"\u0301", "aceilnorsuyzACEILNORSUYZ", U"áćéíĺńóŕśúýźÁĆÉÍĹŃÓŔŚÚÝŹ"},
                                      Accent{"\u0302", "aceghijosuwyACEGHIJOSUWY", U"âĉêĝĥîĵôŝûŵŷÂĈÊĜĤÎĴÔŜÛŴŶ"},
                                      Accent{"\u0303", "ainouAINOU", U"ãĩñõũÃĨÑÕŨ"},
                                      Accent{"\u0308", "aeiouyAEIOUY", U"äëïöüÿÄËÏÖÜŸ"},
                                      Accent{"\u030A", "auAU", U"åůÅŮ"},
                                      Accent{"\u030C", "cdelnrstzCDELNRSTZ", U"čďěľňřšťžČĎĚĽŇŘŠŤŽ"},
                                      Accent{"\u0327", "cgklnrstCGKLNRST", U"çģķļņŗşţÇĢĶĻŅŖŞŢ"},
                                      Accent{"\u0328", "aeiuAEIU", U"ąęįųĄĘĮŲ"}};
  std::string result;
  while (!text.empty()) {
    const auto* accent = std::ranges::find_if(accents, [&](const Accent& own) {
      return text.substr(1).starts_with(own.mark) && own.letters.find(text[0]) != std::string_view::npos;
    });
    if (accent == accents.end()) {
      result += text[0];
    } else {
      append_utf8(result, accent->joined[accent->letters.find(text[0])]);
      text.remove_prefix(accent->mark.size());
    }
    text.remove_prefix(1);
  }
  return result;
}

bool is_currency(std::string_view text) {
  static constexpr std::array<std::string_view, 9> signs{"$", "€", "£", "¥", "₹", "₩", "₽", "₺", "￥"};
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  // A code needs its space, or a name such as ABC1 would be a sum of money.
  if (text.size() > 3 && trim(text).size() == 3) return std::ranges::all_of(trim(text), is_capital);
  text = trim(text);
  while (!text.empty() && is_capital(text[0])) text.remove_prefix(1);
  return std::find(signs.begin(), signs.end(), text) != signs.end();
}

/// Empty if the cell has no digit, or something in front that is no currency.
std::optional<Spelling> spelling_of(std::string_view cell) {
  constexpr std::size_t longest = 60;
  if (cell.size() > longest) return std::nullopt;
  const std::string text = narrowed(cell);
  std::string_view rest = trim(text);
  int signs = 0;
  bool negative = false;
  const auto take_signs = [&](bool may_be_last) {
    if (rest.size() > 2 && rest.front() == '(' && rest.back() == ')')
      rest = trim(rest.substr(1, rest.size() - 2)), ++signs, negative = true;
    if (rest.starts_with('-') || rest.starts_with('+')) negative = rest[0] == '-', rest.remove_prefix(1), ++signs;
    if (may_be_last && rest.ends_with('-')) rest = trim(rest.substr(0, rest.size() - 1)), ++signs, negative = true;
  };
  take_signs(true);
  const std::size_t start = rest.find_first_of("0123456789.(-");
  if (start == std::string_view::npos || (start > 0 && !is_currency(rest.substr(0, start)))) return std::nullopt;
  Spelling spelling{.number = {}, .unit = std::string(trim(rest.substr(0, start)))};
  rest.remove_prefix(start);
  const auto in_number = [&](std::size_t at) {
    const bool exponent = (rest[at] == 'e' || rest[at] == 'E') &&
                          rest.substr(at + 1, 2).find_first_of("0123456789") != std::string_view::npos;
    return exponent || std::string_view("0123456789.,'()+-").find(rest[at]) != std::string_view::npos;
  };
  std::size_t end = 0;
  while (end < rest.size()) {
    const std::size_t mark = rest.substr(end).starts_with("\u00A0")                                        ? 2
                             : rest.substr(end).starts_with("\u202F") || rest.substr(end).starts_with("’") ? 3
                                                                                                           : 0;
    if (mark > 0 && end + mark < rest.size() && is_digit(rest[end + mark])) {
      end += mark;
    } else if (in_number(end)) {
      ++end;
    } else {
      break;
    }
  }
  const std::string_view suffix = trim(rest.substr(end));
  if (!suffix.empty() && (!spelling.unit.empty() || is_digit(suffix[0]) || suffix[0] == '/' || suffix[0] == ':' ||
                          split_words(suffix).size() > 1 || suffix.find_first_of("0145678_") != std::string_view::npos))
    return std::nullopt;
  // A spreadsheet turns 1.2 or 1/2 into 1-Feb.
  if (starts_with_month(suffix)) return std::nullopt;
  spelling.unit += suffix;
  rest = rest.substr(0, end);
  take_signs(true);
  if (signs > 1 || rest.find_first_of("0123456789") == std::string_view::npos) return std::nullopt;
  spelling.number = (negative ? "-" : "") + std::string(rest);
  return spelling;
}

/// Any spelling, with no unit or this one.
std::optional<double> parse_spelled(std::string_view cell, char decimal, std::string_view unit) {
  if (const auto value = parse_with(cell, decimal)) return value;
  const auto spelling = spelling_of(cell);
  return spelling && (spelling->unit.empty() || spelling->unit == unit) ? parse_with(spelling->number, decimal)
                                                                        : std::nullopt;
}

bool has_mark(std::string_view cell) {
  return cell.find_first_of(".,") != std::string_view::npos || cell.find("．") != std::string_view::npos ||
         cell.find("，") != std::string_view::npos;
}

/// Lines that start with # are comments, unless a spreadsheet's error value or a column called # starts them.
bool is_comment_record(std::string_view line, char delimiter) {
  if (!is_comment(line)) return false;
  const std::string_view first = trim(line.substr(0, line.find(delimiter)));
  return !is_missing(first) && (delimiter == spaces || delimiter == '\t' || first.size() == line.size() ||
                                first.find(' ') != std::string_view::npos);
}

/// Spreadsheets take a first line "sep=X".
std::optional<char> declared_delimiter(std::string_view text) {
  std::string_view line = take_line(text);
  if (line.starts_with('"')) line = line.substr(1, line.find('"', 1) - 1);
  if (line.size() < 5 || lowercase(line.substr(0, 4)) != "sep=") return std::nullopt;
  return line.find_first_not_of(line[4], 4) == std::string_view::npos || trim(line).size() == 5 ? std::optional(line[4])
                                                                                                : std::nullopt;
}

}  // namespace

std::vector<char> likely_delimiters(const Source& source, std::string_view text) {
  if (source.is_sheet) return {'\t'};
  if (const auto declared = declared_delimiter(source.text)) return {*declared};
  // A title or a footnote may hold any punctuation, so a delimiter has to be on half of the lines, not counting quotes.
  static constexpr std::array<char, 3> candidates{';', '\t', ','};
  std::array<int, 3> lines_with{};
  std::array<int, 3> on_first_line{};
  std::array<bool, 3> is_regular{true, true, true};
  int lines = 0;
  while (!text.empty() && lines < 200) {
    const std::string_view line = trim(take_line(text));
    if (line.empty() || is_comment(line) ||
        (line.find_first_of("0123456789") == std::string_view::npos &&
         line.find_first_of(";\t,") == std::string_view::npos))
      continue;
    ++lines;
    std::array<int, 3> seen{};
    bool inside_quotes = false;
    for (const char c : line) {
      inside_quotes = inside_quotes != (c == '"');
      for (std::size_t k = 0; k < candidates.size(); ++k) seen[k] += !inside_quotes && c == candidates[k];
    }
    if (lines == 1) on_first_line = seen;
    for (std::size_t k = 0; k < candidates.size(); ++k)
      lines_with[k] += seen[k] > 0, is_regular[k] = is_regular[k] && seen[k] == on_first_line[k];
  }
  // Semicolons that the header lacks part lists within the cells of a regular table.
  if (on_first_line[0] == 0 && ((is_regular[1] && on_first_line[1] > 1) || (is_regular[2] && on_first_line[2] > 1)))
    lines_with[0] = 0;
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
    const bool names_delimiter = (line.size() <= 5 && line.starts_with("sep=")) ||
                                 (rest_.data() == source_->text.data() && declared_delimiter(rest_));
    // A comment may hold a lone quote.
    const bool may_keep = keeps_comments_ && std::count(line.begin(), line.end(), '"') % 2 == 0;
    if (line.empty() || names_delimiter || (is_comment_record(line, delimiter_) && !may_keep)) {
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

std::string folded_name(std::string_view name) {
  const bool has_marks = name.find('\xCC') != std::string_view::npos;
  std::string text = lowercase(has_marks ? with_joined_accents(narrowed(name)) : narrowed(name));
  for (const std::string_view space : {" ", "\u00A0", "\u200B", "\uFEFF"}) {
    for (std::size_t at = text.find(space); at != std::string::npos; at = text.find(space, at))
      text.erase(at, space.size());
  }
  if (text.ends_with('.')) text.pop_back();
  return text;
}

bool is_missing(std::string_view cell) {
  static constexpr std::array<std::string_view, 17> spellings{"",        "nan",     "-nan",  "na",    "n/a",   "<na>",
                                                              "null",    "none",    "-",     "?",     ".",     "#n/a",
                                                              "#value!", "#div/0!", "#ref!", "#num!", "#name?"};
  cell = unquoted(cell);
  return cell.size() < 8 && std::find(spellings.begin(), spellings.end(), lowercase(cell)) != spellings.end();
}

bool starts_with_month(std::string_view text) {
  static constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                           "may",       "june",     "july",     "august",
                                                           "september", "october",  "november", "december"};
  const std::string word = lowercase(text.substr(0, text.find_first_of(" -./0123456789")));
  return word.size() >= 3 && std::ranges::any_of(months, [&](auto month) { return month.starts_with(word); });
}

std::string unit_of(std::string_view cell) {
  const auto spelling = parse_number(unquoted(cell)) ? std::nullopt : spelling_of(unquoted(cell));
  return spelling && (parse_with(spelling->number, '.') || parse_with(spelling->number, ',')) ? spelling->unit : "";
}

bool CellNumbers::is_number(std::string_view cell, std::string_view unit) {
  cell = unquoted(cell);
  if (parse_number(cell)) return true;
  // Most words end here.
  if (std::none_of(cell.begin(), cell.end(), [](char c) { return is_digit(c) || c == '\xEF'; })) return false;
  return parse_spelled(cell, '.', unit) || parse_spelled(cell, ',', unit);
}

void CellNumbers::observe(std::string_view cell) {
  if (decimal_ || !has_mark(cell)) return;
  const bool point = parse_spelled(unquoted(cell), '.', unit_).has_value();
  const bool comma = parse_spelled(unquoted(cell), ',', unit_).has_value();
  if (point != comma) decimal_ = point ? '.' : ',';
}

std::optional<double> CellNumbers::try_read(std::string_view cell) const {
  cell = unquoted(cell);
  // With no other sign, semicolons go with decimal commas, and other delimiters with points.
  const char usual = delimiter_ == ';' ? ',' : '.';
  const bool marked = has_mark(cell);
  if (marked && !decimal_ && cell.find(usual) == std::string_view::npos) return std::nullopt;
  const auto value = parse_spelled(cell, marked ? decimal_.value_or(usual) : '.', unit_);
  const bool lacks_unit = value && !unit_.empty() && *value != 0 && std::isfinite(*value) && unit_of(cell) != unit_;
  return lacks_unit ? std::nullopt : value;
}

double CellNumbers::read(std::string_view cell, std::string_view place) const {
  if (const auto value = try_read(cell)) return *value;
  if (source_.allows_missing && is_missing(cell)) return std::numeric_limits<double>::quiet_NaN();
  const std::string shown = in_quotes(unquoted(cell));
  const auto fail = [&](const std::string& cause) { source_.fail_at(cell, fmt::format("{} {}", place, cause)); };
  if (unquoted(cell).empty()) fail("is empty");
  if (is_missing(cell)) fail(fmt::format("is {}, a missing value", shown));
  if (const std::string unit = unit_of(cell); unit != unit_ && is_number(cell, unit)) {
    fail(unit_.empty() ? fmt::format("is {}, which is not a number, unless all numbers have that unit", shown)
                       : fmt::format("is {}, but other numbers have the unit {}; units cannot be mixed", shown,
                                     in_quotes(unit_)));
  }
  if (is_number(cell, unit_) && decimal_) {
    fail(fmt::format("is {}, but {} the decimal mark '{}'", shown, given_ ? "--decimal gives" : "other numbers have",
                     *decimal_));
  }
  if (is_number(cell, unit_))
    fail(fmt::format("is {}, which could have a decimal mark or a thousands mark; give --decimal . or --decimal ,",
                     shown));
  source_.fail_at(cell, fmt::format("{} is {}, which is not a number", place, shown));
}

}  // namespace copic
