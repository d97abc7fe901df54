#include "io/graphs/link_weights.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>

#include "io/text/clues.hpp"
#include "io/text/readings.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr double earth_radius_km = 6371;

std::string_view place_of(const Source& source, const Network& network, int edge) {
  return std::string_view(source.text).substr(network.edge_offsets[edge]);
}

std::string other_weights(const Network& network) {
  return network.coordinates.empty() ? "--weight hops counts links"
                                     : "--weight hops counts links, and --weight distance measures them";
}

std::vector<double> distances(const Source& source, const Network& network, std::string_view flag) {
  if (network.coordinates.empty())
    source.fail(
        fmt::format(R"({}: the links have no "distance", and the nodes no coordinates to measure it by)", flag));
  std::vector<double> values;
  for (const auto [from, to] : network.graph.edges) {
    const auto& a = network.coordinates[from];
    const auto& b = network.coordinates[to];
    if (!a || !b) {
      source.fail_at(place_of(source, network, length(values)),
                     fmt::format("{} distance: the node {} has no coordinates; --weight hops counts links", flag,
                                 in_quotes(network.graph.names[a ? to : from])));
    }
    values.push_back(network.geographic ? great_circle(*a, *b) : std::hypot((*a)[0] - (*b)[0], (*a)[1] - (*b)[1]));
  }
  source.notes.emplace_back(network.geographic ? "the distances are great circles between the nodes, in km"
                                               : "the distances are straight lines between the nodes' x and y");
  return values;
}

bool names_weight(std::string_view heading) {
  return has_word(words_of(heading),
                  {"weight", "cost", "price", "length", "distance", "dist", "km", "miles", "time", "duration",
                   "minutes", "hours", "delay", "latency", "fare", "toll", "fee", "value", "w"});
}

bool counts_up(const std::vector<double>& values) {
  const auto breaks_count = [](double before, double value) { return value != before + 1; };
  return values.size() > 2 && values[0] <= 1 && std::ranges::adjacent_find(values, breaks_count) == values.end();
}

/// Before links count 1, or by a number that has no weight's name: no other attribute may be the weight in disguise.
void refuse_disguised_weight(const Source& source, const Network& network, const std::string& name,
                             const Network::Attribute& attribute) {
  const int edges = length(network.graph.edges);
  const bool is_label = lowercase(name) == "label" || words_of(name) == words_of("edge label");
  if (is_label && attribute.has_numbers && !counts_up(attribute.values) &&
      2 * std::ranges::count_if(attribute.values, [](double value) { return !std::isnan(value); }) > edges) {
    throw Doubt(source, {},
                fmt::format("the labels of the edges are numbers, which may be their weights; give --weight {}; {}",
                            name.find(' ') == std::string::npos ? name : in_quotes(name), other_weights(network)));
  }
  const bool is_other =
      attribute.identifies || is_identifier_heading(name) ||
      has_word(words_of(name), {"label", "name", "note", "type", "date", "created", "updated", "timestamp", "built",
                                "since", "speed", "capacity", "geometry", "ref"});
  if (attribute.has_numbers || (is_other && !is_label) || attribute.spellings.empty()) return;
  if (!names_weight(name) && attribute.spelled_amounts < edges) return;
  throw Doubt(source, {},
              fmt::format("{}. If it is the weight, write times, dates, sums of money and formulas as plain numbers; "
                          "or else give --weight: {}",
                          attribute.fault, other_weights(network)));
}

}  // namespace

double great_circle(Position a, Position b) {
  constexpr double radian = std::numbers::pi / 180;
  const auto haversine = [](double degrees) { return std::pow(std::sin(degrees * radian / 2), 2); };
  const double part =
      haversine(b[1] - a[1]) + std::cos(a[1] * radian) * std::cos(b[1] * radian) * haversine(b[0] - a[0]);
  return 2 * earth_radius_km * std::asin(std::sqrt(std::clamp(part, 0.0, 1.0)));
}

std::optional<std::string> default_weight(const Source& source, const Network& network,
                                          const std::vector<std::string>& taken) {
  std::vector<std::string> names;
  for (const auto& [name, attribute] : network.attributes) {
    if (lowercase(name) == "weight") return network.attributes.contains("weight") ? "weight" : name;
    const bool is_label = attribute.identifies || is_identifier_heading(name) || lowercase(name).ends_with("label");
    if (attribute.has_numbers && !is_label && std::find(taken.begin(), taken.end(), name) == taken.end())
      names.push_back(name);
  }
  if (names.size() > 1)
    source.fail(fmt::format("give --weight: the edges have the numbers {}; {}", fmt::join(names, ", "),
                            other_weights(network)));
  for (const auto& [name, attribute] : network.attributes) {
    const bool is_rival = names.empty() || (names_weight(name) && !names_weight(names[0]));
    if (is_rival && std::ranges::count(taken, name) == 0) refuse_disguised_weight(source, network, name, attribute);
  }
  source.notes.push_back(names.empty() ? "the file has no weights, so each link counts 1"
                                       : fmt::format("the weights are the attribute {}", in_quotes(names[0])));
  return names.empty() ? std::nullopt : std::optional(names[0]);
}

std::vector<double> link_weights(const Source& source, const Network& network, std::string_view flag,
                                 const std::string& name) {
  const auto& all = network.attributes;
  const auto found = all.contains(name) ? all.find(name) : std::find_if(all.begin(), all.end(), [&](const auto& a) {
    return lowercase(a.first) == lowercase(name);
  });
  if (found == all.end()) {
    if (lowercase(name) == "hops") return std::vector<double>(network.graph.edges.size(), 1);
    if (lowercase(name) == "distance") return distances(source, network, flag);
    std::vector<std::string> names{"hops"};
    for (const auto& attribute : all) names.push_back(attribute.first);
    source.fail(fmt::format("{}: {}", flag, unknown_name("edge attribute", name, names)));
  }
  const Network::Attribute& attribute = found->second;
  const std::string advice = flag == "--weight" ? "; " + other_weights(network) : "";
  if (!attribute.fault.empty()) source.fail(attribute.fault + advice);
  for (int e = 0; e < length(attribute.values); ++e) {
    if (attribute.values[e] > -infinity) continue;
    source.fail_at(place_of(source, network, e), std::isnan(attribute.values[e])
                                                     ? "the edge has no " + in_quotes(name) + advice
                                                     : "the edge's " + in_quotes(name) + " is -inf");
  }
  return attribute.values;
}

std::vector<std::vector<std::string>> link_groups(const Source& source, const Network& network) {
  if (network.texts.empty()) {
    std::vector<std::string> names;
    for (const auto& attribute : network.attributes) names.push_back(attribute.first);
    source.fail("--risk: " + unknown_name("edge attribute", source.text_attribute, names));
  }
  std::vector<std::vector<std::string>> groups(network.graph.edges.size());
  for (int e = 0; e < length(network.texts); ++e) {
    std::string text = network.texts[e];
    // A list, as JSON or Python writes it.
    if (text.starts_with('['))
      std::ranges::replace_if(
          text, [](char c) { return std::string_view("[],\"'").find(c) != std::string_view::npos; }, ';');
    if (text.find_first_of(",|") != std::string::npos) {
      source.fail_at(place_of(source, network, e),
                     fmt::format("--risk: {} could be one group or several; part groups by \";\", and "
                                 "keep \",\" and \"|\" out of their names",
                                 in_quotes(text.substr(0, text.size() - 1))));
    }
    for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(rest.find(';') + 1)) {
      if (const std::string_view name = trim(rest.substr(0, rest.find(';'))); !is_missing(name))
        groups[e].emplace_back(name);
    }
  }
  return groups;
}

}  // namespace copic
