// From a QAPLIB file or two tables, and the flags that name their items and places, to the model `qap`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.hpp"
#include "models/layout/names.hpp"
#include "models/layout/triangles.hpp"
#include "models/models.hpp"
#include "tools/spelling.hpp"

namespace copic {
namespace {

Table without_gaps(Table table) {
  if (auto* values = std::get_if<Matrix>(&table.values)) {
    for (int i = 0; i < table.rows; ++i)
      std::ranges::replace_if(
          values->row(i), [](double value) { return std::isnan(value); }, 0.0);
  }
  return table;
}

std::array<Table, 2> read_flows_and_distances(const Source& source, const ReadOptions& options) {
  if (options.second) return {read_table(source, options), read_further_table(source, *options.second, options)};
  try {
    Kronecker q = read_qaplib(source);
    return {table_of(std::move(q.left)), table_of(std::move(q.right))};
  } catch (const InputError&) {
    const std::string name = lowercase(source.name);
    if (source.is_sheet || name.ends_with(".csv") || name.ends_with(".tsv") || has_signature(source))
      source.fail("is a table, not a QAPLIB file; give the table of distances with --second");
    throw;
  }
}

/// Names may hold = too.
std::array<int, 2> placement(const Source& source, const char* flag, std::string_view text, const Assignment& shape) {
  std::string fault = fmt::format("expected ITEM=PLACE, found {}", in_quotes(text));
  for (std::size_t mark = text.find('='); mark != std::string_view::npos; mark = text.find('=', mark + 1)) {
    const std::array names{trim(text.substr(0, mark)), trim(text.substr(mark + 1))};
    const auto item = number_of(shape.row_names, shape.rows, names[0]);
    const auto place = number_of(shape.column_names, shape.columns, names[1]);
    if (item && place) return {*item, *place};
    const std::vector<std::string>& known = item ? shape.column_names : shape.row_names;
    fault = unknown_name(item ? "place" : "item", printable(names[item ? 1 : 0]), known) +
            (known.empty() ? "; without names, they count from 0" : "");
    if (item) break;
  }
  source.fail(fmt::format("{}: {}", flag, fault));
}

Positions positions_from(const Table& table, const Assignment& shape) {
  require_usable(table);
  if (table.columns != 2)
    throw InputError(
        fmt::format("--coordinates: expected an x and a y for each place, found {}", counted(table.columns, "number")));
  const std::vector<int> places =
      places_in(table.row_names, table.rows, shape.column_names, shape.columns, "--coordinates", "place");
  const Matrix values = dense_values(table);
  Positions positions(shape.columns);
  for (int k = 0; k < table.rows; ++k) positions[places[k]] = {values(k, 0), values(k, 1)};
  return positions;
}

}  // namespace

Input read_qap(const Source& source, const ReadOptions& options) {
  if (options.missing) one_of(source, "--missing", *options.missing, {"zero"}), source.allows_missing = true;
  auto tables = read_flows_and_distances(source, options);
  complete_triangles(source, options, tables[0], tables[1]);
  for (Table& table : tables) table = without_gaps(std::move(table));
  show_tables(source, tables);
  models::Layout layout{
      .flow = std::move(tables[0]), .distance = std::move(tables[1]), .sense = options.sense.value_or(Sense::minimize)};
  const Assignment shape = naming(source, [&] {
    return Assignment{layout.flow.rows, layout.distance.rows, square_up(layout.flow, "the flows"),
                      square_up(layout.distance, "the distances in " + options.second.value_or(""))};
  });
  for (const std::string& pin : options.pins.value_or(std::vector<std::string>()))
    layout.pins.push_back(placement(source, "--pin", pin, shape));
  for (const std::string& bar : options.bars.value_or(std::vector<std::string>()))
    layout.bars.push_back(placement(source, "--bar", bar, shape));
  if (options.costs) layout.costs = without_gaps(read_further_table(source, *options.costs, options));
  const auto coordinates =
      options.coordinates
          ? std::optional(read_further_table(source, *options.coordinates, {.contents = options.contents}))
          : std::nullopt;
  return naming(source, [&] {
    if (coordinates) layout.positions = positions_from(*coordinates, shape);
    return models::layout(std::move(layout));
  });
}

}  // namespace copic
