// SVG pictures. Each stays within a few hundred kilobytes, however large the instance.
#pragma once

#include <string>
#include <vector>

#include "io/results/model.hpp"

namespace copic {

using Position = std::array<double, 2>;

inline constexpr const char* first_colour = "#0072b2";
inline constexpr const char* second_colour = "#e69f00";
inline constexpr const char* shared_colour = "#b0268c";

/// Text that cannot be taken for markup.
std::string escaped(std::string_view text);
std::string svg(double width, double height, std::string_view description, const std::string& content);
std::string svg_text(double x, double y, std::string_view text, std::string_view anchor = "start",
                     std::string_view more = "");
std::string legend_entry(std::string_view colour, std::string_view text);

struct EdgeSet {
  std::string name;
  const Member& edges;
};

/// Edges and nodes in one colour. Later layers lie on top.
struct Layer {
  std::string name;  ///< For the legend; empty for none.
  std::string colour;
  double width = 0;  ///< Of its edges, as a multiple of the usual.
  Member edges{};
  Member nodes{};
  bool is_halo = false;  ///< It is translucent, and makes no node matter.
};

/// Told apart with any colour vision.
const char* colour_number(int number);

/// Nodes without a position are given one. In a large network, it zooms to the nodes in `focus`.
std::string layered_picture(const Graph& graph, const Positions& positions, const std::vector<Layer>& layers,
                            std::string_view caption = "", const Member& focus = {});
/// A layer for each set, and one for the edges that sets share.
std::vector<Layer> edge_layers(const std::vector<EdgeSet>& sets);
inline std::string network_picture(const Graph& graph, const Positions& positions, const std::vector<EdgeSet>& sets) {
  return layered_picture(graph, positions, edge_layers(sets));
}

inline constexpr double picture_width = 860;
/// Scales the positions into the picture, and returns its height.
double fit_into_picture(std::vector<Position>& at, double margin);
/// Positions whose distances come close to these.
std::vector<Position> lay_out_distances(const Matrix& distance);

/// What a layout's picture shows besides; either may be empty.
struct LayoutMarks {
  Member moved{};                    ///< Items.
  std::vector<std::string> loads{};  ///< For each place.
};
/// Items in their places, and the heaviest flows between them.
std::string layout_picture(const Assignment& shape, const Matrix& flow, std::vector<Position> at,
                           const std::vector<int>& place_of, const LayoutMarks& marks = {});
/// Each group as a ring of its nodes, with the edges inside it. `totals` has the weight of each.
std::string groups_picture(const Graph& graph, const std::vector<double>& weight, const std::vector<Member>& groups,
                           const std::vector<double>& totals, Sense sense);

struct Bar {
  std::string name;
  double value;
};
/// The longest bars, the longest first.
std::string bar_chart(std::vector<Bar> bars, std::string_view colour, std::string_view caption);

std::vector<Position> lay_out(const Graph& graph, const std::vector<std::optional<Position>>& known);

/// The chosen rows and columns come first, and are framed. The caption says so, unless there is another.
std::string heat_map(const Block& block, std::string_view caption = "");
std::string assignment_picture(const Assignment& shape, const Member& cells, std::string_view colour);
std::string progress_chart(const std::vector<Progress>& history);

/// All the pictures of a solution, as HTML figures.
std::string solution_figures(const Input& input, const Solution& solution);

}  // namespace copic
