#include "models/layout/layout_rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

void add_pins(const models::Layout& given, const Assignment& shape, Side& side) {
  const auto cell_of = [&](std::array<int, 2> pair) {
    if (pair[0] < 0 || pair[0] >= shape.rows || pair[1] < 0 || pair[1] >= shape.columns)
      throw InputError(fmt::format("there is no item {} or no place {} to pin or bar", pair[0], pair[1]));
    return pair[0] * shape.columns + pair[1];
  };
  for (const auto bar : given.bars) side.exclude.push_back(cell_of(bar));
  for (const auto pin : given.pins) {
    const int cell = cell_of(pin);
    if (std::ranges::count(side.exclude, cell) > 0)
      throw InputError(fmt::format("{} is both pinned and barred", element_name(side, cell)));
    for (const int other : side.include) {
      const bool takes_place = other % shape.columns == pin[1] && given.capacities.empty();
      if (other != cell && (other / shape.columns == pin[0] || takes_place))
        throw InputError(fmt::format("the pins {} and {} contradict each other", element_name(side, other),
                                     element_name(side, cell)));
    }
    side.include.push_back(cell);
  }
}

void require_amounts(const char* what, const std::vector<double>& values, const std::vector<std::string>& names,
                     int count) {
  if (length(values) != count)
    throw InputError(fmt::format("there must be {} of each, {} in all, not {}", what, count, values.size()));
  for (int k = 0; k < count; ++k) {
    if (!(values[k] >= 0 && values[k] < infinity))
      throw InputError(fmt::format("{} has {} of {}, but needs a finite one, 0 or more", in_quotes(name_at(names, k)),
                                   what, values[k]));
  }
}

/// Each item then takes any one place.
void add_capacities(const models::Layout& given, const Assignment& shape, Problem& problem) {
  const std::vector<double> sizes = given.sizes.empty() ? std::vector(shape.rows, 1.0) : given.sizes;
  require_amounts("a capacity", given.capacities, shape.column_names, shape.columns);
  require_amounts("a size", sizes, shape.row_names, shape.rows);
  Partition choice{.lower = std::vector(shape.rows, 1)};
  std::vector<std::string> labels;
  for (int cell = 0; cell < element_count(shape); ++cell) {
    choice.block.push_back(cell / shape.columns);
    labels.push_back(element_name(problem.x, cell));
  }
  problem.x.family = std::move(choice);
  problem.x.labels = std::move(labels);
  for (int place = 0; place < shape.columns; ++place) {
    Weights load{sizes};
    for (int item = 0; item < shape.rows; ++item) load.elements.push_back(item * shape.columns + place);
    problem.constraints.push_back({.name = "the capacity of " + name_at(shape.column_names, place),
                                   .x = std::move(load),
                                   .max = given.capacities[place]});
  }
}

/// For each place of the first item, a row against all the places that the second may then not take.
void add_spacing(const models::Layout::Spacing& rule, bool is_apart, const Assignment& shape, Problem& problem) {
  const int first = rule.items[0];
  const int second = rule.items[1];
  if (first == second || std::min(first, second) < 0 || std::max(first, second) >= shape.rows ||
      std::isnan(rule.distance))
    throw InputError("apart and together need two different items and a distance");
  const std::string name =
      fmt::format("{} {},{}={}", is_apart ? "--apart" : "--together", name_at(shape.row_names, first),
                  name_at(shape.row_names, second), number_text(rule.distance));
  const Matrix& distance = std::get<Kronecker>(problem.interaction).right;
  for (int p = 0; p < shape.columns; ++p) {
    Member cells{first * shape.columns + p};
    for (int q = 0; q < shape.columns; ++q) {
      const auto [nearer, farther] = std::minmax({distance(p, q), distance(q, p)});
      if (is_apart ? nearer < rule.distance : farther > rule.distance) cells.push_back(second * shape.columns + q);
    }
    if (cells.size() > 1)
      problem.constraints.push_back({.name = name, .x = {std::vector(cells.size(), 1.0), cells}, .max = 1});
  }
}

void add_moves(const models::Layout& given, const Assignment& shape, Problem& problem) {
  const auto is_place = [&](int place) { return place >= 0 && place < shape.columns; };
  if (!given.today.empty() && (length(given.today) != shape.rows || !std::ranges::all_of(given.today, is_place)))
    throw InputError("today: each item must have one of the places");
  if (!given.max_moves) return;
  if (length(given.today) != shape.rows) throw InputError("--max-moves needs --start, today's layout");
  if (*given.max_moves < 0) throw InputError("--max-moves: must be 0 or more");
  if (*given.max_moves >= shape.rows) return;
  Weights staying{std::vector(shape.rows, 1.0)};
  for (int item = 0; item < shape.rows; ++item) staying.elements.push_back(item * shape.columns + given.today[item]);
  problem.constraints.push_back({.name = fmt::format("--max-moves {}", *given.max_moves),
                                 .x = std::move(staying),
                                 .min = 1.0 * (shape.rows - *given.max_moves)});
}

}  // namespace

void add_layout_rules(const models::Layout& given, const Assignment& shape, Problem& problem) {
  if (given.capacities.empty() && !given.sizes.empty()) throw InputError("--sizes needs --capacities");
  add_pins(given, shape, problem.x);
  if (!given.capacities.empty()) add_capacities(given, shape, problem);
  for (const models::Layout::Spacing& rule : given.apart) add_spacing(rule, true, shape, problem);
  for (const models::Layout::Spacing& rule : given.together) add_spacing(rule, false, shape, problem);
  add_moves(given, shape, problem);
}

std::string broken_rules(const Problem& problem, const Solution& layout) {
  std::vector<std::string> names;
  const auto has = [&](int cell) { return std::ranges::binary_search(layout.x, cell); };
  for (const int cell : problem.x.include) {
    if (!has(cell)) names.push_back("the pin " + element_name(problem.x, cell));
  }
  for (const int cell : problem.x.exclude) {
    if (has(cell)) names.push_back("the bar " + element_name(problem.x, cell));
  }
  const std::vector<double> sums = constraint_sums(problem, layout);
  for (int r = 0; r < length(sums); ++r) {
    if (sums[r] > problem.constraints[r].max) names.push_back(problem.constraints[r].name);
  }
  return names.empty() ? "a cost that forbids a place" : fmt::format("{}", fmt::join(names, "; "));
}

}  // namespace copic
