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

/// One or two sets of edges on a graph. Nodes without a position are given one.
std::string network_picture(const Graph& graph, const std::vector<std::optional<Position>>& positions,
                            const std::vector<EdgeSet>& sets);
std::vector<Position> lay_out(const Graph& graph, const std::vector<std::optional<Position>>& known);

/// The chosen rows and columns come first, and are framed.
std::string heat_map(const Block& block);
std::string assignment_picture(const Assignment& shape, const Member& cells, std::string_view colour);
std::string progress_chart(const std::vector<Progress>& history);

/// All the pictures of a solution, as HTML figures.
std::string solution_figures(const Input& input, const Solution& solution);

}  // namespace copic
