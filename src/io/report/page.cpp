// The report: one HTML page with no scripts and nothing to fetch.
#include <fmt/format.h>

#include "core/products.hpp"
#include "io/report/pictures.hpp"
#include "io/results/series.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr int most_drawn_parts = 4;
/// A page lists the whole answer. Lists in a notebook end after so many items, and so do those of further solutions
/// once they have had their share of the page.
constexpr std::size_t brief_items = 500;
constexpr std::size_t most_further_items = 200'000;
constexpr std::size_t longest_item = 2000;
/// Of a batch, whose answer is its table.
constexpr std::size_t most_table_rows = 20'000;

/// Every rule is scoped, since the same markup is also shown inside notebooks.
constexpr std::string_view style = R"(<style>
.copic{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:860px;margin:auto;padding:8px 16px}
.copic h1{font-size:24px;margin:12px 0}.copic h2{font-size:18px;margin:24px 0 6px}.copic h3{font-size:15px;margin:10px 0 0}
.copic th,.copic td{text-align:left;vertical-align:top;padding:1px 16px 1px 0}
.copic h1,.copic td,.copic p{overflow-wrap:anywhere}.copic p{margin:0}
.copic .lead{font-size:18px;margin:8px 0}.copic summary{cursor:pointer;margin-top:6px}.copic table{margin-top:8px}
.copic .steps{font-size:12px}.copic .steps th,.copic .steps td{padding-right:8px;min-width:5.2em}
.copic figure{margin:12px 0}.copic svg{max-width:100%;height:auto}.copic figcaption{color:#555;font-size:14px}
.copic text{font-size:12px;fill:#222}.copic .faint{fill:#888}.copic .halo{paint-order:stroke;stroke:#fff;stroke-width:3px}
.copic .key{display:inline-block;width:18px;height:6px;margin:0 6px 2px 0}.copic .entry{margin-right:18px}
@media screen{.copic .list{max-height:12em;overflow:auto}.copic details:not([open])+.more{display:none}}
@media print{.copic{max-width:none;print-color-adjust:exact;-webkit-print-color-adjust:exact}
.copic figure,.copic svg,.copic tr{break-inside:avoid}.copic h2,.copic h3,.copic details{break-after:avoid}
.copic summary{list-style:none;font-weight:bold}}
</style>
)";

std::string listing_html(const Listing& listing, std::size_t most_items) {
  std::string items;
  for (std::size_t k = 0; k < std::min(listing.items.size(), most_items); ++k) {
    items += (k == 0                      ? ""
              : listing.separator == "\n" ? "<br>"
                                          : escaped(listing.separator)) +
             escaped(shortened(listing.items[k], longest_item));
  }
  if (listing.items.size() > most_items) items += fmt::format(" … and {} more", listing.items.size() - most_items);
  return fmt::format("<h3>{}</h3><p class=\"list\">{}</p>\n", escaped(listing.heading),
                     listing.items.empty() ? "none" : items);
}

std::string facts_html(const std::vector<Fact>& facts) {
  std::string rows;
  for (const Fact& fact : facts)
    rows += fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", fact.name, escaped(fact.value));
  return "<table>\n" + rows + "</table>\n";
}

std::string table_html(const Batch& batch, const Problem& problem, const Result& result, std::size_t most_rows) {
  const Overloaded text_of{[](std::monostate) { return std::string(); },
                           [](double value) { return rounded_text(value); },
                           [](const std::string& text) { return escaped(text); }};
  std::string html = "<table class=\"steps\"><thead><tr>";
  for (const std::string& name : batch.header()) html += "<th>" + escaped(name);
  html += "</thead>\n";
  for (std::size_t k = 0; k < std::min(batch.count(), most_rows); ++k) {
    html += "<tr>";
    for (const AnswerTable::Cell& cell : batch.row_of(problem, k, step_of(result, k)))
      html += "<td>" + std::visit(text_of, cell);
    html += "\n";
  }
  html += "</table>\n";
  if (batch.count() <= most_rows) return html;
  return html +
         fmt::format("<p>… and {} more rows; a .csv or .xlsx file lists them all.</p>\n", batch.count() - most_rows);
}

std::string figures_of(const Input& input, const Result& result) {
  const Model& model = model_of(input);
  if (const Series* series = model.series()) return series->step_figures(input.problem, result);
  if (result.objective) return solution_figures(input, {result.x, result.y});
  const Advice advice = advice_on(input, result);
  return advice.relaxed ? solution_figures(*advice.relaxed, advice.nearest) : "";
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : printable(text))
    result += c == '<' || c == '>' || c == '&' || c == '"' || c == '\'' ? fmt::format("&#{};", static_cast<int>(c))
                                                                        : std::string(1, c);
  return result;
}

std::string svg(double width, double height, std::string_view description, const std::string& content) {
  return fmt::format(
      R"(<svg width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" role="img" aria-label="{2}">{3}</svg>)",
      width, height, description, content);
}

std::string svg_text(double x, double y, std::string_view text, std::string_view anchor, std::string_view more) {
  return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="{}"{}>{}</text>)", x, y, anchor, more, escaped(text));
}

std::string legend_entry(std::string_view colour, std::string_view text) {
  return fmt::format(R"(<span class="entry"><span class="key" style="background:{}"></span>{}</span>)", colour,
                     escaped(text));
}

std::string solution_figures(const Input& input, const Solution& solution) {
  const Problem& problem = input.problem;
  const Model& model = model_of(input);
  if (std::string own = model.figures(problem, solution); !own.empty()) return own;
  const Graph* first = graph_of(problem.x.family);
  const Graph* second = problem.y ? graph_of(problem.y->family) : nullptr;
  const EdgeSet x{model.side_name(0), solution.x};
  const EdgeSet y{model.side_name(1), solution.y};
  if (first && second && first->nodes == second->nodes && first->edges == second->edges)
    return network_picture(*first, model.positions(), {x, y});
  std::string figures;
  bool all_drawn = true;
  for (int side = 0; side < (problem.y ? 2 : 1); ++side) {
    const std::vector<PlainPart> parts = plain_parts(side == 0 ? problem.x.family : problem.y->family);
    for (int k = 0; k < std::min(length(parts), most_drawn_parts); ++k) {
      Member own;
      for (const int e : side == 0 ? solution.x : solution.y) {
        if (e >= parts[k].first && e < parts[k].first + parts[k].size) own.push_back(e - parts[k].first);
      }
      const std::string name = model.side_name(side) + (parts.size() > 1 ? fmt::format(", part {}", k + 1) : "");
      if (const Graph* graph = graph_of(*parts[k].family)) {
        figures += network_picture(*graph, model.positions(), {{name, own}});
      } else if (const auto* shape = std::get_if<Assignment>(parts[k].family)) {
        figures += assignment_picture(*shape, own, side == 0 ? first_colour : second_colour);
      } else {
        all_drawn = false;
      }
    }
  }
  return all_drawn ? figures : figures + heat_map(model.block(problem, solution));
}

std::string result_html(const Input& input, const Result& result, bool whole_page) {
  const std::string title = escaped(shortened(input.problem.name.empty() ? "copic result" : input.problem.name, 200));
  const Account account = account_of(input, result);
  std::string body = fmt::format("{}<div class=\"copic\">\n{}", style, whole_page ? "<h1>" + title + "</h1>" : "");
  if (!account.headline.empty()) body += "<p class=\"lead\">" + escaped(account.headline) + "</p>\n";
  body += facts_html(account.outcome) + figures_of(input, result);
  for (const Listing& listing : account.listings) body += listing_html(listing, whole_page ? SIZE_MAX : brief_items);
  if (const auto* batch = dynamic_cast<const Batch*>(input.model.get()); batch && whole_page)
    body += table_html(*batch, input.problem, result, most_table_rows);
  std::size_t further_items = 0;
  for (const auto& [heading, listings] : account.alternatives) {
    // A browser does not print what a closed <details> holds, so the lists stand after it.
    body += fmt::format("<details{}><summary>{}</summary></details><div class=\"more\">\n",
                        result.objective ? "" : " open", escaped(heading));
    for (const Listing& listing : listings) {
      body += listing_html(listing, whole_page && further_items < most_further_items ? SIZE_MAX : brief_items);
      further_items += listing.items.size();
    }
    body += "</div>\n";
  }
  body += "<h2>How it was solved</h2>\n" + facts_html(account.background);
  if (const std::string chart = progress_chart(result.history); !chart.empty())
    body += "<h3>Best and bound over time</h3>\n" + chart;
  body += "</div>\n";
  if (!whole_page) return body;
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{}</title></head><body>
{}</body></html>
)",
                     title, body);
}

}  // namespace copic
