// A tied side whose products only join one half of its parts to the other is two sides. A free element is a part of its
// own, and rows keep their elements together where they can. A product of like parts is a plain family.
#include "core/products.hpp"
#include "core/repeated_coupling.hpp"
#include "presolve/renumbering.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {
namespace {

constexpr std::int64_t most_coloured_entries = 20'000'000;

/// The side of each element, if the groups can be dealt out so that each product joins the two sides.
std::optional<std::vector<int>> deal_out(DisjointSets groups, int size, std::span<const Entry> products) {
  // Item 2v stands for "v is in x", and 2v + 1 for "v is in y".
  DisjointSets together(2 * size);
  for (const Entry& entry : products) {
    const int u = groups.find(entry.row);
    const int v = groups.find(entry.column);
    together.join(2 * u, 2 * v + 1);
    together.join(2 * u + 1, 2 * v);
    if (together.together(2 * u, 2 * u + 1)) return std::nullopt;
  }
  std::vector<int> holds(2 * size);
  std::vector<int> side(size);
  for (int e = 0; e < size; ++e) {
    const int group = groups.find(e);
    side[e] = holds[together.find(2 * group + 1)];
    holds[together.find(2 * group + side[e])] = 1;
  }
  return side;
}

std::optional<std::vector<int>> find_sides(const Instance& instance, const std::vector<PlainPart>& parts) {
  // Three parts that are all joined to each other are no two halves.
  const auto* repeated = dynamic_cast<const RepeatedCoupling*>(&instance.q());
  if (repeated && repeated->parts() > 2) return std::nullopt;
  Meter unlimited;
  auto products = instance.q().entries(most_coloured_entries, unlimited);
  if (products) std::erase_if(*products, [](const Entry& entry) { return entry.row == entry.column; });
  if (!products || products->empty()) return std::nullopt;
  const int size = instance.x().size();
  DisjointSets choices(size);
  for (const PlainPart& part : parts) {
    for (int e = 1; e < part.size && !std::holds_alternative<Free>(*part.family); ++e)
      choices.join(part.first, part.first + e);
  }
  const std::vector<CountRow> counted = count_rows(instance, 0);
  for (const CountRow& count : counted) {
    for (const int e : count.elements) choices.join(e, count.upper == 1 && count.is_exact() ? count.elements[0] : e);
  }
  DisjointSets counts = choices;
  for (const CountRow& count : counted) {
    for (const int e : count.elements) counts.join(e, count.elements[0]);
  }
  DisjointSets rows = counts;
  for (const Row& row : instance.rows()) {
    for (const Term& term : row.terms[0]) rows.join(term.element, row.terms[0][0].element);
  }
  for (const DisjointSets* groups : {&rows, &counts, &choices}) {
    if (auto sides = deal_out(*groups, size, *products)) return sides;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Rewrite> untie_sides(const Problem& problem, const Instance& instance) {
  const std::vector<PlainPart> parts = plain_parts(problem.x.family);
  if (parts.size() == 1 && !std::holds_alternative<Free>(*parts[0].family)) return std::nullopt;
  const auto side_of = find_sides(instance, parts);
  if (!side_of) return std::nullopt;
  Renumbering plan{{}, {{}}};
  std::array<std::vector<Family>, 2> families;
  std::array<int, 2> sizes{};
  for (const PlainPart& part : parts) {
    const std::array before = sizes;
    for (int e = part.first; e < part.first + part.size; ++e)
      plan.places[0].push_back({(*side_of)[e], sizes[(*side_of)[e]]++});
    if (std::holds_alternative<Free>(*part.family)) {
      for (const int side : {0, 1}) families[side].emplace_back(Free{sizes[side] - before[side]});
    } else {
      families[sizes[1] > before[1] ? 1 : 0].push_back(*part.family);
    }
  }
  for (auto& side : families) plan.sides.push_back({product_of(std::move(side))});
  return renumber(problem, instance, std::move(plan));
}

std::optional<Rewrite> merge_parts(const Problem& problem, const Instance& instance) {
  const auto is_product = [](const Side& side) { return std::holds_alternative<Product>(side.family); };
  if (!is_product(problem.x) && !(problem.y && is_product(*problem.y))) return std::nullopt;
  Renumbering plan = Renumbering::identity(problem);
  bool merged = false;
  for (Side& side : plan.sides) {
    if (!is_product(side)) continue;
    std::vector<Family> parts;
    for (const PlainPart& part : plain_parts(side.family)) parts.push_back(*part.family);
    side.family = product_of(std::move(parts));
    merged = merged || !is_product(side);
  }
  return merged ? renumber(problem, instance, std::move(plan)) : std::nullopt;
}

}  // namespace copic
