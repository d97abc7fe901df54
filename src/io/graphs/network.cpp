#include "io/graphs/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>

#include "io/tables/table.hpp"
#include "io/text/records.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t most_attributes = 256;
constexpr std::size_t most_spellings = 16;

/// Such as 2:30, 1-Feb, Mar-05, $5, 1h 30m or =B2*2.
bool looks_like_amount(std::string_view text) {
  const std::size_t digit = text.find_first_of("0123456789");
  if (text.starts_with('=')) return true;
  if (digit == std::string_view::npos) return false;
  const std::string_view before = text.substr(0, digit);
  const auto is_letter = [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; };
  return std::ranges::none_of(before, is_letter) || starts_with_month(before) || !unit_of(text).empty();
}

void keep_spelling(Network::Attribute& attribute, std::size_t edges, std::string_view text) {
  auto& known = attribute.spellings;
  const auto place = static_cast<std::size_t>(std::ranges::find(known, text) - known.begin());
  if (place == known.size() && place < most_spellings) known.emplace_back(text);
  attribute.spelling_of.resize(edges);
  attribute.spelling_of.back() = static_cast<std::uint8_t>(place + 1);
  attribute.spelled_amounts += looks_like_amount(text);
}

template <class T>
void take_places(std::vector<T>& values, std::size_t size, const std::vector<int>& places) {
  if (values.empty()) return;
  values.resize(size);
  std::vector<T> taken;
  taken.reserve(places.size());
  for (const int place : places) taken.push_back(values[place]);
  values = std::move(taken);
}

}  // namespace

std::string Network::Attribute::text_of(int edge) const {
  if (!std::isnan(values[edge])) return number_text(values[edge]);
  const int spelling = edge < length(spelling_of) ? spelling_of[edge] : 0;
  return spelling == 0 ? "" : spelling > length(spellings) ? "…" : spellings[spelling - 1];
}

void Network::take_edges(const std::vector<int>& edges) {
  const std::size_t size = graph.edges.size();
  take_places(graph.edges, size, edges);
  take_places(texts, size, edges);
  take_places(edge_offsets, size, edges);
  for (auto& [name, attribute] : attributes) {
    take_places(attribute.values, size, edges);
    take_places(attribute.spelling_of, size, edges);
  }
}

void NetworkBuilder::declare_node(const std::string& id, std::string_view place) {
  if (!numbers_.emplace(id, network_.graph.nodes++).second)
    source_.fail_at(place, fmt::format("the node id {} appears twice", in_quotes(id)));
  network_.ids.push_back(id);
  network_.labels.emplace_back();
  positions_.push_back({no_value, no_value});
  last_ = network_.graph.nodes - 1;
}

bool NetworkBuilder::return_to(const std::string& id) {
  const auto found = numbers_.find(id);
  if (found != numbers_.end()) last_ = found->second;
  return found != numbers_.end();
}

void NetworkBuilder::describe_node(std::string_view key, const std::string& value) {
  const std::string name = lowercase(key);
  std::string& label = network_.labels[last_];
  if (name == "label" || (name == "name" && label.empty())) label = value;
  if (const auto field = parse_number(trim(value)); field && (name == "h" || name == "field" || name == "bias"))
    network_.node_values.push_back({last_, *field, true});
  const bool east = name == "lon" || name == "lng" || name == "long" || name == "longitude";
  const bool north = name == "lat" || name == "latitude";
  if (!east && !north && name != "x" && name != "y") return;
  double& coordinate = positions_[last_][east || name == "x" ? 0 : 1];
  const auto number = parse_number(trim(value));
  if (number && std::abs(*number) < 1e100 && (east || north || std::isnan(coordinate))) coordinate = *number;
  geographic_ = geographic_ || north;
}

void NetworkBuilder::place_node(double x, double y, bool geographic) {
  if (!(std::abs(x) + std::abs(y) < 1e100)) return;
  positions_[last_] = {x, y};
  geographic_ = geographic_ || geographic;
}

int NetworkBuilder::node(const std::string& id, std::string_view place, bool declares) {
  if (const auto found = numbers_.find(id); found != numbers_.end()) return found->second;
  if (!declares) source_.fail_at(place, fmt::format("the edge has the end {}, but no node has that id", in_quotes(id)));
  declare_node(id, place);
  return network_.graph.nodes - 1;
}

void NetworkBuilder::add_edge(int from, int to, std::string_view place) {
  network_.graph.edges.push_back({from, to});
  network_.edge_offsets.push_back(place.data() - source_.text.data());
}

void NetworkBuilder::describe_edge(const std::string& key, std::optional<double> value, std::string_view text) {
  if (!source_.text_attribute.empty() && lowercase(key) == lowercase(source_.text_attribute)) {
    network_.texts.resize(network_.graph.edges.size());
    (network_.texts.back() += text) += ';';
  }
  Network::Attribute& attribute = network_.attributes[key];
  const std::string_view place = std::string_view(source_.text).substr(network_.edge_offsets.back());
  if (network_.attributes.size() > most_attributes)
    source_.fail_at(place, fmt::format("edges have more than {} different attributes", most_attributes));
  const bool repeated = attribute.values.size() == network_.graph.edges.size();
  attribute.values.resize(network_.graph.edges.size(), no_value);
  attribute.values.back() = repeated ? no_value : value.value_or(no_value);
  attribute.has_numbers = attribute.has_numbers || value;
  if (!value && !text.empty()) keep_spelling(attribute, network_.graph.edges.size(), text);
  if ((value && !repeated) || !attribute.fault.empty()) return;
  attribute.fault = fmt::format(
      "{} {}: the edge's {} is {}", source_.is_sheet ? "row" : "line", source_.line_of(place), in_quotes(key),
      repeated ? "given twice"
      : text.empty()
          ? "empty"
          : in_quotes(text) + (unit_of(text).empty() ? ", which is not a number"
                                                     : ", which is not a number in the unit of the other edges"));
}

Network NetworkBuilder::finish(bool directed) {
  Network& network = network_;
  if (network.graph.nodes == 0) source_.fail("the graph has no nodes");
  network.directed = network.file_is_directed = directed;
  for (auto& [key, attribute] : network.attributes) attribute.values.resize(network.graph.edges.size(), no_value);
  std::unordered_map<std::string, int> uses;
  for (int v = 0; v < length(network.ids); ++v) ++uses[network.labels[v].empty() ? network.ids[v] : network.labels[v]];
  network.graph.names.reserve(network.graph.nodes);
  for (int v = 0; v < network.graph.nodes; ++v) {
    std::string name = network.ids.empty()         ? std::to_string(v + 1)
                       : network.labels[v].empty() ? network.ids[v]
                                                   : network.labels[v];
    if (!network.ids.empty() && uses[name] > 1) {
      do name += fmt::format(" ({})", network.ids[v]);
      while (!uses.emplace(name, 1).second);
    }
    network.graph.names.push_back(std::move(name));
  }
  double latitudes = 0;
  int placed = 0;
  for (const auto [x, y] : positions_) {
    if (!std::isnan(x + y)) latitudes += y, ++placed;
  }
  if (placed == 0) return std::move(network);
  // Away from the equator, a degree of longitude is shorter than one of latitude.
  const double squeeze =
      geographic_ && std::abs(latitudes / placed) < 80 ? std::cos(latitudes / placed * std::numbers::pi / 180) : 1;
  for (const auto [x, y] : positions_) {
    network.positions.push_back(std::isnan(x + y) ? std::nullopt : std::optional(Position{squeeze * x, y}));
    network.coordinates.push_back(std::isnan(x + y) ? std::nullopt : std::optional(Position{x, y}));
  }
  network.geographic = geographic_;
  return std::move(network);
}

Network read_adjacency_matrix(const Source& source) {
  const Table table = read_matrix_market(source);
  if (table.rows != table.columns) source.fail("a matrix must be square to be read as a graph");
  const std::string banner = lowercase(trim(source.text).substr(0, trim(source.text).find('\n')));
  const bool directed = banner.find(" symmetric") == std::string::npos;
  const bool weighted = banner.find("pattern") == std::string::npos;
  NetworkBuilder builder(source);
  builder.number_nodes(table.rows);
  const bool listed = std::holds_alternative<Sparse>(table.values);
  for_each_entry(table, [&](int i, int j, double value) {
    if ((!directed && i < j) || (!listed && value == 0)) return;
    builder.add_edge(i, j, source.text);
    if (weighted) builder.describe_edge("weight", value, "");
  });
  Network network = builder.finish(directed);
  network.is_simple = !weighted;
  return network;
}

}  // namespace copic
