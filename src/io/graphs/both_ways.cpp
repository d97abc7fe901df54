#include "io/graphs/both_ways.hpp"

#include <fmt/format.h>

#include <array>
#include <map>
#include <set>
#include <tuple>

#include "io/text/readings.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr double twin_bits = 7;  // For each pair, if all links come in pairs with equal numbers.
constexpr int fewest_telling_pairs = 4;

struct Twins {
  std::vector<char> is_second;  // Of a pair with equal numbers.
  int equal = 0;
  int unequal = 0;
  int links = 0;  // Without loops.
  int first_unequal = -1;
};

Twins find_twins(const models::Links& links) {
  const auto& edges = links.graph.edges;
  using Numbers = std::pair<std::vector<double>, std::set<std::string>>;
  const auto numbers = [&](int e) {
    const auto at = [e](const std::vector<double>& values) { return values.empty() ? 0 : values[e]; };
    Numbers result{{at(links.weight), at(links.weight2), at(links.share_cost)}, {}};
    for (const auto& cap : links.caps) result.first.push_back(cap.use[e]);
    if (!links.risks.empty()) result.second.insert(links.risks[e].begin(), links.risks[e].end());
    return result;
  };
  std::vector<std::pair<std::int64_t, int>> order;
  for (int e = 0; e < length(edges); ++e) {
    const auto [low, high] = std::minmax(edges[e].from, edges[e].to);
    if (low != high) order.emplace_back(std::int64_t{low} << 32 | high, e);
  }
  std::sort(order.begin(), order.end());
  Twins twins{.is_second = std::vector<char>(edges.size()), .links = length(order)};
  for (auto first = order.begin(), last = first; first != order.end(); first = last) {
    last = std::find_if(first, order.end(), [&](const auto& other) { return other.first != first->first; });
    if (last - first == 1) continue;
    // By direction, then by numbers: the links still without a twin.
    std::array<std::multimap<Numbers, int>, 2> alone;
    for (const auto& entry : std::span(first, last)) {
      const int e = entry.second;
      const int way = edges[e].from < edges[e].to ? 0 : 1;
      if (const auto twin = alone[1 - way].find(numbers(e)); twin != alone[1 - way].end()) {
        alone[1 - way].erase(twin), twins.is_second[e] = 1, ++twins.equal;
      } else {
        alone[way].emplace(numbers(e), e);
      }
    }
    const int unequal = std::min(length(alone[0]), length(alone[1]));
    if (unequal > 0 && twins.unequal == 0) twins.first_unequal = alone[0].begin()->second;
    twins.unequal += unequal;
  }
  return twins;
}

template <class T>
void drop_marked(std::vector<T>& values, const std::vector<char>& marked) {
  std::size_t kept = 0;
  for (std::size_t e = 0; e < values.size(); ++e) {
    if (!marked[e]) values[kept++] = values[e];
  }
  values.resize(kept);
}

void drop_links(models::Links& links, const std::vector<char>& marked) {
  drop_marked(links.graph.edges, marked);
  for (auto* values : {&links.weight, &links.weight2, &links.share_cost}) drop_marked(*values, marked);
  for (auto& cap : links.caps) drop_marked(cap.use, marked);
  drop_marked(links.risks, marked);
}

}  // namespace

void merge_twins(const Source& source, models::Links& links, bool is_arc_list, bool could_be_directed,
                 std::optional<bool> merge) {
  if (merge == false) return;
  const Twins twins = find_twins(links);
  const int pairs = twins.equal + twins.unequal;
  if (merge && twins.unequal > 0) {
    const auto [from, to] = links.graph.edges[twins.first_unequal];
    source.fail(fmt::format("--merge: the link between {} and {} has other numbers in each direction",
                            in_quotes(links.graph.names[from]), in_quotes(links.graph.names[to])));
  }
  if (!merge) {
    const Reading parallel{"two parallel links", "--no-merge", usual_bits};
    Reading one{"one link", "--merge"};
    const std::string count = fmt::format("{} of the {} links have such a twin", 2 * pairs, twins.links);
    if (twins.unequal > 0)
      one = {"two arcs of a directed graph", could_be_directed ? "--directed" : "equal numbers to both"};
    if (twins.unequal == 0 && could_be_directed && 2 * pairs < twins.links)
      one = {"one link, or two arcs of a directed graph", "--merge, --directed"};
    // In a small multigraph, a few parallel links point opposite ways by chance.
    const bool is_chance = twins.equal < 2 && pairs < fewest_telling_pairs && 2 * pairs < twins.links - 1;
    if (2 * twins.equal == twins.links) {
      one.support(twins.equal * twin_bits + (is_arc_list ? 1 : 0), "every link has such a twin, with the same numbers");
    } else if (is_arc_list && 4 * pairs >= twins.links && pairs > 1 && !is_chance) {
      one.support(usual_bits, count);
    }
    if (!prefers_other(source, {}, "a link that is listed in both directions", parallel, one)) return;
  }
  drop_links(links, twins.is_second);
}

void merge_repeats(const Source& source, models::Links& links, bool has_direction, std::optional<bool> merge) {
  if (merge == false) return;
  std::vector<std::tuple<int, int, double, int>> order;
  for (int e = 0; e < length(links.graph.edges); ++e) {
    auto [from, to] = links.graph.edges[e];
    if (!has_direction && from > to) std::swap(from, to);
    if (from != to) order.emplace_back(from, to, links.weight.empty() ? 1 : links.weight[e], e);
  }
  std::sort(order.begin(), order.end());
  std::vector<char> is_repeat(links.graph.edges.size());
  for (std::size_t k = 1; k < order.size(); ++k) {
    const auto [from, to, weight, e] = order[k];
    if (order[k - 1] != std::tuple(from, to, weight, std::get<3>(order[k - 1]))) continue;
    if (!merge) {
      throw Doubt(source, {},
                  fmt::format("the link between {} and {} is listed twice, which could be one link or two parallel "
                              "ones; give --merge or --no-merge",
                              in_quotes(links.graph.names[from]), in_quotes(links.graph.names[to])));
    }
    is_repeat[e] = 1;
  }
  drop_links(links, is_repeat);
}

}  // namespace copic
