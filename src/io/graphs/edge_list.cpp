// An edge on each line: its two ends, then numbers. A header may name the columns, and put the ends anywhere.
#include <fmt/format.h>

#include <array>
#include <climits>
#include <set>

#include "io/graphs/edge_columns.hpp"
#include "io/graphs/link_directions.hpp"
#include "io/graphs/network.hpp"
#include "io/tables/cell_grid.hpp"
#include "io/text/clues.hpp"
#include "io/text/python_dictionary.hpp"
#include "io/text/readings.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// What stands before NetworkX's first dictionary, if the file has one. The commas inside it would mislead a count.
std::optional<char> delimiter_before_dictionary(std::string_view text) {
  const std::size_t brace = std::min({text.find("{'"), text.find("{\""), text.find("{}")});
  if (brace == std::string_view::npos) return std::nullopt;
  std::string_view rest = text.substr(brace);
  if (!trim(take_line(rest)).ends_with('}')) return std::nullopt;
  const std::size_t before = text.substr(0, brace).find_last_not_of(' ');
  const bool marked =
      before != std::string_view::npos && std::string_view(",;\t").find(text[before]) != std::string_view::npos;
  return marked ? text[before] : spaces;
}

class EdgeListReader {
 public:
  EdgeListReader(const Source& source, const ReadOptions& options)
      : source_(source),
        options_(options),
        delimiter_(delimiter_before_dictionary(source.text).value_or(likely_delimiters(source, source.text)[0])),
        body_(source, without_total(), delimiter_, options.comments == false),
        numbers_(source, delimiter_, options.decimal),
        builder_(source) {}

  Network read() {
    find_columns();
    skip_heading();
    const std::vector<Record> edges = sample(body_);
    if (edges.empty()) source_.fail("holds no edges");
    if (header_.empty() && !options_.header && !options_.comments) take_commented_header(edges[0]);
    ends_ = find_ends(source_, header_, edges, options_);
    find_units(edges[0]);
    Record record;
    for (RecordReader reader = body_; next(reader, record);) {
      for (int k = 0; k < std::min(length(record), width_); ++k) {
        if (k != ends_[0] && k != ends_[1]) numbers_for(k).observe(record[k]);
      }
      for (const int end : ends_) {
        if (end < length(record) && !whole_part(record[end]).empty())
          plain_of_padded_.emplace(whole_part(record[end]), false);
      }
    }
    for (RecordReader reader = body_; !plain_of_padded_.empty() && next(reader, record);) {
      for (const int end : ends_) {
        if (end < length(record) && plain_of_padded_.contains(record[end])) plain_of_padded_[record[end]] = true;
      }
    }
    find_repeated_headings();
    while (next(body_, record)) read_edge(record);
    place_nodes();
    Network network = builder_.finish(false);
    network.states_direction = false;
    if (!options_.format) refuse_misspelt_nodes(network);
    for (int k = 0; k < width_; ++k) {
      if (const auto found = network.attributes.find(key_of(k)); found != network.attributes.end())
        found->second.identifies = k < std::min(ends_[0], ends_[1]) && numbers_links(key_of(k), edges, k);
    }
    return network;
  }

 private:
  /// The text, less a last line that is called a total and lacks a cell or an end.
  std::string_view without_total() const {
    const std::string_view text = source_.text;
    const std::size_t end = text.find_last_not_of(" \t\n,;") + 1;
    const std::size_t start = text.substr(0, end).rfind('\n') + 1;
    const std::size_t before =
        start < 2 ? 0 : text.substr(0, text.substr(0, start).find_last_not_of(" \t\n,;") + 1).rfind('\n') + 1;
    Record last;
    Record previous;
    if (start == 0 || std::count(text.begin() + before, text.end(), '"') % 2 != 0) return text;
    if (!RecordReader(source_, text.substr(start), delimiter_).next(last) ||
        !RecordReader(source_, text.substr(before), delimiter_).next(previous))
      return text;
    const auto is_blank = [](auto cell) { return cell_text(cell).empty(); };
    const auto label = std::find_if_not(last.begin(), last.end(), is_blank);
    const auto filled = [&](const Record& record) {
      return length(record) - std::count_if(record.begin(), record.end(), is_blank);
    };
    const auto words = std::count_if(last.begin(), last.end(), [&](auto cell) {
      return !is_blank(cell) && !CellNumbers::is_number(cell, unit_of(cell));
    });
    if (!is_total_heading(cell_text(*label)) || words > 1 || filled(last) >= filled(previous)) return text;
    source_.notes.emplace_back("the last row was left out, since it holds totals");
    return text.substr(0, start);
  }

  std::vector<Record> sample(RecordReader reader) const {
    constexpr std::size_t sample_size = 2000;
    std::vector<Record> edges;
    for (Record record; edges.size() < sample_size && next(reader, record);) edges.push_back(record);
    return edges;
  }

  /// A column may have a unit of its own, which then all its numbers have.
  void find_units(const Record& edge) {
    for (int k = 0; k < length(edge); ++k) {
      if (k == ends_[0] || k == ends_[1] || unit_of(edge[k]).empty()) continue;
      with_units_.emplace(k, numbers_).first->second.require_unit(unit_of(edge[k]));
    }
  }
  CellNumbers& numbers_for(int column) {
    const auto own = with_units_.find(column);
    return own == with_units_.end() ? numbers_ : own->second;
  }

  /// A heading that comes again adds nothing if its cells are empty or the same. Otherwise, in GNPy's sheets with the
  /// ends "Node A" and "Node Z", it is for the way back, and an empty cell there is as on the way out.
  void find_repeated_headings() {
    const auto is_headed = [&](int column, std::string_view name) {
      return folded_name(cell_text(header_[column])) == name;
    };
    for (int k = 0; k < length(header_); ++k) {
      const auto first = static_cast<int>(std::ranges::find(header_, header_[k]) - header_.begin());
      if (first == k || is_empty(header_[k])) continue;
      bool differs = false;
      Record record;
      for (RecordReader reader = body_; !differs && next(reader, record);)
        differs = k < length(record) && !is_empty(record[k]) && record[k] != record[first];
      if (!differs) repeats_[k] = {first, false};
      if (differs && is_headed(ends_[0], "nodea") && is_headed(ends_[1], "nodez")) repeats_[k] = {first, true};
    }
  }

  /// From a workbook's sheet of nodes, whose first column names them.
  void place_nodes() {
    const Source sheet{.name = source_.name, .text = source_.node_sheet, .is_sheet = true};
    Record header;
    RecordReader reader(sheet, sheet.text, '\t');
    for (Record record; reader.next(record);) {
      if (!builder_.return_to(cell_text(record[0]))) {
        if (std::ranges::none_of(record, [](auto cell) { return CellNumbers::is_number(cell); }) &&
            filled_cells(record) > filled_cells(header))
          header = record;
        continue;
      }
      for (int k = 1; k < std::min(length(header), length(record)); ++k) {
        const std::string key = lowercase(cell_text(header[k]));
        if (key == "x" || key == "y" || key.starts_with("lat") || key.starts_with("lon") || key == "lng")
          builder_.describe_node(key, cell_text(record[k]));
      }
    }
  }

  std::string key_of(int column) const {
    if (column == ends_[0] || column == ends_[1]) return "";
    if (const auto repeat = repeats_.find(column); repeat != repeats_.end())
      return repeat->second.is_way_back ? cell_text(header_[column]) + " back" : "";
    if (!header_.empty()) return cell_text(header_[column]);
    return column == std::max(ends_[0], ends_[1]) + 1 ? "weight" : fmt::format("column{}", column + 1);
  }

  /// The next record, without an empty margin, and with NetworkX's {'key': value, …} as one cell.
  bool next(RecordReader& reader, Record& record) const {
    if (!reader.next(record)) return false;
    if (record.size() > 2 && record[2].starts_with('{')) {
      record[2] = {record[2].data(), record.back().data() + record.back().size()};
      record.resize(3);
    } else if (delimiter_ == spaces && record.back().ends_with('}') &&
               std::any_of(record.begin(), record.end(), [](auto c) { return c.starts_with("{'") || c == "{}"; })) {
      source_.fail_at(record[0], "expected two nodes before {…}; if names hold spaces, put tabs between the columns");
    }
    record.erase(record.begin(), std::find_if(record.begin(), record.begin() + std::min(margin_, length(record)),
                                              [](auto c) { return !c.empty(); }));
    while (length(record) > width_ && record.back().empty()) record.pop_back();
    return true;
  }

  /// The last line stands for all: nothing but edges comes at the end.
  void find_columns() {
    Record record;
    std::map<std::size_t, std::size_t> used_of_length;
    std::map<std::size_t, int> margin_of_length;
    for (RecordReader reader = body_; next(reader, record);) {
      last_ = record;
      const auto blank =
          static_cast<int>(std::ranges::find_if(record, [](auto c) { return !c.empty(); }) - record.begin());
      int& margin = margin_of_length.try_emplace(record.size(), INT_MAX).first->second;
      // A title may stand in the margin.
      if (filled_cells(record) > 1) margin = std::min(margin, blank);
      while (record.back().empty()) record.pop_back();
      used_of_length[last_.size()] = std::max(used_of_length[last_.size()], record.size());
    }
    const int common_margin = margin_of_length[last_.size()];
    last_.resize(used_of_length[last_.size()]);
    if (last_.empty()) source_.fail("holds no edges");
    margin_ =
        static_cast<int>(std::find_if(last_.begin(), last_.end(), [](auto c) { return !c.empty(); }) - last_.begin());
    margin_ = std::min(margin_, common_margin);
    last_.erase(last_.begin(), last_.begin() + margin_);
    width_ = length(last_);
    if (width_ < 2)
      source_.fail_at(last_[0], "expected a graph: GML, GraphML, DIMACS, Matrix Market, or an edge on each line");
  }

  /// Whether the record has a word in each column where the edges have numbers.
  bool lacks_numbers(const Record& record) const {
    bool numeric_columns = false;
    for (int k = 0; k < std::min(length(last_), length(record)); ++k) {
      const std::string unit = k > 1 ? unit_of(last_[k]) : "";
      if (!CellNumbers::is_number(last_[k], unit)) continue;
      if (CellNumbers::is_number(record[k], unit) || (header_.empty() && is_missing(record[k]) && k > 0)) return false;
      numeric_columns = true;
    }
    return numeric_columns;
  }

  void skip_heading() {
    Record record;
    bool ends_named = false;
    for (RecordReader reader = body_; next(reader, record); body_ = reader) {
      const auto note = [&](std::string_view what) {
        source_.notes.push_back(fmt::format("line {} {}", source_.line_of(record[0]), what));
      };
      const auto filled = std::count_if(record.begin(), record.end(), [](auto c) { return !c.empty(); });
      const auto ends = ends_named ? std::nullopt : named_ends(record);
      const bool fits = length(record) == width_ && filled > 1;
      if (options_.header == false) return;
      if ((ends && (fits || delimiter_ != spaces)) ||
          (fits && header_.empty() &&
           (options_.header || lacks_numbers(record) || heads_ends(record, sample(reader))))) {
        header_ = record;
        width_ = length(record);
        ends_named = ends.has_value();
        ends_ = ends.value_or(record[0].empty() && width_ > 2 ? std::array{1, 2} : std::array{0, 1});
      } else if (!header_.empty()) {
        if (!fits || !lacks_numbers(record) || (!is_missing(record[ends_[0]]) && !record[ends_[0]].starts_with('(')))
          return;
        note("was skipped as more of the header");
      } else if (fits && !names_ends_next(reader)) {
        if (is_size_line(record, reader) && counts_nodes(record[0], reader))
          throw Doubt(source_, record[0],
                      "could be an edge, or the numbers of nodes and edges; give --header if it is the numbers, or "
                      "--no-header");
        if (is_size_line(record, reader)) note("was read as an edge; if it holds the sizes, give --header");
        return;
      } else if (fits || filled == 1 || (length(record) > width_ && (width_ == 2 || lacks_numbers(record))) ||
                 is_size_line(record, reader)) {
        note("was skipped as a title");
      } else {
        return;
      }
    }
  }

  /// A header in a comment counts where the columns are not two ends and their weights.
  void take_commented_header(const Record& first_edge) {
    const std::string_view above = trim(std::string_view(source_.text.data(), first_edge[0].data()));
    const std::string_view line = trim(above.substr(above.rfind('\n') + 1));
    const std::size_t start = line.find_first_not_of("#%/ ");
    Record record;
    if (!is_comment(line) || start == std::string_view::npos || line.find('"') != std::string_view::npos ||
        !RecordReader(source_, line.substr(start), delimiter_).next(record) || length(record) != width_)
      return;
    const auto ends = named_ends(record);
    const bool has_numbers = std::ranges::any_of(record, [](auto cell) { return CellNumbers::is_number(cell); });
    if (has_numbers ||
        (ends.value_or(ends_) == ends_ && std::none_of(record.begin() + 2, record.end(), heads_directions)))
      return;
    header_ = record;
    source_.notes.push_back(fmt::format("line {} was read as the header", source_.line_of(line)));
  }

  /// The 7 of 7.0; empty for any other cell.
  static std::string_view whole_part(std::string_view cell) {
    const bool is_padded = cell.ends_with(".0") && cell.find_first_not_of("0123456789") == cell.size() - 2;
    return cell.substr(0, is_padded ? cell.size() - 2 : 0);
  }

  /// pandas writes 7 in one column and 7.0 in the other.
  std::string node_name(std::string_view cell) const {
    const auto padded = plain_of_padded_.find(whole_part(cell));
    return cell_text(padded != plain_of_padded_.end() && padded->second ? padded->first : cell);
  }

  bool names_ends_next(RecordReader rest) const {
    Record record;
    return next(rest, record) && named_ends(record);
  }

  /// "nodes edges".
  bool is_size_line(const Record& record, RecordReader rest) const {
    if (record.size() != 2 || !parse_number(record[0])) return false;
    double edges = 0;
    for (Record edge; next(rest, edge);) ++edges;
    return parse_number(record[1]) == edges;
  }

  /// An edge list declares no nodes, so a slip in a name makes a new one. Short names such as a and A are meant.
  void refuse_misspelt_nodes(const Network& network) const {
    constexpr std::size_t shortest = 3;
    std::unordered_map<std::string, int> first_named;
    for (int v = 0; v < network.graph.nodes; ++v) {
      const std::string& name = network.ids[v];
      if (parse_number(name)) continue;
      const auto [known, is_new] = first_named.emplace(folded_name(name), v);
      if (is_new || known->first.size() < shortest) continue;
      const auto& edges = network.graph.edges;
      const auto edge = std::ranges::find_if(edges, [&](Edge ends) { return ends.from == v || ends.to == v; });
      throw Doubt(
          source_, std::string_view(source_.text).substr(network.edge_offsets[edge - edges.begin()]),
          fmt::format("{} and {} could be one node; spell them alike, or give --format edge-list if they are two",
                      in_quotes(name), in_quotes(network.ids[known->second])));
    }
  }

  bool counts_nodes(std::string_view cell, RecordReader rest) const {
    std::set<std::string_view> nodes;
    double highest = 0;
    for (Record edge; next(rest, edge);) {
      nodes.insert(edge.begin(), edge.end());
      for (const auto end : edge) highest = std::max(highest, parse_number(end).value_or(0));
    }
    return parse_number(cell) == length(nodes) || parse_number(cell) == highest;
  }

  void read_edge(Record& record) {
    if (length(record) != width_)
      source_.fail_at(record[0], fmt::format("has {} cells, but the {} has {}", record.size(),
                                             header_.empty() ? "last line" : "header", width_));
    for (const auto& [column, repeat] : repeats_) {
      if (is_empty(record[column])) record[column] = record[repeat.first];
    }
    std::array<int, 2> nodes{};
    for (const int end : {0, 1}) {
      const std::string name = node_name(record[ends_[end]]);
      if (name.empty())
        source_.fail_at(record[ends_[end]], fmt::format("column {} is empty, but should name a node", ends_[end] + 1));
      nodes[end] = builder_.node(name, record[0], true);
    }
    builder_.add_edge(nodes[0], nodes[1], record[0]);
    for (int k = 0; k < width_; ++k) {
      if (k == ends_[0] || k == ends_[1]) continue;
      const std::string key = key_of(k);
      if (record[k].starts_with('{')) {
        for (const auto [name, value] : read_python_dictionary(source_, record[k]))
          builder_.describe_edge(std::string(name), parse_number(value), value);
      } else if (!key.empty()) {
        const CellNumbers& numbers = numbers_for(k);
        // A column with units may be one of names, such as 1a, so its faults wait until it is asked for.
        const auto value = !numbers.unit().empty()             ? numbers.try_read(record[k])
                           : CellNumbers::is_number(record[k]) ? std::optional(numbers.read(record[k], in_quotes(key)))
                                                               : std::nullopt;
        builder_.describe_edge(key, value, cell_text(record[k]));
      }
    }
  }

  struct Repeat {
    int first;  ///< The column that has the heading first.
    bool is_way_back;
  };

  const Source& source_;
  const ReadOptions& options_;
  char delimiter_;
  RecordReader body_;
  CellNumbers numbers_;
  std::map<int, CellNumbers> with_units_;
  std::map<std::string_view, bool> plain_of_padded_;  // For each node such as 7.0, whether 7 occurs too.
  std::map<int, Repeat> repeats_;
  NetworkBuilder builder_;
  int margin_ = 0;
  int width_ = std::numeric_limits<int>::max();
  Record last_;
  Record header_;
  std::array<int, 2> ends_{0, 1};
};

}  // namespace

Network read_edge_list(const Source& source, const ReadOptions& options) {
  if (!options.format && !options.ends) {
    if (auto network = read_graph_table(source, options, false)) return std::move(*network);
  }
  return EdgeListReader(source, options).read();
}

}  // namespace copic
