#include "models/layout/from_to.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "core/size_limits.hpp"
#include "io/graphs/edge_columns.hpp"
#include "io/graphs/link_weights.hpp"
#include "io/tables/chart.hpp"
#include "io/text/clues.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

Scale scale_of(const Source& source, std::string_view text) {
  Scale scale;
  for (std::size_t comma = 0; !text.empty() && comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
    comma = text.find(',');
    const std::string_view part = text.substr(0, comma);
    const std::size_t mark = part.find('=');
    const auto value = mark == std::string_view::npos ? std::nullopt : parse_number(trim(part.substr(mark + 1)));
    if (!value || std::isinf(*value) || !scale.emplace(lowercase(trim(part.substr(0, mark))), *value).second)
      source.fail(
          fmt::format("--scale: expected each letter once with its number, as in A=4,E=3, found {}", in_quotes(part)));
  }
  return scale;
}

Table empty_square(const Source& source, const std::vector<std::string>& names) {
  const int n = length(names);
  if (1.0 * n * n > max_dense_cells) source.fail(fmt::format("{} names are too many for a layout", n));
  return {n, n, Matrix::from_values(n, n, std::vector(std::size_t{1} * n * n, std::nan(""))), names, names};
}

/// Items too may be called start and end.
void refuse_square(const Source& source, RecordReader body, const Record& header) {
  std::size_t rows = 0;
  for (Record record; rows <= header.size() && body.next(record); ++rows) {
    if (!std::ranges::all_of(record, [](auto cell) { return CellNumbers::is_number(cell); })) return;
  }
  if (rows == header.size())
    throw Doubt(source, header[0],
                "could head a square table or a list of pairs; give --format table or --format edge-list");
}

/// Its header says so, or its lines start with two names.
bool is_list_of_pairs(const Source& source) {
  constexpr int telling_lines = 8;
  RecordReader reader(source, source.text, likely_delimiters(source, source.text)[0]);
  const auto is_name = [](auto cell) { return !is_missing(cell) && !CellNumbers::is_number(cell, unit_of(cell)); };
  Record last;
  int line = 0;
  for (Record record; line < telling_lines && reader.next(record); ++line) {
    if (named_ends(record) || heads_entries(record)) {
      refuse_square(source, reader, record);
      return true;
    }
    last = record;
  }
  return last.size() >= 2 && last.size() <= 3 && is_name(last[0]) && is_name(last[1]);
}

std::vector<double> amounts_of(const Source& source, const Network& network, const std::optional<std::string>& column,
                               const char* flag, const Scale& scale) {
  const auto is_letter = [](const std::string& text) { return text.substr(0, text.find('/')).size() == 1; };
  for (const auto& [name, attribute] : network.attributes) {
    const bool is_rated =
        std::ranges::any_of(attribute.spellings, [&](const auto& text) { return rating_of(scale, text).has_value(); });
    const bool has_letters =
        !attribute.has_numbers && !attribute.spellings.empty() && std::ranges::all_of(attribute.spellings, is_letter);
    if (column ? lowercase(*column) != lowercase(name) : !is_rated && network.attributes.size() > 1) continue;
    if (!is_rated && !has_letters) continue;
    std::vector<double> values;
    for (int e = 0; e < length(network.graph.edges); ++e) {
      const auto rating = rating_of(scale, attribute.text_of(e));
      if (!rating)
        source.fail_at(
            std::string_view(source.text).substr(network.edge_offsets[e]),
            fmt::format("{} has no number; give each letter one with --scale", in_quotes(attribute.text_of(e))));
      values.push_back(*rating);
    }
    return values;
  }
  if (!scale.empty()) source.fail("--scale: no column holds its letters");
  const auto weight = column ? column : default_weight(source, network, {});
  if (!weight && !network.attributes.empty())
    source.fail(fmt::format("no column holds numbers; give {} hops if each line counts 1", flag));
  return link_weights(source, network, flag, weight.value_or("hops"));
}

/// Trips that are listed twice add up. An undirected graph holds both ways.
Table read_list(const Source& source, const ReadOptions& options, Amounts amounts, const Scale& scale) {
  const bool are_flows = amounts == Amounts::flows;
  ReadOptions plain = options;
  plain.directed.reset();
  const Network network = read_network(source, plain);
  const std::vector<double> values = amounts_of(source, network, are_flows ? options.weight : options.weight2,
                                                are_flows ? "--weight" : "--weight2", scale);
  Table table = empty_square(source, network.graph.names);
  auto& cells = std::get<Matrix>(table.values);
  for (int i = 0; i < table.rows && are_flows; ++i) std::ranges::fill(cells.row(i), 0);
  const auto add = [&](int e, int from, int to) {
    if (!are_flows && !std::isnan(cells(from, to)) && cells(from, to) != values[e]) {
      source.fail_at(std::string_view(source.text).substr(network.edge_offsets[e]),
                     fmt::format("from {} to {}, there are two distances", in_quotes(table.row_names[from]),
                                 in_quotes(table.row_names[to])));
    }
    cells(from, to) = values[e] + (are_flows ? cells(from, to) : 0);
  };
  for (int e = 0; e < length(values); ++e) {
    const auto [from, to] = network.graph.edges[e];
    add(e, from, to);
    if (from != to && !network.directed && network.states_direction) add(e, to, from);
  }
  source.notes.emplace_back(are_flows ? "the flows were read as a list of pairs"
                                      : "the distances were read as a list of pairs");
  return table;
}

/// The same, but for an ending or a slip of a letter or two.
bool are_alike(const std::string& a, const std::string& b) {
  const std::string first = folded_name(a);
  const std::string second = folded_name(b);
  const auto start = std::ranges::mismatch(first, second).in1 - first.begin();
  const auto end = std::mismatch(first.rbegin(), first.rend(), second.rbegin(), second.rend()).first - first.rbegin();
  const int longer = std::max(length(first), length(second));
  return start == std::min(length(first), length(second)) || (longer > 3 && start + end + 2 >= longer);
}

/// A source has only a row, and a sink only a column. Where a row and a column could be one thing under two names, the
/// table is refused.
Table with_all_names(const Source& source, Table table, Amounts amounts) {
  std::map<std::string, int> numbers;
  for (const std::string& name : table.row_names) numbers.emplace(name, length(numbers));
  if (table.row_names.empty() || table.column_names.empty() || length(numbers) < table.rows) return table;
  std::vector<std::string> names = table.row_names;
  std::vector<int> places;
  std::vector<char> has_column(table.rows + table.columns);
  for (const std::string& name : table.column_names) {
    const auto [known, is_new] = numbers.emplace(name, length(numbers));
    if (is_new) names.push_back(name);
    if (std::exchange(has_column[known->second], 1)) return table;
    places.push_back(known->second);
  }
  if (length(names) == table.rows && table.rows == table.columns) return table;
  for (int i = 0; i < table.rows; ++i) {
    for (int j = 0; j < table.columns && !has_column[i]; ++j) {
      const bool is_diagonal = i == j && table.rows == table.columns;
      if (places[j] < table.rows || (!is_diagonal && !are_alike(names[i], table.column_names[j]))) continue;
      if (amounts == Amounts::distances) return table;
      source.fail(
          fmt::format("the columns of the flows: {}. If {} is only a sink, give it an empty row, or list the trips",
                      unknown_name("row", table.column_names[j], table.row_names), in_quotes(table.column_names[j])));
    }
  }
  Table whole = empty_square(source, names);
  for_each_entry(table, [&](int i, int j, double value) { std::get<Matrix>(whole.values)(i, places[j]) = value; });
  const auto sources = std::count(has_column.begin(), has_column.begin() + table.rows, 0);
  source.notes.push_back(
      fmt::format("names with only a row: {}; with only a column: {}", sources, length(names) - table.rows));
  return whole;
}

}  // namespace

Table read_from_to(const Source& source, const ReadOptions& options, Amounts amounts) {
  const Scale scale = amounts == Amounts::flows ? scale_of(source, options.scale.value_or("")) : Scale();
  const Format& format = format_of(source, options);
  const bool is_text = !has_signature(source) && options.format.value_or("table") == "table";
  const std::optional<Chart> chart = is_text && !options.ends ? std::optional(Chart(source, options)) : std::nullopt;
  const bool is_chart = chart && chart->is_found();
  const bool is_graph = format.network && !format.table && std::string_view(format.name) != "rudy";
  if (!is_chart && (is_graph || (is_text && !options.format && (options.ends || is_list_of_pairs(source)))))
    return read_list(source, options, amounts, scale);
  if (amounts == Amounts::flows ? options.weight : options.weight2)
    source.fail("is a table; --weight and --weight2 choose a column of a list of pairs");
  if (is_chart && (chart->has_gaps_or_letters() || !scale.empty()))
    return with_all_names(source, chart->read(scale), amounts);
  if (!scale.empty()) source.fail("--scale needs a chart with the same names above and beside it, or a list of pairs");
  return with_all_names(source, read_table(source, options), amounts);
}

Table distances_between(const Source& source, const Table& points, const std::string& metric) {
  const bool is_straight = one_of(source, "--metric", metric, {"manhattan", "euclidean"}) == 1;
  naming(source, [&] { require_usable(points); });
  if (points.columns > 3)
    source.fail(fmt::format("--metric: expected x, y and perhaps z for each place, found {}",
                            counted(points.columns, "number")));
  for (const std::string& heading : points.column_names) {
    if (has_word(words_of(heading), {"lat", "latitude", "lon", "lng", "longitude"}))
      source.fail("--metric: degrees are no lengths; give x and y in one unit, or a table of distances");
  }
  if (1.0 * points.rows * points.rows > max_dense_cells) source.fail("has too many places for a layout");
  const Matrix at = dense_values(points);
  Matrix distance = Matrix::zeros(points.rows, points.rows);
  for (int p = 0; p < points.rows; ++p) {
    for (int q = 0; q < points.rows; ++q) {
      double sum = 0;
      for (int axis = 0; axis < points.columns; ++axis) {
        const double step = at(p, axis) - at(q, axis);
        sum += is_straight ? step * step : std::abs(step);
      }
      distance(p, q) = is_straight ? std::sqrt(sum) : sum;
    }
  }
  return {points.rows, points.rows, std::move(distance), points.row_names, points.row_names};
}

}  // namespace copic
