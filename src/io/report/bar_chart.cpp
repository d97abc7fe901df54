#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {

std::string bar_chart(std::vector<Bar> bars, std::string_view colour, std::string_view caption) {
  constexpr int most_bars = 15;
  constexpr double left = 240;
  constexpr double span = 520;
  constexpr double pitch = 20;
  if (bars.empty()) return "";
  const int all = length(bars);
  std::ranges::stable_sort(bars, std::greater(), [](const Bar& bar) { return std::abs(bar.value); });
  bars.resize(std::min(all, most_bars));
  const double lowest = std::min(0.0, std::ranges::min(bars, {}, &Bar::value).value);
  const double highest = std::max(0.0, std::ranges::max(bars, {}, &Bar::value).value);
  const auto across = [&](double value) { return left + span * (value - lowest) / (highest - lowest + 1e-100); };
  std::string content;
  for (int k = 0; k < length(bars); ++k) {
    const double start = across(std::min(0.0, bars[k].value));
    const double end = across(std::max(0.0, bars[k].value));
    content += svg_text(left - 8, k * pitch + 14, shortened(bars[k].name, 36), "end");
    content += fmt::format(R"(<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="14" fill="{}"/>)", start,
                           k * pitch + 3, std::max(1.0, end - start), colour);
    content += svg_text(end + 6, k * pitch + 14, rounded_text(bars[k].value));
  }
  return fmt::format("<figure>{}<figcaption>{}{}</figcaption></figure>\n",
                     svg(picture_width, length(bars) * pitch + 2, "A bar for each element", content), escaped(caption),
                     all > most_bars ? fmt::format(" These are the {} largest of {}.", most_bars, all) : "");
}

}  // namespace copic
