#include "models/layout/names.hpp"

#include <fmt/format.h>

#include <map>

#include "io/tables/cell_grid.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

std::map<std::string_view, int> numbered(const std::vector<std::string>& names, std::string_view what) {
  std::map<std::string_view, int> numbers;
  for (const std::string& name : names) {
    if (!numbers.emplace(name, length(numbers)).second)
      throw InputError(fmt::format("{}: the name {} appears twice", what, in_quotes(name)));
  }
  return numbers;
}

}  // namespace

std::vector<int> places_in(const std::vector<std::string>& given, int given_count,
                           const std::vector<std::string>& wanted, int wanted_count, std::string_view what,
                           std::string_view noun) {
  if (given.empty() || wanted.empty()) {
    if (given_count != wanted_count)
      throw InputError(fmt::format("{}: there are {}, but {}", what, given_count, counted(wanted_count, noun)));
    return indices(given_count);
  }
  const auto theirs = numbered(given, what);
  const auto ours = numbered(wanted, what);
  std::vector<int> places;
  for (const std::string& name : given) {
    if (!ours.contains(name))
      throw InputError(fmt::format("{}: {}", what, unknown_name(noun, printable(name), wanted)));
    places.push_back(ours.at(name));
  }
  for (const std::string& name : wanted) {
    if (!theirs.contains(name)) throw InputError(fmt::format("{}: the {} {} is missing", what, noun, in_quotes(name)));
  }
  return places;
}

std::vector<std::string> square_up(Table& table, std::string_view what) {
  require_usable(table);
  places_in(table.column_names, table.columns, table.row_names, table.rows, fmt::format("the columns of {}", what),
            "row");
  align_columns(table);
  const std::vector<std::string>& names = table.row_names.empty() ? table.column_names : table.row_names;
  numbered(names, what);
  return names;
}

std::optional<int> number_of(const std::vector<std::string>& names, int count, std::string_view name) {
  for (int k = 0; k < count; ++k) {
    if (name_at(names, k) == name) return k;
  }
  // As copic's own tables write a name that a spreadsheet would run.
  return name.starts_with('\'') ? number_of(names, count, name.substr(1)) : std::nullopt;
}

std::vector<int> read_places(const Source& source, std::span<const Record> records, const Assignment& shape,
                             bool may_share) {
  const auto item = [&](std::string_view cell) { return number_of(shape.row_names, shape.rows, cell_text(cell)); };
  const auto place = [&](std::string_view cell) {
    return number_of(shape.column_names, shape.columns, cell_text(cell));
  };
  while (records.size() > 1 && filled_cells(records[0]) == 1 && !item(records[0][0]) && !place(records[0][0]))
    records = records.subspan(1);
  const bool is_headed = !records.empty() && records[0].size() > 2 && cell_text(records[0][0]) == "item" &&
                         cell_text(records[0][1]) == "place";
  for (const Record& record : records) {
    if (record.size() < 2 || (!is_headed && filled_cells(record) > filled_cells({record[0], record[1]})))
      source.fail_at(record[0], "expected an item and its place");
  }
  const bool has_header =
      !records.empty() && std::ranges::none_of(records[0], [&](auto cell) { return item(cell) || place(cell); });
  const auto body = records.subspan(has_header ? 1 : 0);
  const auto fits = [&](int column) {
    return std::ranges::count_if(body, [&](const Record& r) { return item(r[column]) && place(r[1 - column]); });
  };
  const bool says_place_first = has_header && lowercase(cell_text(records[0][0])) == "place";
  const int first = fits(1) > fits(0) || (fits(1) == fits(0) && says_place_first) ? 1 : 0;
  std::vector<int> places(shape.rows, -1);
  std::vector<char> taken(shape.columns);
  for (const Record& record : body) {
    const auto i = item(record[first]);
    const auto p = place(record[1 - first]);
    if (!i && p && is_missing(record[first])) continue;
    if (!i) source.fail_at(record[0], unknown_name("item", printable(cell_text(record[first])), shape.row_names));
    if (!p)
      source.fail_at(record[0], unknown_name("place", printable(cell_text(record[1 - first])), shape.column_names));
    if (places[*i] >= 0 || taken[*p])
      source.fail_at(record[0],
                     fmt::format("{} appears twice", in_quotes(cell_text(record[taken[*p] ? 1 - first : first]))));
    taken[places[*i] = *p] = may_share ? 0 : 1;
  }
  if (const auto missing = std::ranges::find(places, -1); missing != places.end())
    source.fail(fmt::format("the item {} has no place",
                            in_quotes(name_at(shape.row_names, static_cast<int>(missing - places.begin())))));
  return places;
}

}  // namespace copic
