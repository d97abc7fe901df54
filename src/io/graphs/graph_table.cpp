// A graph as a table of distances or adjacencies. A symmetric table, or one triangle, is undirected.
#include <fmt/format.h>

#include <cmath>

#include "io/graphs/network.hpp"
#include "io/graphs/node_table.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// So many equal cells are no coincidence of lengths.
constexpr double filler_share = 0.15;
constexpr double far_beyond = 5;

struct Distance {
  double value;
  std::string_view place;
};
using Distances = std::map<std::pair<int, int>, Distance>;

/// The cells that hold a finite number.
Distances read_distances(const Source& source, const NodeTable& table, char delimiter, const ReadOptions& options) {
  CellNumbers numbers(source, delimiter, options.decimal);
  // A formula that has failed is no gap.
  const auto is_gap = [](std::string_view text) {
    return marks_no_link(text) && !cell_text(text).ends_with('!') && cell_text(text) != "#NAME?";
  };
  for (const auto& cell : table.cells) {
    if (numbers.unit().empty()) numbers.require_unit(unit_of(cell.text));
    numbers.observe(cell.text);
  }
  Distances distances;
  for (const auto& [row, column, text] : table.cells) {
    if (is_gap(text)) continue;
    const auto plain = numbers.try_read(text);
    if (row == column && !plain) continue;
    const double value = plain ? *plain : numbers.read(text, "the column " + in_quotes(table.names[column]));
    if (value != infinity) distances[{row, column}] = {value, text};
  }
  return distances;
}

/// Drops the half of a table that is all 0 if the other half is not.
void drop_empty_half(Distances& distances) {
  for (const bool upper : {false, true}) {
    const auto in_half = [&](const auto& cell) { return (cell.first.first < cell.first.second) == upper; };
    const auto is_used = [&](const auto& cell) { return cell.second.value != 0; };
    if (std::ranges::none_of(distances, [&](const auto& cell) { return in_half(cell) && is_used(cell); }) &&
        std::ranges::any_of(distances, is_used))
      std::erase_if(distances, in_half);
  }
}

bool is_triangle(const Distances& distances) {
  const auto is_upper = [](const auto& cell) { return cell.first.first < cell.first.second; };
  return std::ranges::all_of(distances, is_upper) || std::ranges::none_of(distances, is_upper);
}

/// A table without gaps has to fill them with some number: 0, −1, or a huge one.
std::optional<double> number_for_no_link(const Source& source, const Distances& distances, int nodes,
                                         const ReadOptions& options) {
  if (options.no_link) {
    if (*options.no_link != "none" && !parse_number(*options.no_link))
      source.fail("--no-link: expected a number, or none");
    return parse_number(*options.no_link);
  }
  std::map<double, int> count;
  for (const auto& [place, distance] : distances) ++count[distance.value];
  const bool has_gaps = length(distances) < 1.0 * nodes * (nodes - 1) / (is_triangle(distances) ? 2 : 1);
  if (count.size() < 2) return count.contains(0) && !has_gaps ? std::optional(0.0) : std::nullopt;
  const auto [lowest, lowest_count] = *count.begin();
  const auto [highest, highest_count] = *count.rbegin();
  const auto is_common = [&](int times) { return times >= filler_share * length(distances); };
  const bool is_huge =
      is_common(highest_count) && highest >= 99 && highest > far_beyond * std::next(count.rbegin())->first;
  const bool is_minus_one = lowest == -1 && std::next(count.begin())->first >= 0;
  const double filler = is_minus_one ? -1 : is_huge ? highest : 0;
  if (has_gaps || !count.contains(filler)) return std::nullopt;
  const Reading link{"the length of a link", "--no-link none", usual_bits};
  Reading gap{"no link", "--no-link " + number_text(filler)};
  gap.support(usual_bits, "the table has no empty cell");
  gap.support(filler == 0 && lowest == 0 && is_common(lowest_count) ? clear_lead : 0, "many cells have it");
  return prefers_other(source, {}, "the number " + number_text(filler), link, gap) ? std::optional(filler)
                                                                                   : std::nullopt;
}

}  // namespace

std::optional<Network> read_graph_table(const Source& source, const ReadOptions& options, bool required) {
  const char delimiter = likely_delimiters(source, source.text)[0];
  const auto table = find_node_table(source, delimiter);
  if (!table && required) source.fail("is not a table with a row and a column for each node");
  const Reading list{"an edge list", "--format edge-list", usual_bits + 2};
  if (!table || (!required && !prefers_other(source, {}, "the file", list, table->reading))) return std::nullopt;
  Distances distances = read_distances(source, *table, delimiter, options);
  std::vector<Network::NodeValue> diagonal;
  for (int v = 0; v < length(table->names); ++v) {
    if (const auto cell = distances.extract({v, v})) diagonal.push_back({v, cell.mapped().value, false});
  }
  drop_empty_half(distances);
  const auto no_link = number_for_no_link(source, distances, length(table->names), options);
  std::erase_if(distances, [&](const auto& cell) { return cell.second.value == no_link; });
  const auto has_twin = [&](const auto& cell) {
    const auto twin = distances.find({cell.first.second, cell.first.first});
    return twin != distances.end() && twin->second.value == cell.second.value;
  };
  const bool symmetric = std::ranges::all_of(distances, has_twin);
  const bool directed = options.directed.value_or(!symmetric && !is_triangle(distances));
  NetworkBuilder builder(source);
  for (const std::string& name : table->names) builder.declare_node(name, source.text);
  for (const auto& [ends, distance] : distances) {
    if (symmetric && !directed && ends.first > ends.second) continue;
    builder.add_edge(ends.first, ends.second, distance.place);
    builder.describe_edge("weight", distance.value, "");
  }
  if (directed && !options.directed)
    source.notes.emplace_back("the table is not symmetric, so links lead from row to column");
  if (!symmetric && !directed && !options.directed)
    source.notes.emplace_back("only one triangle is filled, so links are undirected; --directed overrules that");
  Network network = builder.finish(directed);
  network.states_direction = false;
  std::erase_if(diagonal, [&](const auto& cell) { return cell.value == no_link; });
  network.node_values = std::move(diagonal);
  return network;
}

}  // namespace copic
