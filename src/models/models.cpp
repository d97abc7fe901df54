#include "models/models.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "io/text/remarks.hpp"
#include "io/text/text.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {

void require_whole(const Table& table) {
  const auto* dense = std::get_if<Matrix>(&table.values);
  const auto fits = [](const std::vector<std::string>& names, int count) {
    return names.empty() || length(names) == count;
  };
  if ((dense && (dense->rows() != table.rows || dense->columns() != table.columns)) ||
      !fits(table.row_names, table.rows) || !fits(table.column_names, table.columns) || table.rows < 0 ||
      table.columns < 0) {
    throw InputError("the table's values and names do not fit its size");
  }
  if (dense) return;
  if (std::get<Sparse>(table.values).parts != 1) throw InputError("a table lists all its entries, so it has one part");
  for_each_entry(table, [&](int i, int j, double /*value*/) {
    if (i < 0 || i >= table.rows || j < 0 || j >= table.columns)
      throw InputError(fmt::format("the entry ({}, {}) is outside the table", i, j));
  });
}

void require_usable(const Table& table, double allowed) {
  require_whole(table);
  for_each_entry(table, [&](int i, int j, double value) {
    if (std::isfinite(value) || value == allowed) return;
    const std::string place =
        table.row_names.empty() || table.column_names.empty()
            ? fmt::format("row {}, column {} (counted from 1)", i + 1, j + 1)
            : fmt::format("row {}, column {}", in_quotes(table.row_names[i]), in_quotes(table.column_names[j]));
    throw InputError(fmt::format(
        "{} is {}, but {}", place, value,
        allowed == 0 ? "this model needs finite numbers" : fmt::format("only {} can forbid an entry here", allowed)));
  });
}

void align_columns(Table& table) {
  std::map<std::string_view, int> place;
  for (const std::string& name : table.row_names) place.emplace(name, length(place));
  const std::set<std::string_view> columns(table.column_names.begin(), table.column_names.end());
  const auto is_row = [&](std::string_view name) { return place.contains(name); };
  if (table.row_names == table.column_names || length(place) != table.rows || length(columns) != table.rows ||
      table.rows != table.columns || !std::all_of(columns.begin(), columns.end(), is_row))
    return;
  if (auto* sparse = std::get_if<Sparse>(&table.values)) {
    for (Entry& entry : sparse->entries) entry.column = place[table.column_names[entry.column]];
  } else {
    Matrix aligned = Matrix::zeros(table.rows, table.columns);
    std::vector<int> target;
    for (const std::string& name : table.column_names) target.push_back(place[name]);
    for_each_entry(table, [&](int i, int j, double value) { aligned(i, target[j]) = value; });
    table.values = std::move(aligned);
  }
  table.column_names = table.row_names;
}

Source load_further(const std::string& path, const ReadOptions& options) {
  const auto [file, sheet] = file_and_sheet(path);
  const auto given = options.contents.find(file);
  std::string bytes = given != options.contents.end()                    ? given->second
                      : options.second_content && path == options.second ? *options.second_content
                                                                         : read_bytes(file);
  const bool is_workbook = bytes.starts_with("PK");
  return decode_source(source_name(path), std::move(bytes),
                       !is_workbook ? std::nullopt
                       : sheet      ? sheet
                                    : options.sheet);
}

Table read_further_table(const Source& source, const std::string& path, const ReadOptions& options) {
  const Source further = load_further(path, options);
  further.allows_missing = source.allows_missing;
  ask_about_statements(further, options);
  Table table = read_table(further, options);
  for (const std::string& note : further.notes) source.notes.push_back(further.name + ": " + note);
  return table;
}

std::size_t one_of(const Source& source, std::string_view flag, const std::string& given,
                   const std::vector<std::string>& words) {
  const auto place = std::find(words.begin(), words.end(), given);
  if (place == words.end()) source.fail(fmt::format("{}: {}", flag, unknown_name("value", given, words)));
  return place - words.begin();
}

models::Missing missing_rule(const Source& source, const ReadOptions& options) {
  using enum models::Missing;
  if (!options.missing) return refuse;
  return one_of(source, "--missing", *options.missing, {"zero", "forbid"}) == 0 ? zero : forbid;
}

models::CountRange range_of(std::string_view flag, std::optional<int> count, const std::optional<std::string>& text) {
  if (!text) return {count, count};
  const std::size_t colon = text->find(':');
  const auto end = [&](const std::string& word) -> std::optional<int> {
    const auto number = parse_number(trim(word));
    if (colon != std::string::npos && !count && trim(word).empty()) return std::nullopt;
    if (count || !number || !(*number >= 0 && *number < 2e9) || *number != std::floor(*number))
      throw InputError(
          fmt::format("{}: expected a count, or a range such as 3:5, 3: or :5, found {}", flag, in_quotes(*text)));
    return static_cast<int>(*number);
  };
  return {end(text->substr(0, colon)), end(text->substr(colon + 1))};
}

Family counted_family(int size, models::CountRange range, const std::string& name, bool is_x,
                      std::vector<Constraint>& constraints) {
  const int least = range.least.value_or(0);
  const int most = std::min(range.most.value_or(size), size);
  if (least < 0 || least > size)
    throw InputError(fmt::format("{}: {} is not between 0 and {}, the number there are", name, least, size));
  if (least > most) throw InputError(fmt::format("{}: the range from {} to {} is empty", name, least, most));
  if (least == most && (range.least || range.most)) return Uniform{size, least};
  if (least > 0 || most < size) {
    Constraint& row = constraints.emplace_back(Constraint{.name = name, .min = 1.0 * least, .max = 1.0 * most});
    (is_x ? row.x : row.y).values.assign(size, 1);
  }
  return Free{size};
}

std::array<int, 2> named_pair(const Source& source, std::string_view flag, std::string_view text, std::string_view noun,
                              const std::vector<std::string>& names,
                              const std::function<std::optional<int>(std::string_view)>& find) {
  std::string fault = fmt::format("expected two names with a comma between them, found {}", in_quotes(text));
  bool knows_one = false;
  for (std::size_t mark = text.find(','); mark != std::string_view::npos; mark = text.find(',', mark + 1)) {
    const std::array parts{trim(text.substr(0, mark)), trim(text.substr(mark + 1))};
    const auto first = find(parts[0]);
    const auto second = find(parts[1]);
    if (first && first == second) source.fail(fmt::format("{}: {} is named twice", flag, in_quotes(parts[0])));
    if (first && second) return {*first, *second};
    if (!knows_one) fault = unknown_name(noun, printable(parts[first ? 1 : 0]), names);
    knows_one = knows_one || first || second;
  }
  source.fail(fmt::format("{}: {}", flag, fault));
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string superlative(const Result& result, std::string_view adjective, std::string_view noun) {
  return fmt::format("The {} {}{}", adjective, noun, result.status == Status::optimal ? "" : " found");
}

AnswerTable values_table(const std::vector<std::string>& names, std::span<const char> values) {
  AnswerTable table{{"variable", "value"}};
  for (int v = 0; v < length(values); ++v) table.rows.push_back({AnswerTable::name(names, v), 1.0 * values[v]});
  return table;
}

void write_chosen(JsonWriter& json, const std::vector<std::string>& names, const Member& chosen) {
  json.begin_array();
  for (const int e : chosen) names.empty() ? json.value(e) : json.value(names[e]);
  json.end_array();
}

void write_links(JsonWriter& json, const Graph& graph, const Member& edges) {
  json.begin_array();
  for (const int e : edges) write_chosen(json, graph.names, {graph.edges[e].from, graph.edges[e].to});
  json.end_array();
}

void write_pairs(JsonWriter& json, const Side& side, const Member& cells) {
  const auto& shape = std::get<Assignment>(side.family);
  const auto write = [&](const std::vector<std::string>& names, int k) {
    names.empty() ? json.value(k) : json.value(names[k]);
  };
  json.begin_array();
  for (const int e : cells) {
    json.begin_array();
    write(shape.row_names, e / shape.columns);
    write(shape.column_names, e % shape.columns);
    json.end_array();
  }
  json.end_array();
}

Listing list_chosen(const std::string& heading, const std::vector<std::string>& names, const Member& chosen) {
  Listing listing{fmt::format("{} ({}{})", heading, chosen.size(), names.empty() ? ", counted from 0" : ""), {}};
  for (const int e : chosen) listing.items.push_back(name_at(names, e));
  return listing;
}

}  // namespace copic
