#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "copic/io.hpp"
#include "io/text/source.hpp"

namespace copic {

using Position = std::array<double, 2>;

/// A graph from a file, with what the file says about its nodes and edges.
struct Network {
  /// One value for each edge; NaN where it has none, or no number.
  struct Attribute {
    std::vector<double> values;
    /// Where the first edge with something other than a number has it.
    std::string fault;
    bool has_numbers = false;
    bool identifies = false;  ///< Whether it only tells edges apart, and so is no weight unless it is asked for.
    /// The first few different texts that are no numbers, and which of them each edge has, from 1.
    std::vector<std::string> spellings;
    std::vector<std::uint8_t> spelling_of;
    int spelled_amounts = 0;  ///< The texts that look like an amount, a time, a date or a formula.

    /// Empty if the edge has none; "…" for a text beyond those that are kept.
    std::string text_of(int edge) const;
  };
  /// A number that belongs to one node: on the diagonal of a table, or its attribute "h", "field" or "bias".
  struct NodeValue {
    int node;
    double value;
    bool is_field;
  };

  /// Keeps these edges, in this order, with all that describes them.
  void take_edges(const std::vector<int>& edges);

  Graph graph;                                       ///< Names are distinct: a repeated label is followed by its id.
  std::vector<std::string> ids;                      ///< Empty if the names are the ids.
  std::vector<std::string> labels;                   ///< As given; empty likewise.
  std::vector<std::optional<Position>> positions;    ///< With y upwards; empty if the file has none.
  std::vector<std::optional<Position>> coordinates;  ///< The same as given.
  bool geographic = false;                           ///< Whether those are longitude and latitude.
  bool directed = false;
  /// Whether the file itself says that the graph is undirected, so that links in both directions are likelier parallel.
  bool states_direction = true;
  bool file_is_directed = false;  ///< By its format, whatever the flags say.
  bool is_simple = false;         ///< Whether its format has no parallel edges.
  std::vector<NodeValue> node_values;
  int zones = 0;  ///< The first nodes, at which a route may only start or end.
  std::map<std::string, Attribute> attributes;
  /// Of the source's `text_attribute`, as far as the last edge that has it. Repeated ones are joined by semicolons.
  std::vector<std::string> texts;
  std::vector<std::size_t> edge_offsets;  ///< Where each edge stands in the text.
};

/// Collects a Network as a reader finds its parts. Places are parts of the source's text.
class NetworkBuilder {
 public:
  explicit NetworkBuilder(const Source& source) : source_(source) {}

  void declare_node(const std::string& id, std::string_view place);
  /// Makes a node that was declared earlier count as the last. False if there is none with this id.
  bool return_to(const std::string& id);
  /// Of the last node: a label, a coordinate or a field, if the key is one of the usual ones for those.
  void describe_node(std::string_view key, const std::string& value);
  /// The number of a declared node, or of a new one if `declares`.
  int node(const std::string& id, std::string_view place, bool declares = false);
  /// Names the nodes 1, 2, …
  void number_nodes(int count) { network_.graph.nodes = count; }

  void add_edge(int from, int to, std::string_view place);
  /// Of the last edge. `text` is shown if there is no value.
  void describe_edge(const std::string& key, std::optional<double> value, std::string_view text);

  /// Of the last node.
  void place_node(double x, double y, bool geographic);

  Network finish(bool directed);

 private:
  const Source& source_;
  Network network_;
  std::unordered_map<std::string, int> numbers_;
  std::vector<Position> positions_;
  bool geographic_ = false;
  int last_ = -1;
};

bool is_gml(const Source& source);
bool is_graphml(const Source& source);
bool is_dimacs(const Source& source);
Network read_gml(const Source& source);
Network read_graphml(const Source& source);
Network read_dimacs(const Source& source);
Network read_edge_list(const Source& source, const ReadOptions& options);
bool is_node_link(const Source& source);
Network read_node_link(const Source& source, const ReadOptions& options);
bool is_geojson(const Source& source);
Network read_geojson(const Source& source, const ReadOptions& options);
bool is_gnpy(const Source& source);
Network read_gnpy(const Source& source);
bool is_sndlib(const Source& source);
Network read_sndlib(const Source& source);
bool is_sndlib_xml(const Source& source);
Network read_sndlib_xml(const Source& source);
bool is_tntp(const Source& source);
Network read_tntp(const Source& source);
bool is_rudy(const Source& source);
Network read_rudy(const Source& source);
/// A table of distances or adjacencies. Unless it is `required`, empty if the text is an edge list instead.
std::optional<Network> read_graph_table(const Source& source, const ReadOptions& options, bool required);
/// From Matrix Market.
Network read_adjacency_matrix(const Source& source);

}  // namespace copic
