// From a QAPLIB file or two tables, and the flags that name their items and places, to the model `qap`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/clues.hpp"
#include "io/text/readings.hpp"
#include "io/text/remarks.hpp"
#include "io/text/text.hpp"
#include "models/layout/from_to.hpp"
#include "models/layout/names.hpp"
#include "models/layout/triangles.hpp"
#include "models/models.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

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

/// For a further file of another shape than the flows, to which their flags do not apply.
ReadOptions plain_options(const ReadOptions& options) {
  return {.decimal = options.decimal,
          .second = options.second,
          .second_content = options.second_content,
          .contents = options.contents};
}

/// Its first column holds names, whatever they look like.
Table read_named_rows(const Source& source, const std::string& path, const ReadOptions& options) {
  ReadOptions plain = plain_options(options);
  plain.row_names = true;
  return read_further_table(source, path, plain);
}

/// Beside x and y, a first column holds names even if they are numbers.
Table read_points(const Source& source, const std::string& path, const ReadOptions& options) {
  Table table = read_further_table(source, path, plain_options(options));
  if (table.columns != 3 || !table.row_names.empty()) return table;
  if (table.column_names.empty())
    Source{path, ""}.fail("could hold a name, x and y, or x, y and z; put a header above the columns");
  return has_word(words_of(table.column_names[0]), {"x"}) ? table : read_named_rows(source, path, options);
}

Table read_distances(const Source& source, const ReadOptions& options) {
  const Source file = load_further(*options.second, options);
  if (source.is_sheet && file.name == source.name && options.sheet && options.sense != Sense::maximize)
    source.fail(fmt::format("the flows and the distances are the same sheet; give --second \"{}#SHEET\"", source.name));
  file.allows_missing = source.allows_missing;
  ask_about_statements(file, options);
  Table table = read_from_to(file, options, Amounts::distances);
  for (const std::string& note : file.notes) source.notes.push_back(file.name + ": " + note);
  return table;
}

/// Whether the file has a header such as "place,x,y".
bool lists_points(const Source& file) {
  RecordReader reader(file, file.text, likely_delimiters(file, file.text)[0]);
  Record header;
  if (file.is_numpy() || !reader.next(header) || header.size() != 3) return false;
  Record first;
  return has_word(words_of(header[1]), {"x"}) && has_word(words_of(header[2]), {"y"}) && reader.next(first) &&
         !has_word(words_of(first[0]), {"x", "y"});
}

std::array<Table, 2> read_flows_and_distances(const Source& source, const ReadOptions& options,
                                              const std::optional<Table>& points) {
  if (options.metric && !points) source.fail("--metric needs --coordinates, a table with the x and y of each place");
  if (options.metric)
    return {read_from_to(source, options, Amounts::flows), distances_between(source, *points, *options.metric)};
  const char* ask_metric = "to measure distances by coordinates, give --metric manhattan or --metric euclidean";
  if (options.second && lists_points(load_further(*options.second, options))) source.fail(ask_metric);
  if (options.second) return {read_from_to(source, options, Amounts::flows), read_distances(source, options)};
  try {
    Kronecker q = read_qaplib(source);
    if (options.scale || options.weight || options.weight2 || options.ends)
      throw Doubt(source, {}, "is a QAPLIB file, which has no columns or letters to choose");
    return {table_of(std::move(q.left)), table_of(std::move(q.right))};
  } catch (const Doubt&) {
    throw;
  } catch (const InputError&) {
    if (points) source.fail(ask_metric);
    if (source.is_sheet)
      source.fail(
          fmt::format("is a table, not a QAPLIB file; give the table of distances with --second, such as "
                      "\"{}#Distances\" for another sheet",
                      source.name));
    const std::string name = lowercase(source.name);
    if (name.ends_with(".csv") || name.ends_with(".tsv") || has_signature(source))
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

Positions positions_from(const Table& table, const Assignment& shape, bool are_measured) {
  require_usable(table);
  if (table.columns != 2 && are_measured) return {};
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

/// A gap in both directions is no distance of 0.
void require_distances(const Source& source, const ReadOptions& options, const Table& table) {
  const auto* cells = std::get_if<Matrix>(&table.values);
  if (!cells || table.rows != table.columns || options.missing || options.sense == Sense::maximize) return;
  for (int p = 0; p < table.rows; ++p) {
    for (int q = 0; q < p; ++q) {
      if (!std::isnan((*cells)(p, q)) || !std::isnan((*cells)(q, p))) continue;
      Source{options.second.value_or(source.name), ""}.fail(
          fmt::format("there is no distance between {} and {}; fill it in, or give --missing zero",
                      in_quotes(name_at(table.row_names, q)), in_quotes(name_at(table.row_names, p))));
    }
  }
}

std::vector<models::Layout::Spacing> spacings(const Source& source, const char* flag,
                                              std::span<const std::string> texts, const Assignment& shape) {
  std::vector<models::Layout::Spacing> rules;
  for (const std::string_view text : texts) {
    const std::size_t mark = text.rfind('=');
    const auto distance = mark == std::string_view::npos ? std::nullopt : parse_number(trim(text.substr(mark + 1)));
    if (!distance) source.fail(fmt::format("{}: expected ITEM,ITEM=DISTANCE, found {}", flag, in_quotes(text)));
    const auto find = [&](std::string_view name) { return number_of(shape.row_names, shape.rows, name); };
    rules.push_back({named_pair(source, flag, text.substr(0, mark), "item", shape.row_names, find), *distance});
  }
  return rules;
}

/// A number for each name, from a table of two columns. Those that it leaves out get the `usual` one, if there is one.
std::vector<double> read_amounts(const Source& source, const std::string& path, const ReadOptions& options,
                                 const char* noun, const std::vector<std::string>& names, int count,
                                 std::optional<double> usual) {
  const Table table = read_named_rows(source, path, options);
  const Source file{path, ""};
  if (table.columns != 1) file.fail(fmt::format("expected each {} with one number, found {}", noun, table.columns));
  std::vector<std::optional<double>> given(count);
  for_each_entry(table, [&](int row, int /*column*/, double value) {
    const std::string name = name_at(table.row_names, row);
    const auto k = number_of(names, count, name);
    if (!k) file.fail(unknown_name(noun, name, names) + (names.empty() ? "; without names, they count from 0" : ""));
    if (given[*k]) file.fail(fmt::format("{} appears twice", in_quotes(name)));
    given[*k] = value;
  });
  // A line whose number has a slip in it may have passed for a header.
  const Source text = load_further(path, {.contents = options.contents});
  RecordReader reader(text, text.text, likely_delimiters(text, text.text)[0]);
  for (Record record; table.rows < count && !text.is_numpy() && reader.next(record);) {
    if (const auto k = number_of(names, count, cell_text(record[0])); k && !given[*k])
      text.fail_at(record[0], fmt::format("{} has no number", in_quotes(name_at(names, *k))));
  }
  std::vector<double> amounts;
  for (int k = 0; k < count; ++k) {
    if (!given[k] && !usual) file.fail(fmt::format("the {} {} is missing", noun, in_quotes(name_at(names, k))));
    amounts.push_back(given[k] ? *given[k] : *usual);
  }
  if (table.rows < count)
    source.notes.push_back(fmt::format("{}: {} not listed, and so of size 1", path, counted(count - table.rows, noun)));
  return amounts;
}

/// A start has to keep the pins and bars, unless there are rules that today's layout was not made for.
std::vector<int> read_today(const Source& source, const ReadOptions& options, models::Layout layout,
                            const Assignment& shape) {
  const bool has_new_rules = options.max_moves || options.apart || options.together || options.capacities;
  if (has_new_rules) layout.pins = layout.bars = {};
  if (has_new_rules) layout.costs.reset();
  Input plain = naming(source, [&] { return models::layout(std::move(layout)); });
  plain.problem.constraints.clear();
  const Source file = load_further(*options.start, {.contents = options.contents});
  const Solution solution = parse_solution(file, plain).solution;
  const Verdict verdict = check(plain.problem, solution);
  if (!verdict.objective) file.fail("is not a solution: " + verdict.fault);
  std::vector<int> places;
  for (const int cell : sorted(solution.x)) places.push_back(cell % shape.columns);
  return places;
}

}  // namespace

Input read_qap(const Source& source, const ReadOptions& options) {
  if (options.missing) one_of(source, "--missing", *options.missing, {"zero"}), source.allows_missing = true;
  if (options.metric && options.second && options.coordinates)
    source.fail("--metric measures the distances by --coordinates, so there is no use for --second");
  const auto& points_file = options.metric && options.second ? options.second : options.coordinates;
  const auto points = points_file ? std::optional(read_points(source, *points_file, options)) : std::nullopt;
  auto tables = read_flows_and_distances(source, options, points);
  complete_triangles(source, options, tables[0], tables[1]);
  require_distances(source, options, tables[1]);
  for (Table& table : tables) table = without_gaps(std::move(table));
  show_tables(source, tables);
  models::Layout layout{
      .flow = std::move(tables[0]), .distance = std::move(tables[1]), .sense = options.sense.value_or(Sense::minimize)};
  const Assignment shape = naming(source, [&] {
    return Assignment{layout.flow.rows, layout.distance.rows, square_up(layout.flow, "the flows"),
                      square_up(layout.distance, "the distances in " + options.second.value_or(""))};
  });
  for (const std::string& pin : repeats_of(options.pins)) layout.pins.push_back(placement(source, "--pin", pin, shape));
  for (const std::string& bar : repeats_of(options.bars)) layout.bars.push_back(placement(source, "--bar", bar, shape));
  if (options.costs) layout.costs = without_gaps(read_further_table(source, *options.costs, options));
  if (options.capacities)
    layout.capacities =
        read_amounts(source, *options.capacities, options, "place", shape.column_names, shape.columns, std::nullopt);
  if (options.sizes)
    layout.sizes = read_amounts(source, *options.sizes, options, "item", shape.row_names, shape.rows, 1);
  layout.apart = spacings(source, "--apart", repeats_of(options.apart), shape);
  layout.together = spacings(source, "--together", repeats_of(options.together), shape);
  if (points)
    layout.positions = naming(source, [&] { return positions_from(*points, shape, options.metric.has_value()); });
  if (options.start) layout.today = read_today(source, options, layout, shape);
  layout.max_moves = options.max_moves;
  return naming(source, [&] { return models::layout(std::move(layout)); });
}

}  // namespace copic
