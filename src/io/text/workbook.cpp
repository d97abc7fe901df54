#include "io/text/workbook.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <map>

#include "copic/error.hpp"
#include "io/text/text.hpp"
#include "io/text/xml.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr int most_sheet_rows = 1 << 20;
constexpr int most_sheet_columns = 1 << 14;

/// A character that XML cannot hold is written as _x000D_.
std::string without_escapes(std::string_view text) {
  constexpr std::size_t escape_size = 7;
  std::string plain;
  while (!text.empty()) {
    unsigned code = 0;
    const bool is_escape = text.size() >= escape_size && text.starts_with("_x") && text[6] == '_' &&
                           std::from_chars(&text[2], &text[6], code, 16).ptr == &text[6];
    if (is_escape) {
      append_utf8(plain, code);
    } else {
      plain += text[0];
    }
    text.remove_prefix(is_escape ? escape_size : 1);
  }
  return plain;
}

/// A string's own text, or that of its runs; not its phonetic guide.
std::string rich_text(pugi::xml_node string) {
  std::string text = child_named(string, "t").text().get();
  for (const auto run : string) text += is_named(run, "r") ? child_named(run, "t").text().get() : "";
  return text;
}

std::string quoted_cell(std::string_view text) {
  const std::string plain = printable(without_escapes(text));
  if (trim(plain).empty()) return "";
  std::string cell = "\"";
  for (const char c : plain) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

/// A code with places for digits is a number's, whatever letters its unit has.
bool is_date_code(std::string_view code) {
  bool has_date_letter = false;
  if (lowercase(code).find("general") != std::string::npos) return false;
  for (std::size_t at = 0; at < code.size(); ++at) {
    has_date_letter = has_date_letter || std::string_view("dyhDYH").find(code[at]) != std::string_view::npos;
    if (lowercase(code.substr(at, 3)) == "s.0") break;
    if (code[at] == '0' || code[at] == '#' || code[at] == '?') return false;
    if (code[at] == '"' || code[at] == '[')
      at = std::min(code.size(), code.find(code[at] == '"' ? '"' : ']', at + 1));
    else if (code[at] == '\\' || code[at] == '_' || code[at] == '*')
      ++at;
  }
  return has_date_letter;
}

/// The row from 1 and the column from 0 of a name such as B7.
std::array<int, 2> cell_named(std::string_view name) {
  int column = 0;
  for (const char c : name.substr(0, 4)) {
    if (c >= 'A' && c <= 'Z') column = 26 * column + c - 'A' + 1;
  }
  int row = 0;
  name.remove_prefix(std::min(name.size(), name.find_first_of("0123456789")));
  std::from_chars(name.data(), name.data() + name.size(), row);
  return {row, column - 1};
}

class Workbook {
 public:
  Workbook(const Source& source, Archive& archive) : source_(source), archive_(archive) {
    const pugi::xml_document book = part("xl/workbook.xml");
    if (!book.document_element() && archive_.member("content.xml"))
      source.fail("is an OpenDocument file, which copic does not read; save the sheet as .xlsx or CSV");
    if (!book.document_element())
      source.fail("is a zip archive, but not an .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV");
    counts_from_1904_ = descendant(book, "workbookPr").attribute("date1904").as_bool();
    const auto calculation = descendant(book, "calcPr");
    is_calculated_ = calculation && !calculation.attribute("fullCalcOnLoad").as_bool() &&
                     calculation.attribute("calcOnSave").as_bool(true) &&
                     calculation.attribute("calcCompleted").as_bool(true);
    std::map<std::string, std::string> targets;
    const pugi::xml_document relations = part("xl/_rels/workbook.xml.rels");
    for (const auto relation : relations.document_element()) {
      const std::string target = relation.attribute("Target").value();
      const std::string& path = targets[relation.attribute("Id").value()] =
          target.starts_with('/') ? target.substr(1) : "xl/" + target;
      const std::string_view type = relation.attribute("Type").value();
      if (type.ends_with("/sharedStrings")) read_strings(part(path));
      if (type.ends_with("/styles")) read_styles(part(path));
    }
    for (const auto sheet : descendant(book, "sheets")) {
      const auto id = sheet.find_attribute([](auto a) { return std::string_view(a.name()).ends_with(":id"); });
      const bool hidden = lowercase(sheet.attribute("state").value()).ends_with("hidden");
      if (id) sheets_.push_back({sheet.attribute("name").value(), targets[id.value()], hidden});
    }
  }

  std::string read(const std::optional<std::string>& wanted) {
    reads_all_ = wanted.has_value();
    // As in the workbooks of GNPy and of Gephi.
    const Sheet* links = find_sheet({"links", "edges"});
    const Sheet* nodes = find_sheet({"nodes"});
    if (links && nodes && (wanted ? &sheet_named(*wanted) == links : !links->hidden)) return read_links(*links, *nodes);
    if (wanted) return text_of(sheet_named(*wanted));
    const Sheet* chosen = nullptr;
    pugi::xml_document kept;
    std::vector<std::string> filled;
    for (const Sheet& sheet : sheets_) {
      if (sheet.hidden) continue;
      pugi::xml_document document = part(sheet.path);
      const auto cells = descendant(document, "sheetData");
      if (!descendant(cells, "v") && !descendant(cells, "is") && !descendant(cells, "f")) continue;
      if (!chosen) chosen = &sheet, kept = std::move(document);
      filled.push_back(in_quotes(sheet.name));
    }
    if (filled.size() > 1) source_.fail(fmt::format("give --sheet: the sheets {} have cells", fmt::join(filled, ", ")));
    return chosen ? text_of(*chosen, kept) : "";
  }

 private:
  struct Sheet {
    std::string name;
    std::string path;
    bool hidden;
  };

  /// Empty if the archive has no such part.
  pugi::xml_document part(const std::string& name) {
    pugi::xml_document document;
    const std::optional<std::string> bytes = archive_.member(name);
    if (!bytes) return document;
    const auto parsed =
        document.load_buffer(bytes->data(), bytes->size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (!parsed) source_.fail(fmt::format("the part {} is malformed XML: {}", in_quotes(name), parsed.description()));
    return document;
  }

  const Sheet* find_sheet(std::initializer_list<std::string_view> names) const {
    const auto found = std::ranges::find_if(
        sheets_, [&](const Sheet& sheet) { return std::ranges::count(names, lowercase(sheet.name)) > 0; });
    return found == sheets_.end() ? nullptr : &*found;
  }

  /// The nodes only serve the picture, so a fault in their sheet is none of the network's.
  std::string read_links(const Sheet& links, const Sheet& nodes) {
    const std::vector<std::string> notes = source_.notes;
    try {
      source_.node_sheet = text_of(nodes);
    } catch (const InputError&) {
      source_.node_sheet.clear();
    }
    source_.notes = notes;
    return text_of(links);
  }

  const Sheet& sheet_named(const std::string& wanted) const {
    std::vector<std::string> names;
    for (const Sheet& sheet : sheets_) {
      if (lowercase(names.emplace_back(sheet.name)) == lowercase(wanted)) return sheet;
    }
    const double number = parse_number(wanted).value_or(0);
    if (number >= 1 && number <= length(sheets_) && number == std::floor(number))
      return sheets_[static_cast<int>(number) - 1];
    source_.fail("--sheet: " + unknown_name("sheet", wanted, names));
  }

  void read_strings(const pugi::xml_document& document) {
    for (const auto string : document.document_element()) {
      if (is_named(string, "si")) strings_.push_back(quoted_cell(rich_text(string)));
    }
  }

  void read_styles(const pugi::xml_document& document) {
    std::map<int, bool> custom;
    for (const auto format : child_named(document.document_element(), "numFmts"))
      custom[format.attribute("numFmtId").as_int()] = is_date_code(format.attribute("formatCode").value());
    std::vector<bool> strikes;
    for (const auto font : child_named(document.document_element(), "fonts"))
      strikes.push_back(child_named(font, "strike") && child_named(font, "strike").attribute("val").as_bool(true));
    for (const auto style : child_named(document.document_element(), "cellXfs")) {
      const unsigned font = style.attribute("fontId").as_uint();
      is_struck_.push_back(font < strikes.size() && strikes[font]);
      const int id = style.attribute("numFmtId").as_int();
      is_date_.push_back(custom.contains(id) ? custom[id] : (id >= 14 && id <= 22) || (id >= 45 && id <= 47));
    }
  }

  std::string date_text(double serial) const {
    using namespace std::chrono;
    const sys_days origin = counts_from_1904_ ? 1904y / January / 1 : 1899y / December / 30;
    const auto moment = std::llround(serial * 24 * 60);
    const year_month_day date(origin + days(moment / (24 * 60)));
    const std::string day =
        fmt::format("{}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
    const std::string time = fmt::format("{:02}:{:02}", moment / 60 % 24, moment % 60);
    return serial < 1 ? time : time == "00:00" ? day : day + " " + time;
  }

  std::string cell_value(pugi::xml_node cell, const std::string& place) const {
    const std::string_view type = cell.attribute("t").value();
    const std::string_view value = trim(child_named(cell, "v").text().get());
    if (type == "inlineStr") return quoted_cell(rich_text(child_named(cell, "is")));
    if (value.empty() && child_named(cell, "f") && type != "str")
      source_.fail(place + " has a formula without a stored value; open the workbook in a spreadsheet and save it");
    // Libraries store 0 for a formula, and ask the spreadsheet to calculate it when it opens the file.
    if (!is_calculated_ && child_named(cell, "f") && (value.empty() || parse_number(value) == 0))
      source_.fail(place +
                   " has a formula that was never calculated; recalculate the workbook in a spreadsheet and save it");
    if (value.empty()) return "";
    if (type == "b") return value == "0" ? "FALSE" : "TRUE";
    if (!type.empty() && type != "n" && type != "s") return quoted_cell(value);
    const auto number = parse_number(value);
    if (!number) source_.fail(fmt::format("{} holds {}, which is not a number", place, in_quotes(value)));
    if (type == "s") {
      if (!(*number >= 0 && *number < length(strings_))) source_.fail(place + " refers to a text that is missing");
      return strings_[static_cast<int>(*number)];
    }
    constexpr double last_date = 3e6;
    const unsigned style = cell.attribute("s").as_uint();
    const bool is_date = style < is_date_.size() && is_date_[style] && *number >= 0 && *number < last_date;
    return is_date ? quoted_cell(date_text(*number)) : number_text(*number);
  }

  struct Line {
    std::string text;
    int cells = 0;
  };
  using Cells = std::map<int, std::string>;  // By column.
  struct Merged {
    std::array<int, 2> first;
    std::array<int, 2> last;
    std::string value{};
  };

  /// With the first to start at the back.
  static std::vector<Merged> merged_ranges(const pugi::xml_document& document) {
    std::vector<Merged> ranges;
    for (const auto range : child_named(document.document_element(), "mergeCells")) {
      const std::string_view ends = range.attribute("ref").value();
      const Merged merged{cell_named(ends.substr(0, ends.find(':'))), cell_named(ends.substr(ends.find(':') + 1))};
      if (merged.first[1] >= 0 && merged.last[1] < most_sheet_columns) ranges.push_back(merged);
    }
    std::ranges::sort(ranges, std::greater(), &Merged::first);
    return ranges;
  }

  /// A merged number holds in all its cells, and a merged name in each of its rows that has numbers.
  void fill_merged(int row, std::vector<Merged>& ahead, std::vector<Merged>& open, Cells& cells) {
    for (; !ahead.empty() && ahead.back().first[0] <= row; ahead.pop_back()) {
      const auto own = cells.find(ahead.back().first[1]);
      if (ahead.back().first[0] == row && own != cells.end())
        open.push_back({ahead.back().first, ahead.back().last, own->second});
    }
    std::erase_if(open, [&](const Merged& range) { return range.last[0] < row; });
    const auto is_number = [](const std::string& value) { return parse_number(value).has_value(); };
    const bool has_numbers = std::ranges::any_of(cells, [&](const auto& cell) { return is_number(cell.second); }) ||
                             std::ranges::any_of(open, is_number, &Merged::value);
    for (const Merged& range : open) {
      archive_.spend(1);
      // A number that stands alone across a row is a title.
      const bool spreads = is_number(range.value) && (cells.size() > 1 || range.first[0] < row);
      for (int column = range.first[1]; column <= (spreads ? range.last[1] : range.first[1]); ++column) {
        archive_.spend(std::ssize(range.value));
        if (spreads || has_numbers) cells.try_emplace(column, range.value);
      }
    }
  }

  static std::vector<char> hidden_columns(const pugi::xml_document& document) {
    std::vector<char> hidden(most_sheet_columns);
    int next = 0;
    for (const auto range : child_named(document.document_element(), "cols")) {
      if (!range.attribute("hidden").as_bool()) continue;
      next = std::max(next + 1, range.attribute("min").as_int()) - 1;
      for (; next < std::min(most_sheet_columns, range.attribute("max").as_int()); ++next) hidden[next] = 1;
    }
    return hidden;
  }

  /// Its author may mean such a cell to be left out, or only out of the way.
  void question(const Sheet& sheet, const std::string& place, std::string_view state) {
    if (!reads_all_) {
      source_.fail(fmt::format("{} is {}; delete what should not count, or give --sheet {} to read all its cells",
                               place, state, in_quotes(sheet.name)));
    }
    const std::string note = fmt::format("cells that are {} were read too", state);
    if (std::ranges::count(source_.notes, note) == 0) source_.notes.push_back(note);
  }

  Cells cells_of(const Sheet& sheet, pugi::xml_node row, const std::string& row_place,
                 const std::vector<char>& hidden) {
    Cells cells;
    int column = -1;
    for (const auto cell : row) {
      if (!is_named(cell, "c")) continue;
      const int named = cell_named(cell.attribute("r").value())[1];
      column = named >= 0 ? named : column + 1;
      const std::string place = fmt::format("{}, column {}", row_place, column + 1);
      if ((!cells.empty() && column <= cells.rbegin()->first) || column >= most_sheet_columns)
        source_.fail(place + " is out of order or range");
      std::string value = cell_value(cell, place);
      if (value.empty()) continue;
      if (row.attribute("hidden").as_bool() || hidden[column]) question(sheet, place, "hidden");
      if (const unsigned style = cell.attribute("s").as_uint(); style < is_struck_.size() && is_struck_[style])
        question(sheet, place, "struck out");
      archive_.spend(std::ssize(value));
      cells.emplace_hint(cells.end(), column, std::move(value));
    }
    return cells;
  }

  std::string text_of(const Sheet& sheet) { return text_of(sheet, part(sheet.path)); }

  std::string text_of(const Sheet& sheet, const pugi::xml_document& document) {
    const std::vector<char> hidden = hidden_columns(document);
    std::vector<Merged> merged_ahead = merged_ranges(document);
    std::vector<Merged> merged;
    std::vector<Line> lines;
    int width = 0;
    for (const auto row : descendant(document, "sheetData")) {
      if (!is_named(row, "row")) continue;
      const int number = row.attribute("r").as_int(length(lines) + 1);
      const std::string row_place = fmt::format("sheet {}, row {}", in_quotes(sheet.name), number);
      if (number <= length(lines) || number > most_sheet_rows) source_.fail(row_place + " is out of order or range");
      lines.resize(number);
      Line& line = lines.back();
      Cells cells = cells_of(sheet, row, row_place, hidden);
      if (!cells.empty()) fill_merged(number, merged_ahead, merged, cells);
      for (const auto& [column, value] : cells) {
        archive_.spend(column - line.cells + 1);
        line.text.append(column - std::max(line.cells - 1, 0), '\t').append(value);
        width = std::max(width, line.cells = column + 1);
      }
    }
    std::string text;
    for (const Line& line : lines) {
      const int padding = line.cells == 0 ? 0 : width - line.cells;
      archive_.spend(padding);
      text.append(line.text).append(padding, '\t') += '\n';
    }
    if (sheets_.size() > 1) source_.notes.push_back(fmt::format("the sheet {} was read", in_quotes(sheet.name)));
    return text;
  }

  const Source& source_;
  Archive& archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<bool> is_date_;  // For each style.
  std::vector<bool> is_struck_;
  bool counts_from_1904_ = false;
  bool is_calculated_ = true;
  bool reads_all_ = false;
};

}  // namespace

std::string sheet_as_text(const Source& source, Archive& archive, const std::optional<std::string>& wanted) {
  return Workbook(source, archive).read(wanted);
}

}  // namespace copic
