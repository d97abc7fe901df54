// The rows 0 ≤ x_ij + x_jk − x_ik ≤ 1, for all triples of some items, spell out an ordering. Whatever the variables are
// called, and whichever of its two items each puts first, such a pair of rows forbids two opposite values of three
// variables. The variables are then the edges of a complete graph, and the triples its triangles. The graph is rebuilt
// from one edge, and every triple is checked against it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/item_pairs.hpp"
#include "core/products.hpp"
#include "presolve/complements.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {
namespace {

/// Three elements, ascending, that may take neither these values nor their opposites. The first value is 0.
struct Triple {
  std::array<int, 3> elements;
  std::array<bool, 3> values;

  auto operator<=>(const Triple&) const = default;  // NOLINT(modernize-use-nullptr)
  bool has(int e) const { return std::ranges::find(elements, e) != elements.end(); }
  bool value_of(int e) const { return values[std::ranges::find(elements, e) - elements.begin()]; }
  int third(int e, int f) const { return elements[0] ^ elements[1] ^ elements[2] ^ e ^ f; }
  /// The two beside e.
  std::pair<int, int> others(int e) const {
    const int f = elements[elements[0] == e ? 1 : 0];
    return {f, third(e, f)};
  }
};

/// A row that forbids one of a triple's two sets of values, and nothing else.
struct HalfTriple {
  Triple triple;
  bool is_opposite;
  int constraint;
  auto operator<=>(const HalfTriple&) const = default;  // NOLINT(modernize-use-nullptr)
};

std::vector<HalfTriple> half_triples(const Instance& instance, int side) {
  std::vector<HalfTriple> halves;
  for (const Row& row : instance.rows()) {
    const std::vector<Term>& terms = row.terms[side];
    if (terms.size() != 3 || !row.is_only_on(side)) continue;
    HalfTriple half{{}, terms[0].weight > 0, row.constraint};
    double highest = 0;
    bool are_units = true;
    for (int k = 0; k < 3; ++k) {
      half.triple.elements[k] = terms[k].element;
      half.triple.values[k] = (terms[k].weight > 0) != half.is_opposite;
      highest += std::max(terms[k].weight, 0.0);
      are_units = are_units && std::abs(terms[k].weight) == std::abs(terms[0].weight);
    }
    // Weights such as 1/3 are not scaled to 1, and leave their limit some room.
    const double unit = std::abs(terms[0].weight);
    if (are_units && row.allowed >= highest - unit && row.limit < highest - unit / 2) halves.push_back(half);
  }
  std::sort(halves.begin(), halves.end());
  return halves;
}

/// The two items of each element, the one that it puts first in front.
class ItemFinder {
 public:
  explicit ItemFinder(int size) : arcs_(size, {-1, -1}) {}

  /// The number of items, if the triples, which are different and linked, are all those of an ordering; or 0.
  int rebuild(std::span<const Triple> triples, int elements) {
    const std::int64_t items = std::llround((1 + std::sqrt(1 + 8.0 * elements)) / 2);
    if (items * (items - 1) / 2 != elements || elements * (items - 2) != 3 * std::ssize(triples)) return 0;
    // The first triple is on the items 0, 1 and 2. Of the pairs {0, k} and {1, k}, the first shares a triple with {0,
    // 2}.
    const auto [base, beside, across] = triples[0].elements;
    std::vector<int> near{beside};
    for (const Triple& triple : triples.subspan(1)) {
      if (triple.has(beside)) near.insert(near.end(), triple.elements.begin(), triple.elements.end());
    }
    std::ranges::sort(near);
    arcs_[base] = {0, 1};
    int count = 2;
    for (const Triple& triple : triples) {
      if (!triple.has(base)) continue;
      auto [with_0, with_1] = triple.others(base);
      if (!std::ranges::binary_search(near, with_0)) std::swap(with_0, with_1);
      close_cycle(triple, base, with_0, {count, 0});
      close_cycle(triple, base, with_1, {1, count++});
    }
    for (const Triple& triple : triples) {
      const auto unknown = std::ranges::find_if(triple.elements, [&](int e) { return arcs_[e].from < 0; });
      if (unknown == triple.elements.end()) continue;
      const auto [e, f] = triple.others(*unknown);
      const Edge first = arcs_[e];
      const Edge second = along(triple, e, f);
      if (first.from < 0 || second.from < 0) continue;
      if (first.to == second.from) close_cycle(triple, e, *unknown, {second.to, first.from});
      if (second.to == first.from) close_cycle(triple, e, *unknown, {first.to, second.from});
    }
    return count == items && is_complete(triples, count) ? count : 0;
  }
  Edge arc(int element) const { return arcs_[element]; }

 private:
  static Edge turned_if(bool turns, Edge arc) { return turns ? Edge{arc.to, arc.from} : arc; }
  /// What f says in the forbidden values in which e is chosen.
  Edge along(const Triple& triple, int e, int f) const {
    return turned_if(triple.value_of(e) != triple.value_of(f), arcs_[f]);
  }
  void close_cycle(const Triple& triple, int e, int f, Edge said) {
    arcs_[f] = turned_if(triple.value_of(e) != triple.value_of(f), said);
  }
  /// If each triple is a cycle, and no two elements are the same pair, then by their numbers all cycles are there.
  bool is_complete(std::span<const Triple> triples, int items) const {
    std::vector<int> element_of(items * (items - 1) / 2, -1);
    return std::ranges::all_of(triples, [&](const Triple& triple) {
      for (const int e : triple.elements) {
        if (arcs_[e].from < 0 || arcs_[e].from == arcs_[e].to) return false;
        const int before = std::exchange(element_of[ItemPairs(items).element(arcs_[e].from, arcs_[e].to)], e);
        if (before >= 0 && before != e) return false;
      }
      const auto [e, f, g] = triple.elements;
      const Edge a = arcs_[e];
      Edge b = along(triple, e, f);
      Edge c = along(triple, e, g);
      if (a.to != b.from) std::swap(b, c);
      return a.to == b.from && b.to == c.from && c.to == a.from;
    });
  }

  std::vector<Edge> arcs_;
};

/// Those with both halves, each once.
std::vector<Triple> whole_triples(std::span<const HalfTriple> halves) {
  std::vector<Triple> triples;
  for (std::size_t k = 1; k < halves.size(); ++k) {
    if (halves[k].triple == halves[k - 1].triple && halves[k].is_opposite != halves[k - 1].is_opposite)
      triples.push_back(halves[k].triple);
  }
  return triples;
}

/// Numbers the items so that few elements need complementing: none, if they all agree with one order.
void place_pairs(const ItemFinder& finder, Elements elements, int items, int first,
                 std::vector<Renumbering::Place>& places, std::vector<char>& complements) {
  std::vector<int> earlier(items);
  for (const int e : elements) ++earlier[finder.arc(e).to];
  std::vector<int> order = indices(items);
  std::ranges::stable_sort(order, {}, [&](int item) { return earlier[item]; });
  std::vector<int> number(items);
  for (int k = 0; k < items; ++k) number[order[k]] = k;
  for (const int e : elements) {
    const auto [from, to] = finder.arc(e);
    places[e].element = first + ItemPairs(items).element(number[from], number[to]);
    complements[e] = number[from] > number[to] ? 1 : 0;
  }
}

/// Leaves the plan as it is, unless orderings hold at least half of the side. `taken` counts each constraint's rows.
bool find_on_side(const Instance& instance, int side, Renumbering& plan, std::vector<char>& complements,
                  std::vector<int>& taken) {
  const std::vector<HalfTriple> halves = half_triples(instance, side);
  const std::vector<Triple> triples = whole_triples(halves);
  if (triples.empty()) return false;
  std::vector<Renumbering::Place> places = plan.places[side];
  const int size = length(places);
  DisjointSets linked(size);
  for (const Triple& triple : triples) {
    for (const int e : triple.elements) linked.join(e, triple.elements[0]);
  }
  const std::vector<int> label = linked.labels();
  std::vector<Member> elements(size);
  std::vector<std::vector<Triple>> own(size);
  for (int e = 0; e < size; ++e) elements[label[e]].push_back(e);
  for (const Triple& triple : triples) own[label[triple.elements[0]]].push_back(triple);

  ItemFinder finder(size);
  std::vector<Family> parts;
  std::vector<char> flipped(size);
  std::vector<char> is_ordering(size);
  int next = 0;
  for (int part = 0; part < size; ++part) {
    const int items = own[part].empty() ? 0 : finder.rebuild(own[part], length(elements[part]));
    if (items == 0) continue;
    place_pairs(finder, elements[part], items, next, places, flipped);
    next += length(elements[part]);
    parts.emplace_back(Ordering{items});
    is_ordering[part] = 1;
  }
  if (2 * next < size) return false;
  parts.emplace_back(Free{size - next});
  for (int e = 0; e < size; ++e) {
    if (!is_ordering[label[e]]) places[e].element = next++;
  }
  for (const HalfTriple& half : halves) {
    if (is_ordering[label[half.triple.elements[0]]] && std::binary_search(triples.begin(), triples.end(), half.triple))
      ++taken[half.constraint];
  }
  plan.sides[side].family = product_of(std::move(parts));
  plan.places[side] = std::move(places);
  complements = std::move(flipped);
  return true;
}

}  // namespace

std::optional<Rewrite> find_orderings(const Problem& problem, const Instance& instance) {
  if (instance.rows().empty()) return std::nullopt;
  Renumbering plan = Renumbering::identity(problem);
  Complements complements;
  std::vector<int> taken(problem.constraints.size());
  bool has_found = false;
  for (int side = 0; side < length(plan.sides); ++side) {
    if ((side == 0 ? instance.x() : instance.y()).is_free())
      has_found = find_on_side(instance, side, plan, complements[side], taken) || has_found;
  }
  if (!has_found) return std::nullopt;
  for (const Row& row : instance.rows()) --taken[row.constraint];
  for (const int surplus : taken) plan.absorbed.push_back(surplus == 0 ? 1 : 0);
  std::vector<int> items;
  for (const Side& side : plan.sides) {
    for (const PlainPart& part : plain_parts(side.family)) {
      if (const auto* ordering = std::get_if<Ordering>(part.family)) items.push_back(ordering->items);
    }
  }
  auto rewrite = renumber_with(complements, problem, instance, std::move(plan));
  if (rewrite)
    rewrite->found =
        fmt::format("{} of {} items", items.size() == 1 ? "an ordering" : "orderings", fmt::join(items, " and "));
  return rewrite;
}

}  // namespace copic
