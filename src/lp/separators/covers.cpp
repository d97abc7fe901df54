// Lifted covers. With the columns of negative weight complemented, a row is a knapsack. A cover is a set C that weighs
// more than its capacity, so at most |C| − 1 of it are chosen. Any other item counts h times if it weighs as much as
// the h heaviest of C together.
//
// Source. Balas, "Facets of the knapsack polytope" (1975).
#include <cmath>

#include "lp/separator.hpp"

namespace copic {
namespace {

struct KnapsackItem {
  int column;
  bool is_complemented;
  double weight;
  double value;
};

/// The capacity rounds up and the sums of weights down, so a cover is one in exact arithmetic.
void separate_cover(const LpRow& row, double sign, double capacity, Separation& cuts) {
  cuts.meter.tick(40 * length(row.terms));
  std::vector<KnapsackItem> items;
  for (const auto [column, weight] : row.terms) {
    const bool is_negative = sign * weight < 0;
    if (is_negative) capacity = add_up(capacity, std::abs(weight));
    items.push_back({column, is_negative, std::abs(weight), is_negative ? 1 - cuts.point[column] : cuts.point[column]});
  }
  std::ranges::stable_sort(items, {}, [](const KnapsackItem& item) { return (1 - item.value) / item.weight; });
  double total = 0;
  int size = 0;
  while (size < length(items) && total <= capacity) total = add_down(total, items[size++].weight);
  if (total <= capacity || size == 0) return;
  std::ranges::stable_sort(std::span(items).first(size), std::greater(), &KnapsackItem::value);
  for (int k = size - 1; k >= 0 && size > 1; --k) {
    if (add_down(total, -items[k].weight) <= capacity) continue;
    total = add_down(total, -items[k].weight);
    std::swap(items[k], items[--size]);
  }
  std::ranges::stable_sort(std::span(items).first(size), std::greater(), &KnapsackItem::weight);
  std::vector<double> heaviest{items[0].weight};
  for (int k = 1; k < size; ++k) heaviest.push_back(add_up(heaviest.back(), items[k].weight));
  std::vector<Term> terms;
  double limit = size - 1;
  for (int k = 0; k < length(items); ++k) {
    const auto count =
        k < size ? 1.0 : static_cast<double>(std::ranges::upper_bound(heaviest, items[k].weight) - heaviest.begin());
    if (count > 0) terms.push_back({items[k].column, items[k].is_complemented ? -count : count});
    if (items[k].is_complemented) limit -= count;
  }
  cuts.add(std::move(terms), limit);
}

}  // namespace

Separator separate_covers(const Formulation& model) {
  std::vector<SharedRow> knapsacks = model.rows;
  std::erase_if(knapsacks, [](const SharedRow& row) {
    return row->is_small_and_whole() && std::ranges::all_of(row->terms, [](Term t) { return std::abs(t.weight) == 1; });
  });
  if (knapsacks.empty()) return {};
  return [knapsacks = std::move(knapsacks)](Separation& cuts) {
    for (const SharedRow& row : knapsacks) {
      if (row->upper < infinity) separate_cover(*row, 1, row->upper, cuts);
      if (row->lower > -infinity) separate_cover(*row, -1, -row->lower, cuts);
    }
  };
}

}  // namespace copic
