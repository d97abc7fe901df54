// GeoJSON (RFC 7946): each line is a link, with its properties for attributes. Its ends are the nodes that two of those
// name, as in the Open Fibre Data Standard; or else the places where it starts and stops, named by any point there.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "io/graphs/edge_columns.hpp"
#include "io/graphs/link_weights.hpp"
#include "io/graphs/network.hpp"
#include "io/text/clues.hpp"
#include "io/text/json_reader.hpp"
#include "io/text/literal.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// Ends nearer to each other than this share of the map were likely meant to meet.
constexpr double slip_share = 1e-5;

Position position_of(const Json& coordinates) {
  const std::vector<double> values = coordinates.map(&Json::number);
  if (values.size() < 2 || !(std::abs(values[0]) + std::abs(values[1]) < 1e12))
    coordinates.fail("expected two coordinates");
  // Seven decimals of a degree are a centimetre.
  return {std::round(values[0] * 1e7) / 1e7, std::round(values[1] * 1e7) / 1e7};
}

/// Whatever its case.
std::string property_of(const std::optional<Json>& object, std::initializer_list<std::string_view> names) {
  if (!object || !object->is_object()) return "";
  for (const std::string_view name : names) {
    for (const std::string_view key : object->keys()) {
      if (lowercase(key) == name && object->find(key)) return object->at(key).plain_text();
    }
  }
  return "";
}

class GeojsonReader {
 public:
  GeojsonReader(const Source& source, const ReadOptions& options)
      : source_(source), options_(options), builder_(source) {}

  Network read(const Json& root) {
    const Json features = root.at("features");
    const std::string system = root.find("crs") ? root.at("crs").written() : "CRS84";
    geographic_ = system.find("CRS84") != std::string::npos || system.find("4326") != std::string::npos;
    features.for_each([&](const Json& feature) { survey(feature); });
    features.for_each([&](const Json& feature) {
      if (kind_of(feature) == "Point") read_point(feature);
    });
    std::size_t offset = 0;
    features.for_each([&](const Json& feature) {
      // The parser keeps no places, so a feature's place is that of a key.
      if (const std::size_t next = source_.text.find(R"("geometry")", offset + 1); next != std::string::npos)
        offset = next;
      if (kind_of(feature).ends_with("LineString") || (kind_of(feature).empty() && end_keys(feature)))
        read_line(feature, std::string_view(source_.text).substr(offset));
    });
    if (lengths_.empty()) source_.fail("has no lines, so it holds no links");
    if (has_drawn_ends_) refuse_slips();
    Network network = builder_.finish(false);
    network.states_direction = false;
    add_lengths(network);
    return network;
  }

 private:
  static std::string_view kind_of(const Json& feature) {
    const auto geometry = feature.find("geometry");
    return geometry ? geometry->at("type").text() : "";
  }
  /// The parts of a MultiLineString follow each other.
  static std::vector<std::vector<Position>> parts_of(const Json& feature) {
    const auto geometry = feature.find("geometry");
    if (!geometry) return {};
    const Json coordinates = geometry->at("coordinates");
    const auto line_of = [](const Json& line) {
      if (line.size() < 2) line.fail("a line needs two points or more");
      return line.map(position_of);
    };
    if (kind_of(feature) == "LineString") return {line_of(coordinates)};
    return coordinates.map(line_of);
  }

  void survey(const Json& feature) {
    if (!kind_of(feature).ends_with("LineString")) return;
    for (const std::vector<Position>& part : parts_of(feature)) {
      for (const auto [x, y] : part) {
        geographic_ = geographic_ && std::abs(x) <= 180 && std::abs(y) <= 90;
        low_ = {std::min(low_[0], x), std::min(low_[1], y)};
        high_ = {std::max(high_[0], x), std::max(high_[1], y)};
      }
    }
  }

  int declare(const std::string& id, const std::string& name, std::optional<Position> at) {
    const int node = builder_.node(id, source_.text, true);
    builder_.return_to(id);
    if (!name.empty()) builder_.describe_node("name", name);
    if (at && placed_.insert(node).second) {
      builder_.place_node((*at)[0], (*at)[1], geographic_);
      nodes_at_.emplace(*at, node);
    }
    return node;
  }

  void read_point(const Json& feature) {
    const auto properties = feature.find("properties");
    const Json geometry = feature.at("geometry");
    const Position at = position_of(geometry.at("coordinates"));
    const std::string name = property_of(properties, {"name", "label", "title", "city", "site"});
    std::string id = property_of(properties, {"id", "node_id", "uid"});
    if (id.empty()) id = feature.find("id") ? feature.at("id").plain_text() : name.empty() ? name_of(at) : name;
    if (builder_.return_to(id)) feature.fail(fmt::format("two points have the id or the name {}", in_quotes(id)));
    const auto [known, is_new] = nodes_named_.emplace(name, declare(id, name, at));
    if (!is_new) known->second = -1;
  }

  static std::string name_of(Position at) { return number_text(at[0]) + " " + number_text(at[1]); }

  std::optional<std::array<std::string, 2>> end_keys(const Json& feature) const {
    if (options_.ends) {
      const std::size_t comma = options_.ends->find(',');
      if (comma == std::string::npos) source_.fail("--ends: expected two properties, such as from,to");
      return std::array{options_.ends->substr(0, comma), options_.ends->substr(comma + 1)};
    }
    const auto properties = feature.find("properties");
    const Record keys = properties ? properties->keys() : Record();
    const auto ends = named_ends(keys);
    if (!ends) return std::nullopt;
    return std::array{std::string(keys[(*ends)[0]]), std::string(keys[(*ends)[1]])};
  }

  /// An id, a name, or an object with those.
  int named_end(const Json& end, std::optional<Position> at) {
    const std::string name = end.is_object() ? property_of(end, {"name"}) : "";
    std::string id = end.is_object() ? property_of(end, {"id", "name"}) : end.plain_text();
    if (id.empty()) end.fail("names no node");
    const auto named = nodes_named_.find(id);
    if (builder_.return_to(id) || named == nodes_named_.end()) {
      const auto location = end.is_object() ? end.find("location") : std::nullopt;
      return declare(id, name, location ? position_of(location->at("coordinates")) : at);
    }
    if (named->second < 0) end.fail(fmt::format("several points have the name {}", in_quotes(id)));
    return named->second;
  }
  int drawn_end(Position at) {
    has_drawn_ends_ = true;
    if (nodes_at_.count(at) > 1)
      source_.fail(fmt::format("several nodes lie at {}, where a line ends; name the ends in properties from and to",
                               name_of(at)));
    const auto known = nodes_at_.find(at);
    return known != nodes_at_.end() ? known->second : declare(name_of(at), "", at);
  }

  void read_line(const Json& feature, std::string_view place) {
    const auto parts = parts_of(feature);
    const auto properties = feature.find("properties");
    const auto keys = end_keys(feature);
    std::array<std::optional<Position>, 2> tips;
    if (!parts.empty()) tips = {parts.front().front(), parts.back().back()};
    std::array<int, 2> ends{};
    for (const int k : {0, 1}) {
      if (keys ? !properties : !tips[k]) feature.fail("the line has no ends");
      ends[k] = keys ? named_end(properties->at((*keys)[k]), tips[k]) : drawn_end(*tips[k]);
    }
    builder_.add_edge(ends[0], ends[1], place);
    for (const std::string_view key : properties ? properties->keys() : Record()) {
      const auto value = properties->find(key);
      if (!value || (keys && std::ranges::count(*keys, key) > 0)) continue;
      const std::string text = value->plain_text();
      builder_.describe_edge(std::string(key), parse_number(trim(text)), text);
    }
    double& length = lengths_.emplace_back(parts.empty() ? std::nan("") : 0);
    for (const std::vector<Position>& part : parts) {
      if (!keys && &part != parts.data() && (&part - 1)->back() != part.front())
        feature.fail("the parts of the line do not join; make each a line of its own");
      for (std::size_t k = 1; k < part.size(); ++k) {
        length += geographic_ ? great_circle(part[k - 1], part[k])
                              : std::hypot(part[k][0] - part[k - 1][0], part[k][1] - part[k - 1][1]);
        if (!keys && part[k] != *tips[0] && part[k] != *tips[1]) bends_.push_back(part[k]);
      }
    }
  }

  /// Lines that were meant to meet, and would not.
  void refuse_slips() const {
    for (const Position& bend : bends_) {
      if (nodes_at_.contains(bend))
        source_.fail(
            fmt::format("a line passes through the node at {} without ending there; split the lines at their "
                        "junctions, or name the ends in properties from and to",
                        name_of(bend)));
    }
    constexpr int most_neighbours = 50;
    const double near = slip_share * std::max(high_[0] - low_[0], high_[1] - low_[1]);
    for (auto node = nodes_at_.begin(); node != nodes_at_.end(); ++node) {
      auto other = std::next(node);
      for (int k = 0; k < most_neighbours && other != nodes_at_.end() && other->first[0] - node->first[0] <= near;
           ++k, ++other) {
        if (other->first == node->first || std::abs(other->first[1] - node->first[1]) > near || options_.format)
          continue;
        source_.fail(fmt::format(
            "the nodes at {} and {} nearly meet; snap them together, or give --format geojson if they are two",
            name_of(node->first), name_of(other->first)));
      }
    }
  }

  /// As the attribute "distance", which is the default weight only if there is no other number.
  void add_lengths(Network& network) const {
    bool has_weights = false;
    for (const auto& [name, attribute] : network.attributes) {
      if (lowercase(name) == "distance") return;
      has_weights = has_weights || (attribute.has_numbers && !is_identifier_heading(name));
    }
    if (std::ranges::any_of(lengths_, [](double length) { return std::isnan(length); })) return;
    network.attributes["distance"] = {.values = lengths_,
                                      .fault = {},
                                      .has_numbers = true,
                                      .identifies = has_weights,
                                      .spellings = {},
                                      .spelling_of = {}};
    if (!has_weights || options_.weight == "distance")
      source_.notes.push_back(
          fmt::format(R"("distance" is the length along each line{})", geographic_ ? ", in km" : ""));
  }

  const Source& source_;
  const ReadOptions& options_;
  NetworkBuilder builder_;
  bool geographic_ = true;
  bool has_drawn_ends_ = false;
  Position low_{infinity, infinity};
  Position high_{-infinity, -infinity};
  std::multimap<Position, int> nodes_at_;
  std::map<std::string, int> nodes_named_;  // -1 for a name that several have.
  std::set<int> placed_;
  std::vector<Position> bends_;
  std::vector<double> lengths_;
};

}  // namespace

bool is_geojson(const Source& source) { return has_keys(source, {"type", "features"}); }

Network read_geojson(const Source& source, const ReadOptions& options) {
  const Source strict = with_json_numbers(source);
  const JsonDocument document(strict);
  return GeojsonReader(source, options).read(document.root());
}

}  // namespace copic
