// The node-link JSON of NetworkX and D3: a list of nodes, and one of links or edges with a source and a target.
#include <fmt/format.h>

#include <cmath>

#include "io/graphs/network.hpp"
#include "io/text/json_reader.hpp"
#include "io/text/readings.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

using NodeNumbers = std::unordered_map<std::string, int>;

bool is_position(const Json& end, const NodeNumbers& numbers) {
  return end.is_number() && end.number() == std::floor(end.number()) && end.number() >= 0 &&
         end.number() < length(numbers);
}

/// D3 refers to nodes by their place in the list, which may look like the name of another. All ends follow one rule.
bool ends_are_positions(const Source& source, const Json& links, const NodeNumbers& numbers,
                        const ReadOptions& options) {
  if (options.ends == "positions" || options.ends == "names") return options.ends == "positions";
  bool are_positions = true;
  bool are_names = true;
  bool differ = false;
  links.for_each([&](const Json& link) {
    for (const char* key : {"source", "target"}) {
      const Json end = link.at(key);
      if (!end.is_number()) continue;
      const auto named = numbers.find(end.written());
      are_positions = are_positions && is_position(end, numbers);
      are_names = are_names && named != numbers.end();
      differ = differ || (are_names && named->second != end.number());
    }
  });
  if (are_positions && are_names && differ) {
    throw Doubt(source, {},
                "the ends of the links could be positions in the list of nodes, or their names; give --ends positions "
                "or --ends names");
  }
  if (are_positions && !are_names)
    source.notes.emplace_back("the ends of the links were read as positions in the list of nodes, from 0");
  return are_positions;
}

/// Some tools state it among the graph's own attributes or options.
std::optional<bool> stated_direction(const Json& root) {
  if (root.find("directed")) return root.at("directed").boolean();
  for (const char* key : {"graph", "options"}) {
    const std::string text = root.find(key) ? root.at(key).written() : "";
    if (text.find(R"("directed":true)") != std::string::npos || text.find(R"("type":"directed")") != std::string::npos)
      return true;
  }
  return std::nullopt;
}

/// Many tools keep a link's numbers under a key such as "data".
void describe_nested(const Json& link, const Json& nested, NetworkBuilder& builder) {
  for (const std::string_view key : nested.keys()) {
    const auto value = nested.find(key);
    if (!value || link.find(key)) continue;
    const std::string text = value->plain_text();
    builder.describe_edge(std::string(key), parse_number(trim(text)), text);
  }
}

}  // namespace

/// An instance file has nodes too, but those are a count or names.
bool is_node_link(const Source& source) {
  const std::string_view text = source.text;
  if (source.first_character() != '{') return false;
  for (std::size_t at = text.find(R"("nodes")"); at != std::string_view::npos; at = text.find(R"("nodes")", at + 1)) {
    const std::size_t list = text.find_first_not_of(" \t\n:", at + 7);
    if (list != std::string_view::npos && text[list] == '[' && trim(text.substr(list + 1)).starts_with('{'))
      return true;
  }
  return false;
}

Network read_node_link(const Source& source, const ReadOptions& options) {
  const Source strict = with_json_numbers(source);
  const JsonDocument document(strict);
  const Json root = document.root();
  NetworkBuilder builder(source);
  NodeNumbers numbers;
  bool has_numeric_ids = false;
  root.at("nodes").for_each([&](const Json& node) {
    const auto id = node.find("id") ? node.find("id") : node.find("name");
    const std::string name = id ? id->plain_text() : std::to_string(numbers.size());
    has_numeric_ids = has_numeric_ids || (node.find("id") && node.at("id").is_number());
    if (!numbers.emplace(name, length(numbers)).second)
      node.fail(fmt::format("the node id {} appears twice", in_quotes(name)));
    builder.declare_node(name, source.text);
    for (const std::string_view key : node.keys()) {
      const auto value = node.find(key);
      if (value && !value->is_list()) builder.describe_node(key, value->plain_text());
      if (!value || key != "pos" || !value->is_list() || value->size() != 2) continue;
      const auto place = value->map(&Json::plain_text);
      builder.describe_node("x", place[0]), builder.describe_node("y", place[1]);
    }
  });
  if (root.find("links") && root.find("edges")) root.fail(R"(has both "links" and "edges")");
  const Json links = root.at(root.find("edges") ? "edges" : "links");
  const bool by_position = !has_numeric_ids && ends_are_positions(source, links, numbers, options);
  const auto node_at = [&](const Json& end) {
    if (by_position && is_position(end, numbers)) return end.integer();
    if (by_position && end.is_number()) end.fail("no node has this position");
    const auto found = numbers.find(end.plain_text());
    if (found == numbers.end()) end.fail(fmt::format("no node has the id {}", in_quotes(end.plain_text())));
    return found->second;
  };
  // The parser keeps no places, so a link's place is that of its key.
  std::size_t place = 0;
  links.for_each([&](const Json& link) {
    if (const std::size_t next = source.text.find(R"("source")", place + 1); next != std::string::npos) place = next;
    const int from = node_at(link.at("source"));
    builder.add_edge(from, node_at(link.at("target")), std::string_view(source.text).substr(place));
    for (const std::string_view key : link.keys()) {
      const auto value = link.find(key);
      if (!value || key == "source" || key == "target") continue;
      const std::string text = value->plain_text();
      builder.describe_edge(std::string(key), parse_number(trim(text)), text);
      const bool holds_data =
          key == "data" || key == "attributes" || key == "attrs" || key == "properties" || key == "metadata";
      if (holds_data && !value->is_text() && text.starts_with('{')) describe_nested(link, *value, builder);
    }
  });
  const std::optional<bool> directed = stated_direction(root);
  Network network = builder.finish(directed.value_or(false));
  network.states_direction = directed.has_value();
  network.is_simple = root.find("multigraph") && root.at("multigraph").written() == "false";
  return network;
}

}  // namespace copic
