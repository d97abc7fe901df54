#include <fmt/format.h>

#include <cmath>

#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr int most_boxed = 64;
constexpr int most_labelled = 300;
constexpr int most_flows = 400;
constexpr int most_stacked = 8;
constexpr const char* moved_colour = "#f5b84a";

/// The heaviest pairs, the lightest of them first.
std::vector<Entry> heaviest_flows(const Matrix& flow, int count) {
  std::vector<Entry> flows;
  const auto heavier = [](const Entry& a, const Entry& b) { return a.value > b.value; };
  for (int i = 0; i < flow.rows(); ++i) {
    for (int j = 0; j < i; ++j) {
      if (const double both = std::abs(flow(i, j) + flow(j, i)); both > 0) flows.push_back({j, i, both});
    }
    if (length(flows) <= 4 * count && i + 1 < flow.rows()) continue;
    std::stable_sort(flows.begin(), flows.end(), heavier);
    flows.resize(std::min(length(flows), count));
  }
  std::reverse(flows.begin(), flows.end());
  return flows;
}

/// A box with a line for each of a place's items, and its name below.
std::string place_box(const Assignment& shape, int place, Position at, const Member& items, const LayoutMarks& marks) {
  constexpr double line = 15;
  const auto has_moved = [&](int item) { return std::ranges::binary_search(marks.moved, item); };
  std::vector<std::string> names;
  double half = 14;
  for (const int item : items)
    names.push_back(shortened(name_at(shape.row_names, item), shape.columns <= most_boxed / 2 ? 16 : 8));
  if (length(names) > most_stacked) {
    names.resize(most_stacked);
    names.back() = fmt::format("and {} more", length(items) - most_stacked + 1);
  }
  for (const std::string& name : names) half = std::max(half, 3.5 * length(name) + 7);
  const double height = 7 + line * std::max(1, length(names));
  const double top = at[1] - height / 2;
  const bool is_moved = std::ranges::any_of(items, has_moved);
  std::string box =
      fmt::format(R"(<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{:.0f}" rx="5" fill="{}" stroke="#555"{}/>)",
                  at[0] - half, top, 2 * half, height,
                  items.empty() ? "#fff"
                  : is_moved    ? moved_colour
                                : "#fdf1d6",
                  items.empty() ? R"( stroke-dasharray="3")" : "");
  for (int k = 0; k < length(names); ++k) box += svg_text(at[0], top + line * (k + 1), names[k], "middle");
  const std::string name =
      shape.column_names.empty() ? fmt::format("at {}", place) : shortened(shape.column_names[place], 14);
  return box + svg_text(at[0], top + height + 13, marks.loads.empty() ? name : name + ": " + marks.loads[place],
                        "middle", R"( class="halo faint")");
}

}  // namespace

std::string layout_picture(const Assignment& shape, const Matrix& flow, std::vector<Position> at,
                           const std::vector<int>& place_of, const LayoutMarks& marks) {
  const int n = shape.columns;
  std::vector<Member> items_at(n);
  for (int i = 0; i < shape.rows; ++i) items_at[place_of[i]].push_back(i);
  const int stacked = std::clamp(length(std::ranges::max(items_at, {}, &Member::size)), 1, most_stacked);
  const double height = fit_into_picture(at, n <= most_boxed ? 95 + 15 * stacked : 40);
  // Where items share places, the flows between the places are drawn.
  const bool are_shared = stacked > 1;
  Matrix between = Matrix::zeros(are_shared ? n : 0, are_shared ? n : 0);
  for (int i = 0; i < shape.rows && are_shared; ++i) {
    for (int j = 0; j < shape.rows; ++j) between(place_of[i], place_of[j]) += flow(i, j);
  }
  const std::vector<Entry> flows =
      heaviest_flows(are_shared ? between : flow, std::min(most_flows, std::max(8, 3 * std::min(n, shape.rows) / 2)));
  const std::vector<std::string>& names = are_shared ? shape.column_names : shape.row_names;
  std::string content;
  for (const auto [i, j, value] : flows) {
    const auto [x, y] = at[are_shared ? i : place_of[i]];
    const auto [u, v] = at[are_shared ? j : place_of[j]];
    // A bend keeps a flow from hiding behind the places between its ends.
    const double width = (n <= most_boxed ? 1 : 0.4) * (1 + 8 * value / flows.back().value);
    content += fmt::format(
        R"(<path d="M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}" stroke="{}" stroke-width="{:.1f}" opacity=".55" fill="none">)"
        "<title>{} – {}: {}</title></path>",
        x, y, (x + u) / 2 + (v - y) / 7, (y + v) / 2 - (u - x) / 7, u, v, first_colour, width,
        escaped(shortened(name_at(names, i), 40)), escaped(shortened(name_at(names, j), 40)), rounded_text(value));
  }
  for (int p = 0; p < n; ++p) {
    if (n <= most_boxed) {
      content += place_box(shape, p, at[p], items_at[p], marks);
      continue;
    }
    const auto [x, y] = at[p];
    const bool is_used = !items_at[p].empty();
    const bool is_moved = is_used && std::ranges::binary_search(marks.moved, items_at[p][0]);
    content += fmt::format(R"(<circle cx="{:.0f}" cy="{:.0f}" r="{}" fill="{}"/>)", x, y, is_moved ? 5 : 2.5,
                           is_moved  ? moved_colour
                           : is_used ? "#222"
                                     : "#bbb");
    if (n > most_labelled || !is_used) continue;
    const std::string more = items_at[p].size() > 1 ? fmt::format(" +{}", items_at[p].size() - 1) : "";
    content +=
        svg_text(x, y - 5, shortened(name_at(shape.row_names, items_at[p][0]), 8) + more, "middle", R"( class="halo")");
  }
  return fmt::format("<figure>{}<figcaption>{}Each item stands in its place.{}</figcaption></figure>\n",
                     svg(picture_width, height, "The items in their places", content),
                     legend_entry(first_colour, fmt::format("the {} heaviest flows, by width", flows.size())) +
                         (marks.moved.empty() ? "" : legend_entry(moved_colour, "moved")),
                     shape.rows < n ? " Empty places are left blank." : "");
}

}  // namespace copic
