// GNPy's topology: elements, and one-way connections between them. Fibres, amplifiers and splices in a row become one
// arc between the sites at its ends, and two opposite arcs become one link, so that routes cannot share it head-on.
#include <fmt/format.h>

#include <cmath>

#include "io/graphs/network.hpp"
#include "io/text/json_reader.hpp"
#include "io/text/literal.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr std::string_view yang_wrapper = "gnpy-network-topology:topology";

struct OpticalElement {
  std::string uid;
  std::string type;
  double km = 0;
  std::optional<Position> at{};
  std::vector<int> next{};
  std::vector<int> previous{};

  bool is_in_line() const {
    return type != "roadm" && type != "transceiver" && next.size() == 1 && previous.size() == 1;
  }
};

OpticalElement optical_element(const Json& json) {
  OpticalElement element{json.at("uid").name(), lowercase(json.at("type").text())};
  if (element.type.ends_with("fiber")) {
    const Json params = json.at("params");
    const std::string_view unit = params.find("length_units") ? params.at("length_units").text() : "km";
    if (unit != "km" && unit != "m") params.fail(R"(length_units must be "km" or "m")");
    const auto length = parse_number(params.at("length").plain_text());
    if (!length || !(*length >= 0 && *length < infinity)) params.fail("the length must be a number, 0 or more");
    element.km = unit == "m" ? *length / 1000 : *length;
  }
  const auto metadata = json.find("metadata");
  const auto location = metadata ? metadata->find("location") : std::nullopt;
  const auto degrees = [&](const char* key) {
    return location && location->find(key) ? parse_number(location->at(key).plain_text()) : std::nullopt;
  };
  if (degrees("longitude") && degrees("latitude")) element.at = {*degrees("longitude"), *degrees("latitude")};
  return element;
}

std::vector<OpticalElement> optical_elements(const Json& root) {
  std::vector<OpticalElement> elements = root.at("elements").map(optical_element);
  std::unordered_map<std::string, int> numbers;
  for (const OpticalElement& element : elements) {
    if (!numbers.emplace(element.uid, length(numbers)).second)
      root.fail(fmt::format("the uid {} appears twice", in_quotes(element.uid)));
  }
  root.at("connections").for_each([&](const Json& connection) {
    const auto end = [&](const char* key) {
      const auto found = numbers.find(connection.at(key).name());
      if (found == numbers.end())
        connection.fail(fmt::format("no element has the uid {}", in_quotes(connection.at(key).name())));
      return found->second;
    };
    const int from = end("from_node");
    const int to = end("to_node");
    if (std::ranges::count(elements[from].next, to) > 0) return;
    elements[from].next.push_back(to);
    elements[to].previous.push_back(from);
  });
  return elements;
}

/// The lengths of the arcs between two sites: those from the first of them, and those to it.
using ArcLengths = std::map<std::pair<int, int>, std::array<std::vector<double>, 2>>;

ArcLengths arcs_between(const std::vector<OpticalElement>& elements, const std::vector<int>& node_of) {
  ArcLengths arcs;
  for (const OpticalElement& start : elements) {
    const int from = node_of[&start - elements.data()];
    for (int e : from < 0 ? std::vector<int>() : start.next) {
      Sum km;
      // Each element in line has one way in, so no walk from a site can circle among them.
      for (; elements[e].is_in_line(); e = elements[e].next[0]) km.add(elements[e].km);
      if (node_of[e] >= 0 && node_of[e] != from)
        arcs[std::minmax(from, node_of[e])][from < node_of[e] ? 0 : 1].push_back(km.value());
    }
  }
  return arcs;
}

}  // namespace

bool is_gnpy(const Source& source) {
  return has_keys(source, {"elements", "connections"}) || has_keys(source, {yang_wrapper});
}

Network read_gnpy(const Source& source) {
  const Source strict = with_json_numbers(source);
  const JsonDocument document(strict);
  const Json root = document.root();
  const std::vector<OpticalElement> elements = optical_elements(root.find(yang_wrapper).value_or(root));
  NetworkBuilder builder(source);
  std::vector<int> node_of;
  for (const OpticalElement& element : elements) {
    // A transceiver at a ROADM would hang on one link, which no two routes could share.
    const auto is_roadm = [&](int e) { return elements[e].type == "roadm"; };
    const bool is_attached = element.type == "transceiver" && std::ranges::all_of(element.next, is_roadm) &&
                             std::ranges::all_of(element.previous, is_roadm);
    const bool is_loose =
        element.type != "roadm" && element.type != "transceiver" && (element.next.empty() || element.previous.empty());
    const bool is_site = !element.is_in_line() && !is_attached && !is_loose;
    if (is_site && element.km > 0)
      source.fail(fmt::format("the fibre {} has more than two ends", in_quotes(element.uid)));
    node_of.push_back(is_site ? builder.node(element.uid, source.text, true) : -1);
    if (is_site && element.at) builder.place_node((*element.at)[0], (*element.at)[1], true);
  }
  ArcLengths arcs = arcs_between(elements, node_of);
  bool is_even = true;
  for (auto& entry : arcs) {
    for (std::vector<double>& lengths : entry.second) std::ranges::sort(lengths);
    is_even = is_even && entry.second[0] == entry.second[1];
  }
  for (const auto& [ends, lengths] : arcs) {
    const int out = lengths[0].size() >= lengths[1].size() ? 0 : 1;
    for (int k = 0; k < length(lengths[out]); ++k) {
      builder.add_edge(out == 0 ? ends.first : ends.second, out == 0 ? ends.second : ends.first, source.text);
      builder.describe_edge("length", lengths[out][k], "");
      if (!is_even) builder.describe_edge("length back", k < length(lengths[1 - out]) ? lengths[1 - out][k] : -1, "");
    }
  }
  source.notes.emplace_back("the fibres between two sites make one link, with its length in km");
  return builder.finish(false);
}

}  // namespace copic
