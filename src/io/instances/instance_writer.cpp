#include <cmath>

#include "copic/error.hpp"
#include "copic/io.hpp"
#include "core/products.hpp"
#include "core/repeated_coupling.hpp"
#include "io/instances/instance_json.hpp"
#include "io/text/json_writer.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

struct FamilyWriter {
  JsonWriter& json;

  void node(const Graph& graph, int v) const { graph.names.empty() ? json.value(v) : json.value(graph.names[v]); }
  void graph(const Graph& graph) const {
    count("nodes", graph.nodes, graph.names);
    json.key("edges").begin_array();
    for (const auto [from, to] : graph.edges) {
      json.begin_array();
      node(graph, from);
      node(graph, to);
      json.end_array();
    }
    json.end_array();
  }
  void terminals(const Graph& graph, int source, int target, bool directed) const {
    json.key("source");
    node(graph, source);
    json.key("target");
    node(graph, target);
    json.field("directed", directed);
  }
  void count(const char* key, int number, const std::vector<std::string>& names) const {
    names.empty() ? json.field(key, number) : json.field(key, names);
  }

  void operator()(const Free& f) const { json.field("size", f.size); }
  void operator()(const Uniform& f) const { json.field("size", f.size).field("k", f.k); }
  void operator()(const Partition& f) const {
    json.field("block", f.block).field(f.upper.empty() ? "count" : "lower", f.lower);
    if (!f.upper.empty()) json.field("upper", f.upper);
    if (f.k) json.field("k", f.k);
  }
  void operator()(const SpanningTree& f) const { graph(f.graph); }
  void operator()(const LinearMatroid& f) const {
    json.field("matrix", f.matrix);
    if (f.modulus) json.field("modulus", f.modulus);
  }
  void operator()(const Assignment& f) const {
    count("rows", f.rows, f.row_names);
    count("columns", f.columns, f.column_names);
  }
  void operator()(const Matching& f) const { graph(f.graph); }
  void operator()(const Path& f) const {
    graph(f.graph);
    terminals(f.graph, f.source, f.target, f.directed);
  }
  void operator()(const Cut& f) const {
    graph(f.graph);
    if (f.source && f.target) terminals(f.graph, *f.source, *f.target, f.directed);
  }
  void operator()(const SetCover& f) const { json.field("items", f.items).field("sets", f.sets); }
  void operator()(const Tour& f) const {
    graph(f.graph);
    json.field("directed", f.directed);
  }
  void operator()(const IndependentSet& f) const { graph(f.graph); }
  void operator()(const Ordering& f) const { count("items", f.items, f.names); }
  void operator()(const Explicit& f) const { json.field("size", f.size).field("sets", f.sets); }
  void operator()(const Custom& /*custom*/) const {
    throw InputError("a family that is given by its oracle cannot be written to a file");
  }
  void operator()(const Matroid& /*matroid*/) const {
    throw InputError("a matroid that is given by its independence test cannot be written to a file");
  }
  void operator()(const Product& f) const {
    json.key("parts").begin_array();
    for (const ProductPart& part : f.parts) {
      std::visit(FamilyWriter{json.begin_object().field("family", family_name(part.family))}, part.family);
      filters(part);
      json.end_object();
    }
    json.end_array();
  }
  void filters(const auto& owner) const {
    if (!owner.include.empty()) json.field("include", owner.include);
    if (!owner.exclude.empty()) json.field("exclude", owner.exclude);
  }
};

void write_side(JsonWriter& json, const Side& side) {
  json.begin_object().field("family", family_name(side.family));
  std::visit(FamilyWriter{json}, side.family);
  if (!side.cost.empty()) json.field("cost", side.cost);
  if (!side.labels.empty()) json.field("labels", side.labels);
  FamilyWriter{json}.filters(side);
  json.end_object();
}

void write_matrix(JsonWriter& json, const char* key, const Matrix& matrix) {
  json.key(key).begin_array();
  for (int i = 0; i < matrix.rows(); ++i) json.value(matrix.row(i));
  json.end_array();
}

void write_interaction(JsonWriter& json, const Problem& problem) {
  const auto m = static_cast<int>(element_count(problem.x.family));
  const int n = problem.y ? static_cast<int>(element_count(problem.y->family)) : m;
  const auto two_matrices = [&](const char* key, const auto& q) {
    write_matrix(json.key(key).begin_object(), "left", q.left);
    write_matrix(json, "right", q.right);
    json.end_object();
  };
  std::visit(Overloaded{[&](const Matrix& q) { write_matrix(json, "dense", q); },
                        [&](const Diagonal& q) { json.field("diagonal", q.values); },
                        [&](const Factors& q) { two_matrices("factors", q); },
                        [&](const Kronecker& q) { two_matrices("kronecker", q); },
                        [&](const Sparse& q) {
                          json.key("sparse").begin_array();
                          for_each_repeated(q, m, n, [&](const Entry& entry) {
                            json.begin_array().value(entry.row).value(entry.column).value(entry.value).end_array();
                          });
                          json.end_array();
                        }},
             problem.interaction);
}

void write_weights(JsonWriter& json, const char* key, const Weights& weights) {
  if (weights.elements.empty()) return void(json.field(key, weights.values));
  json.key(key).begin_array();
  for (int k = 0; k < length(weights.values); ++k)
    json.begin_array().value(weights.elements[k]).value(weights.values[k]).end_array();
  json.end_array();
}

void write_constraint(JsonWriter& json, const Constraint& row) {
  json.begin_object();
  if (!row.name.empty()) json.field("name", row.name);
  if (!row.x.values.empty() || (row.y.values.empty() && row.shared.values.empty())) write_weights(json, "x", row.x);
  if (!row.y.values.empty()) write_weights(json, "y", row.y);
  if (!row.shared.values.empty()) write_weights(json, "shared", row.shared);
  if (row.min > -infinity) json.field("min", row.min);
  if (row.max < infinity) json.field("max", row.max);
  json.end_object();
}

/// Whether they could move an objective by a hundredth of the least tolerance that is promised.
bool has_telling_remainders(const Problem& problem) {
  double size = std::abs(problem.remainders.offset);
  for (const double rest : problem.remainders.x) size += std::abs(rest);
  for (const double rest : problem.remainders.y) size += std::abs(rest);
  return size > 1e-11;
}

}  // namespace

std::string problem_json(const Problem& problem) {
  validate(problem);
  const bool has_remainders = has_telling_remainders(problem);
  const bool needs_third = has_remainders || has_independent_sets_or_orderings(problem);
  JsonWriter json;
  json.begin_object().field("version", needs_third ? 3 : has_rows_or_products(problem) ? 2 : 1);
  if (!problem.name.empty()) json.field("name", problem.name);
  write_side(json.field("sense", problem.sense == Sense::minimize ? "min" : "max").key("x"), problem.x);
  problem.y ? write_side(json.key("y"), *problem.y) : void(json.field("y", "same"));
  write_interaction(json.key("interaction").begin_object(), problem);
  json.end_object().field("offset", problem.offset);
  if (!problem.constraints.empty()) {
    json.key("constraints").begin_array();
    for (const Constraint& row : problem.constraints) write_constraint(json, row);
    json.end_array();
  }
  if (has_remainders) {
    const auto& [x, y, offset] = problem.remainders;
    json.key("remainders").begin_object().field("x", x).field("y", y).field("offset", offset).end_object();
  }
  return json.end_object().finish();
}

}  // namespace copic
