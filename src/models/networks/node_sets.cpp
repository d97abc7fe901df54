// Models that choose nodes of a graph: the heaviest cut, the ground state of spins, and the heaviest subgraph.
#include <fmt/format.h>

#include <cmath>

#include "core/exact_costs.hpp"
#include "io/report/pictures.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "models/networks/route_network.hpp"

namespace copic {
namespace {

class NodeSetModel : public Model {
 public:
  NodeSetModel(std::string name, models::Links links) : Model(std::move(name)), links_(std::move(links)) {}

 protected:
  const Graph& graph() const { return links_.graph; }
  std::vector<char> flags(const Solution& solution) const { return indicator(graph().nodes, solution.x); }
  Member others(const Solution& solution) const {
    std::vector<char> chosen = flags(solution);
    for (char& flag : chosen) flag ^= 1;
    return support(chosen);
  }
  /// The edges, without loops, for which test(how many of their ends are chosen, weight) holds.
  template <class Test>
  Member edges_where(const Solution& solution, Test test) const {
    const std::vector<char> chosen = flags(solution);
    Member edges;
    for (int e = 0; e < length(graph().edges); ++e) {
      const auto [u, v] = graph().edges[e];
      if (u != v && test(chosen[u] + chosen[v], links_.weight[e])) edges.push_back(e);
    }
    return edges;
  }
  AnswerTable node_table(const char* heading, const Solution& solution, std::array<double, 2> values) const {
    AnswerTable table{{"node", heading}};
    for (const char flag : flags(solution))
      table.rows.push_back({AnswerTable::name(graph().names, length(table.rows)), values[flag]});
    return table;
  }
  std::string picture(const std::vector<Layer>& layers) const {
    return layered_picture(graph(), links_.positions, layers);
  }

 private:
  models::Links links_;
};

class CutModel final : public NodeSetModel {
 public:
  using NodeSetModel::NodeSetModel;

  void write_answer(const Problem& /*problem*/, const Solution& solution, JsonWriter& json) const override {
    write_chosen(json.key("side"), graph().names, solution.x);
  }
  std::string headline(const Problem& /*problem*/, const Result& result) const override {
    return fmt::format("{} weighs {}, and has {} of the {}.", superlative(result, "heaviest", "cut"),
                       rounded_text(result.objective.value_or(0)), cut({result.x, result.y}).size(),
                       counted(graph().edges.size(), "edge"));
  }
  std::vector<Listing> describe(const Problem& /*problem*/, const Solution& solution) const override {
    return {list_chosen("One side", graph().names, solution.x),
            list_chosen("The other side", graph().names, others(solution))};
  }
  AnswerTable table(const Problem& /*problem*/, const Solution& solution) const override {
    return node_table("side", solution, {0, 1});
  }
  std::string figures(const Problem& /*problem*/, const Solution& solution) const override {
    return picture({{"cut edges", "#777", 0.5, cut(solution)},
                    {"one side", first_colour, 0, {}, solution.x},
                    {"the other side", second_colour, 0, {}, others(solution)}});
  }
  Solution identity(const Problem& /*problem*/, const Solution& solution) const override {
    return {std::min(solution.x, others(solution))};
  }

 private:
  Member cut(const Solution& solution) const {
    return edges_where(solution, [](int ends, double /*weight*/) { return ends == 1; });
  }
};

class IsingModel final : public NodeSetModel {
 public:
  using NodeSetModel::NodeSetModel;

  void write_answer(const Problem& /*problem*/, const Solution& solution, JsonWriter& json) const override {
    const std::vector<char> up = flags(solution);
    json.key("spins").begin_array();
    for (int v = 0; v < graph().nodes; ++v) {
      graph().names.empty() ? json.begin_array().value(v) : json.begin_array().value(graph().names[v]);
      json.value(up[v] ? 1 : -1).end_array();
    }
    json.end_array();
  }
  std::string headline(const Problem& /*problem*/, const Result& result) const override {
    return fmt::format("{} is {}, with {} frustrated.", superlative(result, "lowest", "energy"),
                       rounded_text(result.objective.value_or(0)),
                       counted(frustrated({result.x, result.y}).size(), "coupling"));
  }
  std::vector<Listing> describe(const Problem& /*problem*/, const Solution& solution) const override {
    return {list_chosen("Spins that are +1", graph().names, solution.x),
            list_chosen("Spins that are -1", graph().names, others(solution))};
  }
  AnswerTable table(const Problem& /*problem*/, const Solution& solution) const override {
    return node_table("spin", solution, {-1, 1});
  }
  std::string figures(const Problem& /*problem*/, const Solution& solution) const override {
    return picture({{"frustrated couplings", shared_colour, 0.8, frustrated(solution)},
                    {"+1", first_colour, 0, {}, solution.x},
                    {"-1", second_colour, 0, {}, others(solution)}});
  }

 private:
  Member frustrated(const Solution& solution) const {
    return edges_where(solution, [](int ends, double weight) { return ends == 1 ? weight < 0 : weight > 0; });
  }
};

class SubgraphModel final : public NodeSetModel {
 public:
  using NodeSetModel::NodeSetModel;

  void write_answer(const Problem& /*problem*/, const Solution& solution, JsonWriter& json) const override {
    write_chosen(json.key("nodes"), graph().names, solution.x);
  }
  std::string headline(const Problem& problem, const Result& result) const override {
    return fmt::format("{} has {} that weigh {}.",
                       superlative(result, problem.sense == Sense::maximize ? "heaviest" : "lightest",
                                   "subgraph of " + counted(result.x.size(), "node")),
                       counted(inside({result.x, result.y}).size(), "edge"),
                       rounded_text(result.objective.value_or(0)));
  }
  std::vector<Listing> describe(const Problem& /*problem*/, const Solution& solution) const override {
    return {list_chosen("Nodes", graph().names, solution.x)};
  }
  AnswerTable table(const Problem& /*problem*/, const Solution& solution) const override {
    AnswerTable table{{"node"}};
    for (const int v : solution.x) table.rows.push_back({AnswerTable::name(graph().names, v)});
    return table;
  }
  std::string figures(const Problem& /*problem*/, const Solution& solution) const override {
    return picture({{"the subgraph", first_colour, 0.6, inside(solution), solution.x}});
  }

 private:
  Member inside(const Solution& solution) const {
    return edges_where(solution, [](int ends, double /*weight*/) { return ends == 2; });
  }
};

/// What an edge of weight 1 adds to the objective.
struct EdgeTerms {
  double constant;
  double each_end;
  double both_ends;
};

template <class Kind>
Input node_set_input(const char* name, models::Links links, Family family, Sense sense, EdgeTerms edge,
                     EdgeTerms loop) {
  ExactCosts costs{{std::vector<Accumulator>(links.graph.nodes)}};
  Sparse q;
  for (int e = 0; e < length(links.weight); ++e) {
    const auto [u, v] = links.graph.edges[e];
    const double weight = links.weight[e];
    if (std::isinf(weight))
      throw InputError(fmt::format("the edge {} has an infinite weight, but this model needs finite ones",
                                   link_name(links.graph, e)));
    const EdgeTerms terms = u == v ? loop : edge;
    costs.offset.add(terms.constant * weight);
    for (const int end : {u, v}) costs.of_side[0][end].add(terms.each_end * weight);
    if (u != v) q.entries.push_back({u, v, terms.both_ends * weight});
  }
  Input input{{{std::move(family), {}, links.graph.names}, std::nullopt, std::move(q), 0, sense}};
  costs.store_in(input.problem);
  if (links.directed)
    input.notes.emplace_back("this model has no directions, so each arc counts as an edge of its own");
  input.model = std::make_shared<Kind>(name, std::move(links));
  return input;
}

}  // namespace

Input models::max_cut(Links links) {
  complete(links);
  const Free nodes{links.graph.nodes};
  return node_set_input<CutModel>("max-cut", std::move(links), nodes, Sense::maximize, {0, 1, -2}, {0, 0, 0});
}

/// With s = 2x − 1.
Input models::ising(Links links) {
  complete(links);
  const Free nodes{links.graph.nodes};
  return node_set_input<IsingModel>("ising", std::move(links), nodes, Sense::minimize, {1, -2, 4}, {-1, 1, 0});
}

Input models::subgraph(Links links, int size, Sense sense) {
  complete(links);
  const Uniform nodes{links.graph.nodes, size};
  if (size < 0 || size > nodes.size)
    throw InputError(fmt::format("size: {} is not between 0 and {}, the number of nodes", size, nodes.size));
  return node_set_input<SubgraphModel>("subgraph", std::move(links), nodes, sense, {0, 0, 1}, {0, 0.5, 0});
}

}  // namespace copic
