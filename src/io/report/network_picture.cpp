#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr double picture_width = 860;

/// Scales the positions into the picture, and returns its height.
double fit(std::vector<Position>& at) {
  constexpr double margin = 60;
  Position low{infinity, infinity};
  Position high{-infinity, -infinity};
  for (const Position& p : at) {
    for (const int axis : {0, 1}) low[axis] = std::min(low[axis], p[axis]), high[axis] = std::max(high[axis], p[axis]);
  }
  const double scale =
      std::min((picture_width - 2 * margin) / (high[0] - low[0] + 1e-100), 520 / (high[1] - low[1] + 1e-100));
  for (Position& p : at)
    p = {picture_width / 2 + scale * (p[0] - (low[0] + high[0]) / 2), margin / 2 + scale * (high[1] - p[1])};
  return scale * (high[1] - low[1]) + margin;
}

/// Ends snap to a grid that grows coarser until few enough segments are distinct.
std::string edge_path(const Graph& graph, const std::vector<Position>& at, const Member& edges, std::string_view colour,
                      double width) {
  constexpr std::size_t most_segments = 5000;
  std::set<std::array<int, 4>> segments;
  for (int cell = 1; cell == 1 || segments.size() > most_segments; cell *= 2) {
    segments.clear();
    const auto snap = [&](double value) { return cell * static_cast<int>(std::lround(value / cell)); };
    for (std::size_t k = 0; k < edges.size() && segments.size() <= most_segments; ++k) {
      const auto [a, b] = std::minmax(at[graph.edges[edges[k]].from], at[graph.edges[edges[k]].to]);
      segments.insert({snap(a[0]), snap(a[1]), snap(b[0]), snap(b[1])});
    }
  }
  std::string path;
  for (const auto [x, y, u, v] : segments) path += fmt::format("M{} {}l{} {}", x, y, u - x, v - y);
  return fmt::format(R"(<path d="{}" stroke="{}" stroke-width="{}" stroke-linecap="round" fill="none"/>)", path, colour,
                     width);
}

/// Dots and names, for the nodes that matter most first, leaving out names that would overlap.
std::string node_marks(const Graph& graph, const std::vector<Position>& at, const std::vector<int>& degree) {
  const auto touched = std::count_if(degree.begin(), degree.end(), [](int d) { return d > 0; });
  const auto importance = [&](int v) { return degree[v] == 0 ? 0 : degree[v] % 2 == 1 ? 2 : 1; };
  std::vector<int> order = indices(graph.nodes);
  std::erase_if(order,
                [&](int v) { return graph.nodes > 150 && (degree[v] == 0 || (touched > 150 && importance(v) < 2)); });
  if (order.size() > 150) return "";
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return importance(a) > importance(b); });
  std::string dots;
  std::string names;
  std::vector<std::array<double, 3>> taken;
  for (const int v : order) {
    const double x = at[v][0];
    const double y = at[v][1];
    const std::string name = graph.names.empty() ? std::to_string(v) : shortened(graph.names[v], 24);
    dots += fmt::format(R"(<circle cx="{:.0f}" cy="{:.0f}" r="{}" fill="{}"><title>{}</title></circle>)", x, y,
                        degree[v] > 0 ? 3.5 : 2.5, degree[v] > 0 ? "#222" : "#999", escaped(name));
    const double half = 3.3 * length(name) + 2;
    const auto overlaps = [&](const auto& box) {
      return std::abs(box[0] - x) < box[2] + half && std::abs(box[1] - y) < 13;
    };
    if (std::any_of(taken.begin(), taken.end(), overlaps)) continue;
    taken.push_back({x, y, half});
    names += svg_text(x, y - 8, name, "middle", degree[v] > 0 ? R"( class="halo")" : R"( class="halo faint")");
  }
  return dots + names;
}

}  // namespace

std::string network_picture(const Graph& graph, const std::vector<std::optional<Position>>& positions,
                            const std::vector<EdgeSet>& sets) {
  if (graph.nodes == 0) return "";
  std::vector<Position> at = lay_out(graph, positions);
  const double height = fit(at);
  std::vector<int> uses(graph.edges.size());
  std::vector<int> degree(graph.nodes);
  for (int s = 0; s < length(sets); ++s) {
    std::vector<int> own(graph.nodes);
    for (const int e : sets[s].edges) uses[e] += 1 << s, ++own[graph.edges[e].from], ++own[graph.edges[e].to];
    for (int v = 0; v < graph.nodes; ++v) degree[v] = degree[v] % 2 == 1 || own[v] == 0 ? degree[v] : own[v];
  }
  std::array<Member, 4> groups;
  for (int e = 0; e < length(uses); ++e) groups[uses[e]].push_back(e);
  const std::array colours{"#d0d0d0", first_colour, second_colour, shared_colour};
  const double thickness = graph.edges.size() - groups[0].size() > 600 ? 1 : 3.5;
  std::string content;
  std::string legend;
  for (int g = 0; g < 4; ++g) {
    if (groups[g].empty()) continue;
    content += edge_path(graph, at, groups[g], colours[g], g == 0 ? 1 : thickness * (g == 3 ? 1.5 : 1));
    if (g > 0) legend += legend_entry(colours[g], g == 3 ? "shared" : sets[g - 1].name);
  }
  return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n",
                     svg(picture_width, height, "The solution on the network", content + node_marks(graph, at, degree)),
                     legend);
}

}  // namespace copic
