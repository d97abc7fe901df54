#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/results/model.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

template <class Item, class Show>
std::string short_list(const std::vector<Item>& items, Show show) {
  constexpr std::size_t longest = 12;
  std::vector<std::string> shown;
  for (std::size_t k = 0; k < std::min(longest, items.size()); ++k) shown.push_back(show(items[k]));
  if (items.size() > longest) shown.push_back(fmt::format("… ({} in all)", items.size()));
  return fmt::format("[{}]", fmt::join(shown, ", "));
}

std::string side_text(const Side& side) {
  return fmt::format("{}, {} elements", family_name(side.family), element_count(side.family));
}

}  // namespace

std::string reading_text(const std::string& summary, const std::vector<std::string>& recovered) {
  if (recovered.empty()) return summary;
  return fmt::format("{}ecovered {}", summary.empty() ? "r" : summary + ". R", fmt::join(recovered, "; and "));
}

std::string analysis_json(const Analysis& analysis) {
  JsonWriter json;
  json.begin_object().field("version", 1).field("rank", analysis.rank).field("effective_rank", analysis.effective_rank);
  json.field("diagonal", analysis.diagonal).field("bandwidth", analysis.bandwidth).field("sign", analysis.sign);
  json.field("linearizable", analysis.linearizable);
  const auto by_sides = [&](const char* name, const auto& pair) {
    json.key(name);
    pair ? json.begin_object().field("x", (*pair)[0]).field("y", (*pair)[1]).end_object() : json.raw("null");
  };
  by_sides("linearization", analysis.linearization);
  by_sides("witness", analysis.witness);
  json.field("method", analysis.method).field("reason", analysis.reason);
  return json.field("complexity_class", analysis.complexity_class)
      .field("complexity", analysis.complexity)
      .field("recovered", analysis.recovered)
      .end_object()
      .finish();
}

std::string analysis_text(const Input& input, const Analysis& analysis) {
  const Problem& problem = input.problem;
  const auto known = [](std::optional<int> value) { return value ? std::to_string(*value) : "not determined"; };
  std::vector<Fact> facts{
      {"x", side_text(problem.x)},
      {"y", problem.y ? side_text(*problem.y) : "tied to x"},
      {"Sign of Q", analysis.sign},
      {"Diagonal", analysis.diagonal ? "yes" : "no"},
      {"Bandwidth", known(analysis.bandwidth)},
      {"Rank", known(analysis.rank)},
      {"Effective rank", known(analysis.effective_rank)},
      {"Linearizable", !analysis.linearizable   ? "undecided"
                       : *analysis.linearizable ? "yes: xᵀQy = a·x + b·y for all members, with"
                                                : "no: (x1 − x2)ᵀQ(y1 − y2) is not 0 for the members"}};
  if (const std::string text = reading_text(input.model ? input.model->summary : "", analysis.recovered);
      !text.empty()) {
    std::vector<Fact> read{{"Read", text}};
    for (const std::string& line : input.model ? input.model->corner : std::vector<std::string>())
      read.push_back({"", line});
    facts.insert(facts.begin(), read.begin(), read.end());
  }
  for (const int side : {0, 1}) {
    if (analysis.linearization)
      facts.push_back({"", (side == 0 ? "a = " : "b = ") + short_list((*analysis.linearization)[side], rounded_text)});
    for (int k = 0; analysis.witness && k < 2; ++k) {
      const auto name = [&](int e) { return element_name(side == 0 ? problem.x : *problem.y, e); };
      facts.push_back(
          {"", fmt::format("{}{} = {}", "xy"[side], k + 1, short_list((*analysis.witness)[side][k], name))});
    }
  }
  facts.push_back({"Complexity", analysis.complexity});
  facts.push_back({"Method", analysis.method + ": " + analysis.reason});
  for (const std::string& note : input.notes) facts.push_back({"Note", note});
  return facts_text(facts);
}

}  // namespace copic
