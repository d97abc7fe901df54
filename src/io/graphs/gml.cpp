// GML: keys followed by values, and a value may be a list of more in brackets.
#include <fmt/format.h>

#include <cctype>

#include "core/size_limits.hpp"
#include "io/graphs/network.hpp"
#include "io/text/entities.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

/// A string's content, with character entities such as &#228; and &amp; decoded.
std::string gml_text(std::string_view token) {
  return token.starts_with('"') ? without_entities(token.substr(1, token.size() - 2)) : std::string(token);
}

class GmlReader {
 public:
  explicit GmlReader(const Source& source) : source_(source), rest_(source.text), builder_(source) {}

  /// Moves past "graph [", and anything before it.
  bool find_graph(int most_tokens) {
    for (std::string_view before, token; most_tokens-- > 0 && !(token = next()).empty(); before = token) {
      if (token == "[" && lowercase(before) == "graph") return true;
    }
    return false;
  }

  Network read() {
    find_graph(std::numeric_limits<int>::max());
    bool directed = false;
    // Edges may come before their nodes, so they are read in a second pass.
    std::vector<std::string_view> edges;
    for_each_pair([&](std::string_view key, std::string_view value) {
      if (key == "directed") directed = gml_text(value) != "0" && lowercase(gml_text(value)) != "false";
      if (value != "[") return;
      if (key == "edge") edges.push_back(rest_);
      const Fields fields = read_fields(1);
      if (key != "node") return;
      builder_.declare_node(required(fields, "id", key), key);
      for (const auto& field : fields) {
        const bool is_height = field.nested && field.key == "h";
        if (!is_height) builder_.describe_node(field.key, gml_text(field.value));
      }
    });
    if (const std::string_view end = rest_; find_graph(1000))
      source_.fail_at(end, "a second graph follows, but a file may hold only one");
    for (const std::string_view edge : edges) read_edge(edge);
    return builder_.finish(directed);
  }

 private:
  struct Field {
    std::string_view key;
    std::string_view value;
    bool nested;
  };
  using Fields = std::vector<Field>;

  std::string_view next() {
    while (true) {
      rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \t\n")));
      if (!rest_.starts_with('#')) break;
      take_line(rest_);
    }
    std::size_t end = rest_.starts_with('[') || rest_.starts_with(']') ? 1 : rest_.find_first_of(" \t\n[]");
    if (rest_.starts_with('"')) end = std::min(rest_.find('"', 1), rest_.size() - 1) + 1;
    const std::string_view token = rest_.substr(0, end);
    rest_.remove_prefix(token.size());
    return token;
  }

  /// Up to the bracket that closes the current list.
  template <class Visit>
  void for_each_pair(Visit visit) {
    for (std::string_view key; (key = next()) != "]";) {
      if (key.empty()) source_.fail_at(key, "the file ends before a closing bracket");
      if (!std::isalpha(static_cast<unsigned char>(key[0])) && key[0] != '_')
        source_.fail_at(key, fmt::format("expected a key, found {}", in_quotes(key)));
      const std::string_view value = next();
      if (value.empty() || value == "]") source_.fail_at(key, fmt::format("the key {} has no value", in_quotes(key)));
      if (value[0] == '"' && (value.size() < 2 || value.back() != '"'))
        source_.fail_at(value, "a string is not closed");
      visit(key, value);
    }
  }

  /// A list's own fields, those of its "graphics", and those of a list that holds its data.
  Fields read_fields(int depth) {
    if (depth > max_nesting) source_.fail_at(rest_, fmt::format("nesting is deeper than the limit of {}", max_nesting));
    Fields fields;
    for_each_pair([&](std::string_view key, std::string_view value) {
      if (value != "[") return fields.push_back({key, value, depth > 1});
      const Fields inner = read_fields(depth + 1);
      if (key == "graphics") fields.insert(fields.end(), inner.begin(), inner.end());
      if (const auto text = std::ranges::find(inner, "text", &Field::key);
          key == "LabelGraphics" && text != inner.end())
        fields.push_back({key, text->value, depth > 1});
      if (depth > 1 || (key != "data" && key != "attributes" && key != "properties")) return;
      for (const Field& field : inner) fields.push_back({field.key, field.value, field.key == "id"});
    });
    return fields;
  }

  std::string required(const Fields& fields, std::string_view key, std::string_view place) const {
    const auto field =
        std::find_if(fields.begin(), fields.end(), [&](const Field& f) { return f.key == key && !f.nested; });
    if (field == fields.end())
      source_.fail_at(place, fmt::format("the {} has no {}", key == "id" ? "node" : "edge", key));
    return gml_text(field->value);
  }

  void read_edge(std::string_view start) {
    rest_ = start;
    const Fields fields = read_fields(1);
    const int from = builder_.node(required(fields, "source", start), start);
    builder_.add_edge(from, builder_.node(required(fields, "target", start), start), start);
    for (const auto& [key, value, nested] : fields) {
      if (nested || key == "source" || key == "target") continue;
      // yEd may repeat a label as the text of its drawing.
      const bool is_caption = key == "LabelGraphics";
      if (is_caption && std::ranges::count(fields, "label", &Field::key) > 0) continue;
      const std::string text = gml_text(value);
      builder_.describe_edge(is_caption ? "label" : std::string(key), parse_number(trim(text)), text);
    }
  }

  const Source& source_;
  std::string_view rest_;
  NetworkBuilder builder_;
};

}  // namespace

bool is_gml(const Source& source) { return GmlReader(source).find_graph(40); }

Network read_gml(const Source& source) { return GmlReader(source).read(); }

}  // namespace copic
