#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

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

std::string dot_path(const std::vector<Position>& at, const Member& nodes, std::string_view colour, double size) {
  const int cell = nodes.size() > 5000 ? 8 : 1;
  std::set<std::array<long, 2>> dots;
  for (const int v : nodes) dots.insert({cell * std::lround(at[v][0] / cell), cell * std::lround(at[v][1] / cell)});
  std::string path;
  for (const auto [x, y] : dots) path += fmt::format("M{} {}h0", x, y);
  return fmt::format(R"(<path d="{}" stroke="{}" stroke-width="{}" stroke-linecap="round"/>)", path, colour, size);
}

/// Dots and names, for the nodes that matter most first, leaving out names that would overlap.
std::string node_marks(const Graph& graph, const std::vector<Position>& at, const std::vector<int>& degree,
                       Member order) {
  const auto touched = std::count_if(degree.begin(), degree.end(), [](int d) { return d > 0; });
  const auto importance = [&](int v) { return degree[v] == 0 ? 0 : degree[v] % 2 == 1 ? 2 : 1; };
  const int shown = length(order);
  std::erase_if(order, [&](int v) { return shown > 150 && (degree[v] == 0 || (touched > 150 && importance(v) < 2)); });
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

/// Enlarges the part of the picture around these nodes, if that gains much. Returns the nodes that are left in it.
Member zoom_to(const Member& focus, std::vector<Position>& at, double& height, double margin) {
  constexpr int fewest_to_zoom = 40;
  constexpr double least_gain = 1.3;
  constexpr double most_height = 520;
  Member shown = indices(length(at));
  if (focus.empty() || length(at) < fewest_to_zoom) return shown;
  Position low{infinity, infinity};
  Position high{-infinity, -infinity};
  for (const int v : focus) {
    for (const int axis : {0, 1}) {
      low[axis] = std::min(low[axis], at[v][axis]);
      high[axis] = std::max(high[axis], at[v][axis]);
    }
  }
  const double gain =
      std::min((picture_width - 3 * margin) / (high[0] - low[0]), (most_height - margin) / (high[1] - low[1]));
  if (!(gain > least_gain && gain < 1e4)) return shown;
  height = std::max(most_height / 2, gain * (high[1] - low[1]) + 2 * margin);
  for (Position& p : at)
    p = {picture_width / 2 + gain * (p[0] - (low[0] + high[0]) / 2),
         height / 2 + gain * (p[1] - (low[1] + high[1]) / 2)};
  std::erase_if(shown,
                [&](int v) { return at[v][0] < 0 || at[v][0] > picture_width || at[v][1] < 0 || at[v][1] > height; });
  return shown;
}

}  // namespace

double fit_into_picture(std::vector<Position>& at, double margin) {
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

const char* colour_number(int number) {
  static constexpr std::array colours{first_colour, second_colour, "#009e73", "#56b4e9", "#d55e00", "#666", "#c9b800"};
  return colours[number % colours.size()];
}

std::vector<Layer> edge_layers(const std::vector<EdgeSet>& sets) {
  std::vector<Layer> layers;
  Member all;
  for (const EdgeSet& set : sets) {
    layers.push_back({set.name, colour_number(length(layers)), 1, set.edges});
    all.insert(all.end(), set.edges.begin(), set.edges.end());
  }
  Layer shared{"shared", shared_colour, 1.5};
  all = sorted(std::move(all));
  for (std::size_t k = 1; k < all.size(); ++k) {
    if (all[k] == all[k - 1]) shared.edges.push_back(all[k]);
  }
  layers.push_back(std::move(shared));
  return layers;
}

std::string layered_picture(const Graph& graph, const Positions& positions, const std::vector<Layer>& layers,
                            std::string_view caption, const Member& focus) {
  constexpr double margin = 60;
  if (graph.nodes == 0) return "";
  std::vector<Position> at = lay_out(graph, positions);
  double height = fit_into_picture(at, margin);
  const Member shown = zoom_to(focus, at, height, margin);
  const std::vector<char> is_shown = indicator(graph.nodes, shown);
  const auto in_view = [&](Member edges) {
    std::erase_if(edges, [&](int e) { return !is_shown[graph.edges[e].from] && !is_shown[graph.edges[e].to]; });
    return edges;
  };
  std::vector<int> degree(graph.nodes);
  std::size_t drawn = 0;
  for (const Layer& layer : layers) {
    if (layer.is_halo) continue;
    std::vector<int> own(graph.nodes);
    for (const int e : layer.edges) ++own[graph.edges[e].from], ++own[graph.edges[e].to];
    for (const int v : layer.nodes) own[v] = 2;
    for (int v = 0; v < graph.nodes; ++v) degree[v] = degree[v] % 2 == 1 || own[v] == 0 ? degree[v] : own[v];
    drawn += layer.edges.size();
  }
  const double thickness = drawn > 3000 ? 0.4 : drawn > 400 ? 1 : drawn > 150 ? 2 : 3.5;
  const double dot = !focus.empty() ? 15 : graph.nodes > 3000 ? 3 : graph.nodes > 150 ? 7 : 15;
  std::string content =
      edge_path(graph, at, in_view(indices(length(graph.edges))), "#d0d0d0", std::min(1.0, thickness));
  std::string dots;
  std::string legend;
  for (const Layer& layer : layers) {
    if (layer.edges.empty() && layer.nodes.empty()) continue;
    const std::string path =
        layer.edges.empty() ? "" : edge_path(graph, at, in_view(layer.edges), layer.colour, thickness * layer.width);
    content += layer.is_halo ? "<g opacity=\".3\">" + path + "</g>" : path;
    if (!layer.nodes.empty()) dots += dot_path(at, layer.nodes, layer.colour, dot);
    if (!layer.name.empty())
      legend += legend_entry(layer.is_halo ? layer.colour + ";opacity:.3;height:12px" : layer.colour,
                             shortened(layer.name, 40));
  }
  return fmt::format(
      "<figure>{}<figcaption>{}{}{}</figcaption></figure>\n",
      svg(picture_width, height, "The solution on the network", content + dots + node_marks(graph, at, degree, shown)),
      legend,
      length(shown) < graph.nodes ? fmt::format("The map shows {} of the {} nodes. ", shown.size(), graph.nodes) : "",
      escaped(caption));
}

}  // namespace copic
