#include "lp/full_tables.hpp"

#include <cmath>
#include <map>

namespace copic {
namespace {

/// A table is worth its cuts if it has this many products for each element of its groups, and is not too empty.
constexpr int products_per_element = 2;
constexpr int most_cells_per_product = 8;

struct GroupPlace {
  int group = -1;
  int place = 0;
};

/// Those that do not overlap an earlier one.
std::vector<Member> disjoint_groups(const Formulation& model, std::vector<GroupPlace>& places) {
  std::vector<Member> groups;
  for (const SharedRow& row : model.rows) {
    const auto is_free_unit = [&](Term term) {
      return term.weight == 1 && term.element < model.elements && places[term.element].group < 0;
    };
    if (row->lower != 1 || row->upper != 1 || !std::ranges::all_of(row->terms, is_free_unit)) continue;
    Member& group = groups.emplace_back();
    for (const Term& term : row->terms) {
      places[term.element] = {length(groups) - 1, length(group)};
      group.push_back(term.element);
    }
  }
  return groups;
}

/// Moves the least cell of each row to the cost of its element, so that no cell is negative.
void normalize(Formulation::Table& table, Formulation& model) {
  const int width = length(table.groups[1]);
  for (int i = 0; i < length(table.groups[0]); ++i) {
    const std::span<double> row = std::span(table.cells).subspan(static_cast<std::size_t>(i) * width, width);
    const double least = std::ranges::min(row);
    for (double& cell : row) cell = add_down(cell, -least);
    model.cost[table.groups[0][i]] = add_down(model.cost[table.groups[0][i]], least);
  }
  const double largest = std::ranges::max(table.cells);
  table.range = largest > 0 ? std::ldexp(2, std::ilogb(largest)) : 1;
}

/// Whether the products are all those of equal places, or all the others, at one cost. They then become one column.
bool take_as_disagreement(const std::vector<WantedPair*>& pairs, const std::array<Member, 2>& groups,
                          const std::vector<GroupPlace>& places, Formulation& model) {
  const int labels = length(groups[0]);
  const bool agree = length(pairs) == labels;
  const double cost = pairs[0]->cost;
  const auto fits = [&](const WantedPair* pair) {
    return pair->cost == cost && (places[pair->first].place == places[pair->second].place) == agree;
  };
  // With two labels, the odd cycles of the products say more.
  if (labels < 3 || length(groups[1]) != labels || (!agree && length(pairs) != std::int64_t{labels} * (labels - 1)) ||
      !std::ranges::all_of(pairs, fits))
    return false;
  for (WantedPair* pair : pairs) pair->cost = 0;
  for (const int column : groups[0]) model.cost[column] = add_down(model.cost[column], agree ? cost : 0);
  model.disagreements.push_back({groups, model.columns()});
  model.cost.push_back(agree ? -cost : cost);
  model.fix.push_back(Fix::open);
  return true;
}

}  // namespace

void extract_full_tables(Formulation& model, std::vector<WantedPair>& wanted, Meter& meter) {
  std::vector<GroupPlace> places(model.elements);
  const std::vector<Member> groups = disjoint_groups(model, places);
  std::map<std::pair<int, int>, std::vector<WantedPair*>> between;
  for (WantedPair& pair : wanted) {
    const int first = places[pair.first].group;
    const int second = places[pair.second].group;
    if (first < 0 || second < 0 || first == second || pair.cost == infinity) continue;
    meter.tick(60);
    between[{std::min(first, second), std::max(first, second)}].push_back(&pair);
  }
  for (const auto& [ends, pairs] : between) {
    if (take_as_disagreement(pairs, {groups[ends.first], groups[ends.second]}, places, model)) continue;
    const int height = length(groups[ends.first]);
    const int width = length(groups[ends.second]);
    if (length(pairs) < products_per_element * (height + width) ||
        1.0 * height * width > most_cells_per_product * length(pairs))
      continue;
    Formulation::Table& table = model.tables.emplace_back();
    table.groups = {groups[ends.first], groups[ends.second]};
    table.cells.resize(static_cast<std::size_t>(height) * width);
    meter.tick(20 * length(table.cells));
    for (WantedPair* pair : pairs) {
      GroupPlace row = places[pair->first];
      GroupPlace column = places[pair->second];
      if (row.group != ends.first) std::swap(row, column);
      table.cells[row.place * width + column.place] = std::exchange(pair->cost, 0);
    }
    normalize(table, model);
  }
  std::erase_if(wanted, [](const WantedPair& pair) { return pair.cost == 0 && !pair.is_in_rows; });
}

}  // namespace copic
