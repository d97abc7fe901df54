#include <fmt/format.h>

#include <pugixml.hpp>
#include <set>

#include "core/size_limits.hpp"
#include "io/graphs/network.hpp"
#include "io/text/text.hpp"
#include "io/text/xml.hpp"

namespace copic {
namespace {

class GraphmlReader {
 public:
  explicit GraphmlReader(const Source& source) : source_(source), builder_(source) { load_xml(source, document_); }

  Network read() {
    pugi::xml_node graph;
    for (const auto child : document_.document_element()) {
      if (is_named(child, "key")) read_key(child);
      if (!is_named(child, "graph")) continue;
      if (graph) source_.fail_at(place(child), "a second graph follows, but a file may hold only one");
      graph = child;
    }
    if (!is_named(document_.document_element(), "graphml") || !graph) source_.fail("is XML, but not a GraphML graph");
    read_nodes(graph, 0);
    const bool by_default = std::string_view(graph.attribute("edgedefault").value()) == "directed";
    std::optional<bool> directed;
    for (const auto child : edges_) {
      const std::string_view around = child.parent().attribute("edgedefault").as_string(by_default ? "directed" : "");
      const bool own = child.attribute("directed").as_bool(around == "directed");
      if (directed.value_or(own) != own)
        source_.fail_at(place(child), "the graph has both directed and undirected edges");
      directed = own;
      read_edge(child, own);
    }
    // yEd calls every graph directed, and shows what is meant by its arrows.
    Network network = builder_.finish(directed.value_or(by_default) && !has_other_arrows_);
    network.states_direction = !has_other_arrows_;
    return network;
  }

 private:
  struct Key {
    std::string name;
    std::optional<std::string> edge_default;
  };

  std::string_view place(std::ptrdiff_t offset) const {
    return std::string_view(source_.text).substr(std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(source_.text)));
  }
  std::string_view place(pugi::xml_node node) const { return place(node.offset_debug()); }
  /// A character reference can stand for what is not valid UTF-8.
  std::string checked(std::string_view text, pugi::xml_node node) const {
    if (!is_utf8(text)) source_.fail_at(place(node), "a character reference is not a valid character");
    return std::string(text);
  }
  std::string required(pugi::xml_node node, const char* attribute) const {
    if (!node.attribute(attribute))
      source_.fail_at(place(node), fmt::format("the {} has no {}", node.name(), attribute));
    return checked(node.attribute(attribute).value(), node);
  }
  std::string name_of(pugi::xml_node data) const {
    const std::string id = required(data, "key");
    const auto key = keys_.find(id);
    return key == keys_.end() ? id : key->second.name;
  }

  void read_key(pugi::xml_node node) {
    Key& key = keys_[required(node, "id")];
    key.name = required(node, node.attribute("attr.name") ? "attr.name" : "id");
    const std::string_view scope = node.attribute("for").as_string("all");
    const auto fallback = descendant(node, "default");
    if (fallback && (scope == "edge" || scope == "all"))
      key.edge_default = checked(trim(fallback.text().get()), fallback);
  }

  /// A node that holds a graph only groups its nodes, as in yEd.
  void read_nodes(pugi::xml_node graph, int depth) {
    if (depth > max_nesting)
      source_.fail_at(place(graph), fmt::format("groups nest deeper than the limit of {}", max_nesting));
    for (const auto child : graph) {
      if (is_named(child, "hyperedge")) source_.fail_at(place(child), "hyperedges are not supported");
      if (is_named(child, "edge")) edges_.push_back(child);
      if (!is_named(child, "node")) continue;
      if (const auto inner = child_named(child, "graph")) {
        groups_.insert(required(child, "id"));
        read_nodes(inner, depth + 1);
      } else {
        read_node(child);
      }
    }
  }

  void read_node(pugi::xml_node node) {
    builder_.declare_node(required(node, "id"), place(node));
    for (const auto data : node) {
      if (!is_named(data, "data")) continue;
      builder_.describe_node(name_of(data), checked(trim(data.text().get()), data));
      // As yEd saves them, with y downwards.
      if (const auto label = descendant(data, "NodeLabel"))
        builder_.describe_node("name", checked(trim(label.text().get()), label));
      if (const auto shape = descendant(data, "Geometry")) {
        builder_.describe_node("x", shape.attribute("x").value());
        builder_.describe_node("y", number_text(-shape.attribute("y").as_double()));
      }
    }
  }

  /// As yEd saves them.
  void read_drawing(pugi::xml_node data, bool is_directed) {
    if (const auto label = descendant(data, "EdgeLabel")) {
      const std::string text = checked(trim(label.text().get()), label);
      builder_.describe_edge("label", parse_number(text), text);
    }
    const auto arrows = descendant(data, "Arrows");
    if (!arrows || !is_directed) return;
    const auto points_at = [&](const char* end) {
      return std::string_view(arrows.attribute(end).as_string("none")) != "none";
    };
    const std::string_view way = points_at("source") == points_at("target") ? "<->" : points_at("target") ? "->" : "<-";
    builder_.describe_edge("arrows", std::nullopt, way);
    has_other_arrows_ = has_other_arrows_ || way != "->";
  }

  void read_edge(pugi::xml_node edge, bool is_directed) {
    if (groups_.contains(required(edge, "source")) || groups_.contains(required(edge, "target")))
      source_.fail_at(place(edge), "the edge ends at a nested graph, not at one of its nodes");
    const int from = builder_.node(required(edge, "source"), place(edge));
    builder_.add_edge(from, builder_.node(required(edge, "target"), place(edge)), place(edge));
    std::vector<std::string> given;
    for (const auto data : edge) {
      if (!is_named(data, "data")) continue;
      const std::string text = checked(trim(data.text().get()), data);
      builder_.describe_edge(given.emplace_back(name_of(data)), parse_number(text), text);
      read_drawing(data, is_directed);
    }
    for (const auto& [id, key] : keys_) {
      if (!key.edge_default || std::find(given.begin(), given.end(), key.name) != given.end()) continue;
      builder_.describe_edge(given.emplace_back(key.name), parse_number(*key.edge_default), *key.edge_default);
    }
  }

  const Source& source_;
  NetworkBuilder builder_;
  pugi::xml_document document_;
  std::map<std::string, Key> keys_;
  std::vector<pugi::xml_node> edges_;
  std::set<std::string> groups_;
  bool has_other_arrows_ = false;
};

}  // namespace

bool is_graphml(const Source& source) { return source.first_character() == '<'; }

Network read_graphml(const Source& source) { return GraphmlReader(source).read(); }

}  // namespace copic
