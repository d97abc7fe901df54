#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr int most_rings = 60;
constexpr int most_ring_names = 40;
constexpr int most_ring_dots = 200;
constexpr int most_chords = 2500;
constexpr const char* clash_colour = "#d55e00";

/// The rings stand in rows, each in a cell with room for its names.
struct RingGrid {
  RingGrid(int count, int largest)
      : has_names(largest <= most_ring_names),
        columns(std::min(count, !has_names     ? 3
                                : largest > 14 ? 2
                                               : 3)),
        width(picture_width / columns),
        radius(std::min(width / 2 - (has_names ? 88 : 24), std::max(36.0, 7.0 * largest))),
        height(2 * radius + 76) {}

  Position centre(int ring) const {
    const int row = ring / columns;
    return {(ring % columns + 0.5) * width, row * height + radius + 52};
  }

  bool has_names;
  int columns;
  double width;
  double radius;
  double height;
};

std::string ring_marks(const Graph& graph, const Member& group, const RingGrid& grid, Position centre,
                       std::vector<Position>& at) {
  std::string marks;
  for (int k = 0; k < length(group); ++k) {
    // No node is at the top or the bottom, where names would run into their neighbours'.
    const int half = (length(group) + 1) / 2;
    const bool is_right = k < half;
    const double share = is_right ? (k + 0.5) / half : (k - half + 0.5) / (length(group) - half);
    const double down = length(group) > 12 && grid.has_names ? 2 * share - 1 : -std::cos(share * std::numbers::pi);
    const double side = is_right ? 1 : -1;
    const double x = centre[0] + side * grid.radius * std::sqrt(1 - down * down);
    const double y = centre[1] + side * grid.radius * down;
    at[group[k]] = {x, y};
    if (length(group) > most_ring_dots) continue;
    const std::string name = name_at(graph.names, group[k]);
    marks += fmt::format(R"(<circle cx="{:.0f}" cy="{:.0f}" r="{}" fill="#222"><title>{}</title></circle>)", x, y,
                         grid.has_names ? 3.5 : 1.5, escaped(shortened(name, 40)));
    if (grid.has_names)
      marks += svg_text(x + side * 8, y + 4 + 4 * side * down, shortened(name, 14), is_right ? "start" : "end",
                        R"( class="halo")");
  }
  return marks;
}

}  // namespace

std::string groups_picture(const Graph& graph, const std::vector<double>& weight, const std::vector<Member>& groups,
                           const std::vector<double>& totals, Sense sense) {
  if (groups.empty()) return "";
  const int drawn = std::min(length(groups), most_rings);
  const RingGrid grid(drawn, length(std::ranges::max(groups, {}, &Member::size)));
  std::vector<Position> at(graph.nodes);
  std::vector<int> ring_of(graph.nodes, -1);
  std::string rings;
  std::string marks;
  for (int k = 0; k < drawn; ++k) {
    const Position centre = grid.centre(k);
    for (const int v : groups[k]) ring_of[v] = k;
    rings += fmt::format(R"(<circle cx="{:.0f}" cy="{:.0f}" r="{:.0f}" fill="#fdf6e6" stroke="#ccc"/>)", centre[0],
                         centre[1], grid.radius);
    rings += svg_text(centre[0], centre[1] - grid.radius - 22,
                      fmt::format("Group {}: {} nodes, weight {}", k + 1, groups[k].size(), rounded_text(totals[k])),
                      "middle", R"( font-weight="bold")");
    marks += ring_marks(graph, groups[k], grid, centre, at);
  }
  Member inside = indices(length(graph.edges));
  std::erase_if(inside, [&](int e) {
    const auto [u, v] = graph.edges[e];
    return u == v || weight[e] == 0 || ring_of[u] < 0 || ring_of[u] != ring_of[v];
  });
  std::ranges::stable_sort(inside, std::greater(), [&](int e) { return std::abs(weight[e]); });
  const int all = length(inside);
  inside.resize(std::min(all, most_chords));
  for (const int e : inside) {
    const auto [u, v] = graph.edges[e];
    const bool is_wanted = (weight[e] > 0) == (sense == Sense::maximize);
    rings += fmt::format(R"(<path d="M{:.0f} {:.0f}L{:.0f} {:.0f}" stroke="{}" stroke-width="{:.1f}" opacity=".6"/>)",
                         at[u][0], at[u][1], at[v][0], at[v][1], is_wanted ? first_colour : clash_colour,
                         (grid.has_names ? 1 : 0.2) * (0.6 + 2.4 * std::abs(weight[e] / weight[inside[0]])));
  }
  const int rows = (drawn + grid.columns - 1) / grid.columns;
  return fmt::format(
      "<figure>{}<figcaption>{}{}Edges between groups are not drawn.{}{}</figcaption></figure>\n",
      svg(picture_width, rows * grid.height, "The groups", rings + marks),
      legend_entry(first_colour, "weights for the grouping"), legend_entry(clash_colour, "weights against it"),
      all > most_chords ? fmt::format(" Of those inside, these are the {} heaviest.", most_chords) : "",
      drawn < length(groups) ? fmt::format(" {} more groups are listed below.", length(groups) - drawn) : "");
}

}  // namespace copic
