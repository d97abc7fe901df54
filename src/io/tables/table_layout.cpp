#include "io/tables/table_layout.hpp"

#include <fmt/format.h>

#include <array>
#include <cctype>
#include <cmath>
#include <functional>
#include <set>

#include "io/text/clues.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr int sampled_peers = 30;
constexpr int sampled_length = 2000;
constexpr double category_bits = 5;
constexpr double series_bits = 10;
/// People type 1, 2, 3, 4 as data, so a count this short says half as much unless a heading backs it.
constexpr int short_count = 4;

bool is_quoted(std::string_view cell) { return cell.starts_with('"'); }

/// Labels such as (1), (2) and (3) are no negative numbers.
bool is_numbering(std::span<const std::string_view> cells) {
  for (int k = 0; k < length(cells); ++k) {
    if (cell_text(cells[k]) != fmt::format("({})", k + 1)) return false;
  }
  return cells.size() > 1;
}

void add_to(Reading& reading, const Reading& clues, double bits) {
  if (bits <= 0) return;
  reading.bits += bits;
  reading.evidence.insert(reading.evidence.end(), clues.evidence.begin(), clues.evidence.end());
}

class LayoutFinder {
 public:
  LayoutFinder(const CellGrid& grid, const ReadOptions& options)
      : grid_(grid), options_(options), width_(grid.width), rows_(grid.rows) {}

  TableLayout find() {
    while (rows_.size() > 1 && skips_title()) rows_ = rows_.subspan(1);
    if (options_.header ? *options_.header : has_header()) take_header();
    if (rows_.empty()) grid_.source.fail("has a header but no rows");
    require_rectangle();
    TableLayout layout{header_, rows_};
    assign_columns(layout);
    return layout;
  }

 private:
  bool is_word(std::string_view cell) const { return grid_.is_word(cell); }
  bool is_number(std::string_view cell) const { return grid_.is_number(cell); }

  /// A title starts with a word, and is too short or too long for a row, or stands above a fuller line of words.
  bool skips_title() const {
    const Record& record = rows_[0];
    const Record& following = rows_[1];
    const auto words = std::count_if(record.begin(), record.end(), [&](auto cell) { return is_word(cell); });
    const bool no_numbers = grid_.lacks_numbers(record);
    const bool short_header = length(record) == width_ - 1 && no_numbers && !grid_.lacks_numbers(following) &&
                              (is_word(following[0]) || is_quoted(record[0]) || is_quoted(following[0]) ||
                               (words > 1 && starts_with_labels(rows_.subspan(1))));
    const bool lone =
        filled_cells(record) == 1 && width_ > 1 && (!is_empty(record[0]) || (grid_.source.is_sheet && width_ > 2));
    const bool prose = grid_.delimiter == spaces && length(record) != width_ && words > 1;
    const bool above_header = grid_.lacks_numbers(following) && (filled_cells(record) < filled_cells(following) ||
                                                                 (no_numbers && grid_.delimiter == spaces));
    const bool is_title = words > 0 && !short_header && (lone || prose || above_header);
    const bool is_size = length(record) <= 2 && length(record) != width_ && parse_number(record.back()) == width_ &&
                         parse_number(record[0]) == length(rows_) - 1;
    if (is_title || is_size)
      grid_.note(record, is_title ? "was skipped as a title" : "was read as the size of the matrix");
    return is_title || is_size;
  }

  bool starts_with_labels(std::span<const Record> rows) const {
    const LabelClues clues = label_clues(column_lineup(rows, 0));
    return clues.pattern.bits + clues.oddness.bits > usual_bits - clear_lead;
  }

  /// Cells that are no numbers are left out of the peers.
  Lineup lineup_of(int peers, int count, const std::function<std::string_view(int, int)>& cell, bool is_row) const {
    Lineup lineup{{}, std::vector<std::vector<double>>(std::min(peers, sampled_peers)), is_row};
    for (int k = 0; k < std::min(count, sampled_length); ++k) {
      for (int line = 0; line <= std::ssize(lineup.peers); ++line) {
        const double value = grid_.rough_value(cell(line, k));
        if (!std::isnan(value)) (line == 0 ? lineup.values : lineup.peers[line - 1]).push_back(value);
      }
    }
    std::erase_if(lineup.peers, [](const auto& peer) { return peer.empty(); });
    return lineup;
  }
  static std::string_view cell_at(const Record& record, int j) { return j < length(record) ? record[j] : ""; }
  Lineup column_lineup(std::span<const Record> rows, int column) const {
    return lineup_of(
        width_ - column - 1, length(rows), [&](int line, int k) { return cell_at(rows[k], column + line); }, false);
  }

  /// Whether the first row and the first column mirror each other, as in a table of distances.
  bool is_mirrored() const {
    const int size = std::min(length(rows_), width_);
    for (int k = 0; k < size; ++k) {
      if (cell_at(rows_[0], k) != rows_[k][0]) return false;
    }
    return size > 1 && is_number(rows_[0][0]);
  }

  [[noreturn]] void doubt_unit(std::string_view cell, std::string_view line, std::string_view flag) const {
    throw Doubt(
        grid_.source, cell,
        fmt::format("{} has {}, but other numbers have the unit {}; units cannot be mixed. If it holds names, give {}",
                    line, in_quotes(cell_text(cell)), in_quotes(grid_.numbers.unit()), flag));
  }

  bool has_header() const {
    const Record& first = rows_[0];
    const auto is_name = [&](auto cell) { return !is_number(cell); };
    const bool names_below = rows_.size() > 1 && is_word(rows_[1][0]);
    const bool is_short = length(first) == width_ - 1;
    const auto cells = std::span(first).subspan(length(first) == width_ && width_ > 1 ? 1 : 0);
    if (!is_short && std::ranges::all_of(first, [&](auto cell) { return grid_.has_other_unit(cell); }))
      doubt_unit(first[0], "the first row", "--header");
    if (std::all_of(first.begin(), first.end(), is_name) &&
        std::any_of(cells.begin(), cells.end(), [&](auto c) { return is_word(c); }))
      return true;
    // pandas leaves the corner empty, and R leaves it out.
    if (names_below && (is_empty(first[0]) || (is_short && !grid_.lacks_numbers(rows_[1])))) return true;
    if (is_empty(first[0]) && length(cells) == 1 && cells[0] == "0") return true;
    if (is_numbering(cells) || is_numbering(first)) return true;
    if (rows_.size() == 1) return false;

    const bool has_corner = length(first) == width_ && (is_word(first[0]) || is_empty(first[0]));
    const int skipped = has_corner || is_short ? 1 : 0;
    const auto cell = [&](int line, int k) { return cell_at(rows_[line], k + (line == 0 && is_short ? 0 : skipped)); };
    const LabelClues clues = label_clues(lineup_of(length(rows_) - 1, width_ - skipped, cell, true));
    Reading data{"data", "--no-header", usual_bits + (names_below ? 2 : 0)};
    Reading header{"a header", "--header"};
    if (has_corner) weigh_corner(names_below, clues.could_identify, header);
    if (is_short) header.support(clues.pattern.bits > 0 ? usual_bits : 0, "it is one cell short");
    // Among numbers alone, only pandas' own header and years are as unlikely to be data as they look.
    const bool backed = header.bits > 0 || clues.counts_from_zero ||
                        std::ranges::count(clues.pattern.evidence, "its numbers are years") > 0;
    const double pattern =
        clues.pattern.bits /
        (header.bits == 0 && (clues.counts || !has_corner) && width_ - skipped <= short_count ? 2 : 1);
    const double oddness = std::min(clues.oddness.bits, doubting_bits);
    add_to(header, clues.pattern, backed ? pattern : std::min(pattern, doubting_bits));
    add_to(header, clues.oddness, backed ? oddness : std::min(oddness, doubting_bits - header.bits));
    if (std::all_of(cells.begin(), cells.end(), is_quoted) &&
        std::none_of(rows_[1].begin() + 1, rows_[1].end(), is_quoted) && rows_[1].size() > 1)
      header.support(settling_bits, "it alone is in quotes");
    const auto words = std::count_if(cells.begin(), cells.end(), [&](auto c) { return is_word(c); });
    if (has_corner && unit_of(first[0]).empty() && 2 * words >= length(cells) && words > 0)
      header.support(usual_bits, "it has words where the rows have numbers");
    if (is_mirrored()) data.support(settling_bits, "it mirrors the first column");
    const std::string subject = is_empty(first[0]) ? "column 1 is empty, and the first row" : "the first row";
    if (prefers_other(grid_.source, first[0], subject, data, header)) return true;
    if (clues.counts_from_zero) grid_.note(first, "was read as data; if it holds column names, give --header");
    return false;
  }

  void weigh_corner(bool names_below, bool could_be_labels, Reading& header) const {
    const std::string corner = cell_text(rows_[0][0]);
    if (corner.empty()) {
      header.support(usual_bits, "its corner is empty");
      if (starts_with_labels(rows_.subspan(1))) header.support(clear_lead, "the first column looks like labels");
      return;
    }
    const auto below = rows_.subspan(1, std::min(length(rows_) - 1, sampled_peers));
    const auto is_alike = [&](const Record& row) { return style_of(cell_text(row[0])) == style_of(corner); };
    if (is_identifier_heading(corner))
      header.support(names_below ? usual_bits * (could_be_labels ? 2 : 1) : clear_lead,
                     in_quotes(corner) + " heads names");
    else if (is_category_heading(corner))
      // Madrid ends as geneid does.
      header.support(category_bits * (could_be_labels && !lowercase(corner).ends_with("id") ? 2 : 1),
                     in_quotes(corner) + " may head names");
    if (!names_below)
      header.support(usual_bits, in_quotes(corner) + " is not a number");
    else if (below.size() > 2 && std::none_of(below.begin(), below.end(), is_alike))
      header.support(category_bits, in_quotes(corner) + " is unlike the names below it");
  }

  void take_header() {
    header_ = &rows_[0];
    rows_ = rows_.subspan(1);
    const auto is_gap = [&](auto cell) { return (cell.size() > 1 && is_missing(cell)) || grid_.has_other_unit(cell); };
    if (rows_.empty() || !grid_.lacks_numbers(rows_[0]) || std::ranges::any_of(rows_[0], is_gap) ||
        filled_cells(rows_[0]) < 2)
      return;
    grid_.note(rows_[0], "was skipped as more of the header");
    rows_ = rows_.subspan(1);
  }

  void require_rectangle() const {
    const int expected = grid_.delimiter == spaces ? std::max(length(rows_[0]), width_) : width_;
    for (const Record& record : rows_) {
      if (length(record) != expected)
        grid_.source.fail_at(record[0], fmt::format("has {} cells, but other rows have {}", record.size(), expected));
    }
    if (header_ && length(*header_) != width_ && length(*header_) != width_ - 1)
      grid_.source.fail_at(header_->front(),
                           fmt::format("the header has {} cells, but the rows have {}", header_->size(), width_));
  }

  std::string heading_of(int column) const {
    if (!header_) return column == 0 ? grid_.commented_heading : "";
    const int at = column - (width_ - length(*header_));
    return at < 0 ? "" : cell_text((*header_)[at]);
  }
  std::string column_name(int column) const {
    const std::string heading = header_ ? heading_of(column) : "";
    return heading.empty() ? fmt::format("column {}", grid_.column_numbers[column])
                           : "the column " + in_quotes(heading);
  }
  bool holds_words(int column) const {
    return std::none_of(rows_.begin(), rows_.end(), [&](const Record& row) { return is_number(row[column]); }) &&
           std::any_of(rows_.begin(), rows_.end(), [&](const Record& row) { return is_word(row[column]); });
  }
  /// Words that cannot be numbers gone wrong, such as 12% or 4x.
  bool holds_text(int column) const {
    const auto is_text = [&](const Record& row) {
      const std::string text = cell_text(row[column]);
      return is_missing(row[column]) ||
             (std::isdigit(static_cast<unsigned char>(text[0])) == 0 && unit_of(text).empty());
    };
    return holds_words(column) && std::all_of(rows_.begin(), rows_.end(), is_text);
  }

  /// For a column that has only names before it.
  bool holds_names(int column) const {
    if (column == 0 && header_ && (length(*header_) < width_ || heading_of(0).empty())) return true;
    const auto has_other_unit = [&](const Record& row) { return grid_.has_other_unit(row[0]); };
    if (column == 0 && std::ranges::all_of(rows_, has_other_unit))
      doubt_unit(rows_[0][0], "the first column", "--row-names");
    if (column == 0 ? holds_words(column) : holds_text(column) && (header_ || rows_.size() > 1)) return true;
    const std::string heading = heading_of(column);
    static constexpr std::array<std::string_view, 6> settling{"#", "id", "index", "name", "row", "unnamed: 0"};
    const auto words =
        std::count_if(rows_.begin(), rows_.end(), [&](const Record& row) { return is_word(row[column]); });
    const LabelClues clues = label_clues(column_lineup(rows_, column));
    Reading data{"data", column == 0 ? "--no-row-names" : fmt::format("--name-columns {}", column), usual_bits};
    Reading names{"names", column == 0 ? "--row-names" : fmt::format("--name-columns {}", column + 1)};
    if ((column == 0 && std::ranges::count(settling, lowercase(heading)) > 0) ||
        (is_identifier_heading(heading) && (clues.could_identify || words > 0))) {
      names.support(settling_bits, "its heading says so");
    } else if (is_identifier_heading(heading)) {
      names.support(is_whole_column(column) ? usual_bits : 0, "its heading says so");
    } else if (is_category_heading(heading) && (clues.could_identify || clues.oddness.bits > 0)) {
      names.support(usual_bits - clear_lead, "its heading may say so");
    }
    if (header_ && 2 * words > length(rows_)) names.support(settling_bits, "most of its cells are words");
    if (column + 2 < width_ && holds_text(column + 1))
      names.support(is_whole_column(column) ? settling_bits : usual_bits, "names follow it");
    if (column > 0 && names.bits == 0) return false;
    weigh_first_column(column, clues, data, names);
    return prefers_other(grid_.source, {}, column_name(column), data, names);
  }

  bool is_whole_column(int column) const {
    const auto values = column_lineup(rows_, column).values;
    return std::all_of(values.begin(), values.end(), [](double value) { return value == std::floor(value); });
  }

  void weigh_first_column(int column, const LabelClues& clues, Reading& data, Reading& names) const {
    Record cells;
    for (const Record& row : rows_) cells.push_back(row[column]);
    const auto next_is_quoted = [&](const Record& row) { return is_quoted(row.back()); };
    if (std::all_of(cells.begin(), cells.end(), is_quoted) &&
        std::none_of(rows_.begin(), rows_.end(), next_is_quoted) && clues.could_identify)
      names.support(settling_bits, "it alone is in quotes");
    const auto is_padded = [](auto cell) {
      return cell.size() > 1 && cell[0] == '0' && cell.find_first_not_of("0123456789") == std::string_view::npos;
    };
    const auto next_is_padded = [&](const Record& row) { return is_padded(row.back()); };
    if (std::any_of(cells.begin(), cells.end(), is_padded) &&
        std::none_of(rows_.begin(), rows_.end(), next_is_padded) && clues.could_identify)
      names.support(usual_bits, "it has leading zeros");
    if (is_numbering(cells)) names.support(settling_bits, "it counts up");
    const bool is_short = length(rows_) <= short_count;
    const bool counts = clues.pattern.bits > 0 && length(rows_) > 2;
    add_to(names, clues.pattern,
           header_ ? clues.pattern.bits + (counts ? usual_bits - clear_lead + 1 : 0)
                   : clues.pattern.bits / (is_short ? 2 : 1));
    if (header_ || length(rows_) >= short_count)
      add_to(names, clues.oddness, std::min(clues.oddness.bits, doubting_bits));
    const std::string heading = heading_of(column);
    const std::string next = heading_of(column + 1);
    if (header_ && series_of(heading) == series_of(next) && (heading.size() > 1 || heading < next))
      data.support(series_bits + (is_short ? series_bits : 0), "its heading is like the next");
    const auto in_series = [&](int other) { return series_of(heading_of(other)) == series_of(next); };
    if (header_ && clues.could_identify && width_ > column + 3 && !in_series(column) && in_series(column + 2) &&
        in_series(width_ - 1))
      names.support(category_bits, "its heading alone is out of the series");
    if (!header_ && is_mirrored()) data.support(2 * settling_bits, "it mirrors the first row");
  }

  int leading_name_columns() const {
    if (options_.name_columns) {
      if (*options_.name_columns < 0 || *options_.name_columns >= width_)
        grid_.source.fail(fmt::format("--name-columns: the table has only {} columns", width_));
      return *options_.name_columns;
    }
    if (options_.row_names == false) return 0;
    int count = options_.row_names ? 1 : 0;
    while (count + 1 < width_ && holds_names(count)) ++count;
    return count;
  }

  /// A line for each cell, with its row and its column, is not the matrix itself.
  void refuse_list_of_cells(int name_columns) const {
    if (width_ != 3) return;
    std::array<std::set<std::string_view>, 2> names;
    for (const Record& row : rows_) {
      for (const int k : {0, 1}) names[k].insert(row[k]);
    }
    const bool has_pairs = name_columns == 2 && length(names[0]) < length(rows_) && length(names[1]) < length(rows_);
    const bool says_so = header_ && heads_entries(*header_) && !has_word(words_of(heading_of(0)), {"a", "1"});
    if (!has_pairs && !says_so) return;
    grid_.source.fail_at(header_ ? header_->front() : rows_[0][0],
                         "each line seems to hold one cell, with its row and its column. Pivot it into a matrix; or "
                         "give --format table if it is one");
  }

  void assign_columns(TableLayout& layout) const {
    const int leading = leading_name_columns();
    if (header_ && length(*header_) < width_ && leading == 0)
      grid_.source.fail_at(header_->front(),
                           fmt::format("the header has {} cells, but the rows have {}", header_->size(), width_));
    std::vector<int> names = indices(leading);
    // Under a header, names and remarks may also follow the numbers.
    int end = width_;
    const auto is_trailing = [&](int column) {
      return holds_text(column) ||
             (is_identifier_heading(heading_of(column)) && heading_of(column).size() > 1 &&
              lowercase(heading_of(column)) != "no" && label_clues(column_lineup(rows_, column)).could_identify);
    };
    while (header_ && options_.row_names != false && !options_.name_columns && rows_.size() > 1 && end > leading + 1 &&
           is_trailing(end - 1))
      names.push_back(--end);
    for (int column = leading; column < end; ++column) layout.data_columns.push_back(column);
    if (!options_.format && !options_.name_columns && !options_.row_names) refuse_list_of_cells(leading);
    if (names.empty()) return;
    const auto worded =
        std::find_if(names.begin(), names.begin() + leading, [&](int column) { return holds_words(column); });
    const bool only_counts = leading > 1 && label_clues(column_lineup(rows_, 0)).pattern.bits > 0;
    layout.name_column = only_counts && worded != names.begin() + leading ? *worded : names[0];
    for (const int column : names) {
      if (column != layout.name_column)
        grid_.source.notes.push_back(column_name(column) + " was left out, since it holds no data");
      else if (column > 0)
        grid_.source.notes.push_back(column_name(column) + " was read as row names");
    }
  }

  const CellGrid& grid_;
  const ReadOptions& options_;
  int width_;
  std::span<const Record> rows_;  // Those that are not yet known to be titles or the header.
  const Record* header_ = nullptr;
};

}  // namespace

TableLayout find_layout(const CellGrid& grid, const ReadOptions& options) { return LayoutFinder(grid, options).find(); }

}  // namespace copic
