#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>

#include "copic/error.hpp"
#include "core/products.hpp"
#include "io/instances/instance_json.hpp"
#include "io/text/json_reader.hpp"
#include "io/text/text.hpp"
#include "tools/spelling.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// Reads "nodes" and "edges", and whatever else refers to the nodes.
class GraphReader {
 public:
  explicit GraphReader(const Json& side) : side_(side) {
    const Json nodes = side.at("nodes");
    if (nodes.is_list()) {
      nodes.for_each([&](const Json& item) {
        graph_.names.push_back(item.name());
        if (!numbers_.emplace(item.name(), length(numbers_)).second)
          item.fail(fmt::format("the name {} appears twice", in_quotes(item.name())));
      });
    }
    graph_.nodes = nodes.is_list() ? length(graph_.names) : nodes.integer();
    graph_.edges = side.at("edges").map([&](const Json& edge) {
      return Edge{node(edge.item(0, 2, "[from, to]")), node(edge.item(1, 2, "[from, to]"))};
    });
  }

  int node(const Json& value) const {
    if (graph_.names.empty()) return value.integer();
    const auto found = numbers_.find(value.name());
    if (found == numbers_.end()) value.fail(unknown_name("node", printable(value.name()), graph_.names));
    return found->second;
  }
  std::optional<int> optional_node(std::string_view key) const {
    const auto value = side_.find(key);
    return value ? std::optional(node(*value)) : std::nullopt;
  }
  bool directed() const {
    const auto value = side_.find("directed");
    return value && value->boolean();
  }
  Graph take() { return std::move(graph_); }

 private:
  const Json& side_;
  Graph graph_;
  std::unordered_map<std::string, int> numbers_;
};

Family read_partition(const Json& side) {
  Partition partition{side.at("block").integers()};
  const bool ranged = side.find("lower") || side.find("upper");
  if (ranged && side.find("count")) side.fail(R"(give either "count", or "lower" and "upper" with "k")");
  partition.lower = side.at(ranged ? "lower" : "count").integers();
  if (ranged) partition.upper = side.at("upper").integers();
  if (ranged && partition.upper.size() != partition.lower.size()) {
    side.at("upper").fail(
        fmt::format("length {}, but lower has length {}", partition.upper.size(), partition.lower.size()));
  }
  if (const auto k = side.find("k")) partition.k = k->integer();
  return partition;
}

Family read_linear_matroid(const Json& side) {
  LinearMatroid matroid{side.at("matrix").map([](const Json& row) { return row.map(&Json::long_integer); })};
  if (const auto modulus = side.find("modulus")) matroid.modulus = modulus->long_integer();
  return matroid;
}

Family read_assignment(const Json& side) {
  Assignment assignment;
  const auto count = [&](std::string_view key, std::vector<std::string>& names) {
    const Json value = side.at(key);
    return value.is_list() ? length(names = value.map(&Json::name)) : value.integer();
  };
  assignment.rows = count("rows", assignment.row_names);
  assignment.columns = count("columns", assignment.column_names);
  return assignment;
}

Family read_path(const Json& side) {
  GraphReader graph(side);
  Path path{
      .source = graph.node(side.at("source")), .target = graph.node(side.at("target")), .directed = graph.directed()};
  path.graph = graph.take();
  return path;
}

Family read_cut(const Json& side) {
  GraphReader graph(side);
  Cut cut{
      .source = graph.optional_node("source"), .target = graph.optional_node("target"), .directed = graph.directed()};
  cut.graph = graph.take();
  return cut;
}

Family read_tour(const Json& side) {
  GraphReader graph(side);
  return Tour{graph.take(), graph.directed()};
}

Family read_ordering(const Json& side) {
  const Json items = side.at("items");
  if (!items.is_list()) return Ordering{items.integer()};
  std::unordered_set<std::string> seen;
  std::vector<std::string> names = items.map([&](const Json& item) {
    if (!seen.insert(item.name()).second) item.fail(fmt::format("the name {} appears twice", in_quotes(item.name())));
    return item.name();
  });
  return Ordering{length(names), std::move(names)};
}

/// `keys` are allowed beside the family's own.
Family read_family(const Json& json, std::vector<std::string> keys);

template <class Owner>
Owner with_filters(Owner owner, const Json& json) {
  if (const auto include = json.find("include")) owner.include = include->integers();
  if (const auto exclude = json.find("exclude")) owner.exclude = exclude->integers();
  return owner;
}

Family read_product(const Json& side) {
  return Product{side.at("parts").map([](const Json& part) {
    for (const char* key : {"cost", "labels"}) {
      if (part.find(key)) part.at(key).fail("belongs to the whole side, with the elements of one part after the other");
    }
    return with_filters(ProductPart{read_family(part, {"family", "include", "exclude"})}, part);
  })};
}

struct FamilyFormat {
  std::string name;
  std::vector<std::string> keys;
  Family (*read)(const Json&);
};

const std::vector<FamilyFormat>& family_formats() {
  static const std::vector<FamilyFormat> formats{
      {"free", {"size"}, [](const Json& s) -> Family { return Free{s.at("size").integer()}; }},
      {"uniform",
       {"size", "k"},
       [](const Json& s) -> Family {
         return Uniform{s.at("size").integer(), s.at("k").integer()};
       }},
      {"partition", {"block", "count", "lower", "upper", "k"}, read_partition},
      {"spanning_tree",
       {"nodes", "edges"},
       [](const Json& s) -> Family { return SpanningTree{GraphReader(s).take()}; }},
      {"linear_matroid", {"matrix", "modulus"}, read_linear_matroid},
      {"assignment", {"rows", "columns"}, read_assignment},
      {"matching", {"nodes", "edges"}, [](const Json& s) -> Family { return Matching{GraphReader(s).take()}; }},
      {"path", {"nodes", "edges", "source", "target", "directed"}, read_path},
      {"cut", {"nodes", "edges", "source", "target", "directed"}, read_cut},
      {"set_cover",
       {"items", "sets"},
       [](const Json& s) -> Family {
         return SetCover{s.at("items").integer(), s.at("sets").map(&Json::integers)};
       }},
      {"tour", {"nodes", "edges", "directed"}, read_tour},
      {"independent_set",
       {"nodes", "edges"},
       [](const Json& s) -> Family { return IndependentSet{GraphReader(s).take()}; }},
      {"ordering", {"items"}, read_ordering},
      {"explicit",
       {"size", "sets"},
       [](const Json& s) -> Family {
         return Explicit{s.at("size").integer(), s.at("sets").map(&Json::integers)};
       }},
      {"product", {"parts"}, read_product},
  };
  return formats;
}

Family read_family(const Json& json, std::vector<std::string> keys) {
  std::vector<std::string> names;
  const FamilyFormat* format = nullptr;
  const auto family = json.find("family");
  for (const FamilyFormat& candidate : family_formats()) {
    names.push_back(candidate.name);
    if (family && family->text() == candidate.name) format = &candidate;
    if (!family || format == &candidate) keys.insert(keys.end(), candidate.keys.begin(), candidate.keys.end());
  }
  if (!family) json.allow_keys(keys);
  if (!format) json.at("family").fail(unknown_name("family", printable(json.at("family").text()), names));
  json.allow_keys(keys);
  return format->read(json);
}

Side read_side(const Json& json) {
  Side side{read_family(json, {"family", "cost", "labels", "include", "exclude"})};
  const auto per_element = [&](std::string_view key) {
    auto list = json.find(key);
    const std::int64_t size = element_count(side.family);
    if (list && list->size() == 0 && size > 0) list->fail(fmt::format("length 0, but there are {} elements", size));
    return list;
  };
  if (const auto cost = per_element("cost")) side.cost = cost->map(&Json::number);
  if (const auto labels = per_element("labels")) side.labels = labels->map(&Json::name);
  return with_filters(std::move(side), json);
}

Constraint read_constraint(const Json& json) {
  json.allow_keys({"name", "x", "y", "shared", "min", "max"});
  if (!json.find("x") && !json.find("y") && !json.find("shared")) json.fail("a row needs weights: x, y or shared");
  Constraint row;
  if (const auto name = json.find("name")) row.name = name->name();
  for (const auto& [key, list] : {std::pair("x", &row.x), std::pair("y", &row.y), std::pair("shared", &row.shared)}) {
    const auto given = json.find(key);
    if (!given) continue;
    Weights& weights = *list;
    given->for_each([&](const Json& item) {
      if (!weights.values.empty() && item.is_list() == weights.elements.empty())
        item.fail("give a number for each element, or [element, weight] pairs, but not both");
      if (item.is_list()) weights.elements.push_back(item.item(0, 2, "[element, weight]").integer());
      weights.values.push_back(item.is_list() ? item.item(1, 2, "[element, weight]").number() : item.number());
    });
  }
  if (const auto min = json.find("min")) row.min = min->number();
  if (const auto max = json.find("max")) row.max = max->number();
  return row;
}

Matrix read_matrix(const Json& json) {
  std::int64_t columns = -1;
  json.for_each([&](const Json& row) {
    if (columns < 0) columns = row.size();
    if (row.size() != columns) row.fail(fmt::format("length {}, but the first row has length {}", row.size(), columns));
  });
  columns = std::max<std::int64_t>(columns, 0);
  std::vector<double> values;
  values.reserve(json.size() * columns);
  json.for_each([&](const Json& row) { row.for_each([&](const Json& cell) { values.push_back(cell.number()); }); });
  return Matrix::from_values(static_cast<int>(json.size()), static_cast<int>(columns), std::move(values));
}

Interaction read_interaction(const Json& json) {
  json.allow_keys({"dense", "sparse", "diagonal", "factors", "kronecker"});
  if (json.keys().size() != 1) json.fail("give exactly one of dense, sparse, diagonal, factors and kronecker");
  const std::string_view form = json.keys()[0];
  const Json data = json.at(form);
  if (form == "dense") return read_matrix(data);
  if (form == "diagonal") return Diagonal{data.map(&Json::number)};
  if (form == "sparse") {
    return Sparse{data.map([](const Json& cell) {
      const auto item = [&](int index) { return cell.item(index, 3, "[i, j, q]"); };
      return Entry{item(0).integer(), item(1).integer(), item(2).number()};
    })};
  }
  data.allow_keys({"left", "right"});
  if (form == "factors") return Factors{read_matrix(data.at("left")), read_matrix(data.at("right"))};
  return Kronecker{read_matrix(data.at("left")), read_matrix(data.at("right"))};
}

}  // namespace

Problem read_instance(const Source& source) {
  const JsonDocument document(source);
  const Json root = document.root();
  require_version(root, instance_version);
  root.allow_keys({"version", "name", "sense", "x", "y", "interaction", "offset", "constraints", "remainders"});
  Problem problem{read_side(root.at("x"))};
  const Json y = root.at("y");
  if (!y.is_text()) {
    problem.y = read_side(y);
  } else if (y.text() != "same") {
    y.fail(fmt::format(R"(expected a side or "same", found {})", in_quotes(y.text())));
  }
  problem.interaction = read_interaction(root.at("interaction"));
  if (const auto offset = root.find("offset")) problem.offset = offset->number();
  if (const auto name = root.find("name")) problem.name = name->name();
  if (const auto sense = root.find("sense"); sense && sense->text() != "min") {
    if (sense->text() != "max") sense->fail(unknown_name("sense", printable(sense->text()), {"min", "max"}));
    problem.sense = Sense::maximize;
  }
  if (const auto rows = root.find("constraints")) problem.constraints = rows->map(read_constraint);
  if (const auto remainders = root.find("remainders")) {
    remainders->allow_keys({"x", "y", "offset"});
    problem.remainders = {remainders->at("x").map(&Json::number), remainders->at("y").map(&Json::number),
                          remainders->at("offset").number()};
    if (root.find("version") && root.at("version").integer() < 3) root.at("version").fail("remainders need version 3");
  }
  if (root.find("version") && root.at("version").integer() == 1 && has_rows_or_products(problem))
    root.at("version").fail("constraints and products need version 2");
  try {
    validate(problem);
  } catch (const InputError& error) {
    source.fail(error.what());
  }
  if (root.find("version") && root.at("version").integer() < 3 && has_independent_sets_or_orderings(problem))
    root.at("version").fail("independent sets and orderings need version 3");
  return problem;
}

}  // namespace copic
