// Quadratic spanning trees, from Cordone and Passeri's AMPL data: n, m, Edges, c[u,v] and q[u,v,w,z].
// Both orders of a pair of edges count.
#include <fmt/format.h>

#include <cmath>
#include <map>

#include "core/size_limits.hpp"
#include "io/text/text.hpp"
#include "models/models.hpp"
#include "tools/rounding.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

class TreeModel final : public Model {
 public:
  TreeModel() : Model("qmst") {}

  void write_answer(const Problem& problem, const Solution& solution, JsonWriter& json) const override {
    write_links(json.key("edges"), *graph_of(problem.x.family), solution.x);
  }
  AnswerTable table(const Problem& problem, const Solution& solution) const override {
    const Graph& graph = *graph_of(problem.x.family);
    AnswerTable table{{"from", "to"}};
    for (const int e : solution.x)
      table.rows.push_back(
          {AnswerTable::name(graph.names, graph.edges[e].from), AnswerTable::name(graph.names, graph.edges[e].to)});
    return table;
  }
  std::string side_name(int /*side*/) const override { return "Tree"; }
};

/// Repeated entries stay apart where their sum would be rounded.
void make_dense_if_exact(Table& q) {
  Matrix sums = Matrix::zeros(q.rows, q.columns);
  for (const auto [e, f, value] : std::get<Sparse>(q.values).entries) {
    const double sum = sums(e, f) + value;
    if (std::isfinite(sum) && lost_in_sum(sums(e, f), value, sum) != 0) return;
    sums(e, f) = sum;
  }
  q.values = std::move(sums);
}

class AmplReader {
 public:
  explicit AmplReader(const Source& source) : source_(source), rest_(source.text) {}

  Input read() {
    for (std::string_view word; !(word = next()).empty() && word != "end";) {
      if (word == "data" || word == ";") continue;
      if (word != "param" && word != "set")
        source_.fail_at(word, fmt::format(R"(expected "param" or "set", found {})", in_quotes(word)));
      read_statement(next());
    }
    if (!has_edges_) source_.fail("the set Edges is missing");
    if (declared_edges_.value_or(length(graph_.edges)) != length(graph_.edges)) {
      source_.fail(fmt::format("m is {}, but Edges lists {}", *declared_edges_, graph_.edges.size()));
    }
    if (!has_pairs_) source_.fail("the parameter q is missing");
    const int m = length(graph_.edges);
    for (int v = 1; v <= graph_.nodes; ++v) graph_.names.push_back(std::to_string(v));
    Table q{m, m, std::move(pairs_)};
    if (4 * std::ssize(std::get<Sparse>(q.values).entries) > std::int64_t{m} * m) make_dense_if_exact(q);
    return naming(source_, [&] { return models::qmst(std::move(graph_), std::move(cost_), std::move(q)); });
  }

 private:
  /// Brackets, commas and := only separate; a semicolon is a word of its own.
  std::string_view next() {
    constexpr std::string_view separators = " \t\n()[],:=;#";
    while (true) {
      rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(separators.substr(0, separators.size() - 2))));
      if (!rest_.starts_with('#')) break;
      take_line(rest_);
    }
    const std::string_view word = rest_.substr(0, rest_.starts_with(';') ? 1 : rest_.find_first_of(separators));
    rest_.remove_prefix(word.size());
    return word;
  }
  bool statement_continues() {
    const std::string_view before = rest_;
    const std::string_view word = next();
    if (word.empty()) source_.fail_at(word, "the file ends before a semicolon");
    if (word != ";") rest_ = before;
    return word != ";";
  }
  double number() {
    last_ = next();
    const auto value = parse_number(last_);
    if (!value) source_.fail_at(last_, fmt::format("expected a number, found {}", in_quotes(last_)));
    return *value;
  }
  int whole(std::string_view what, int lowest, int highest) {
    const double value = number();
    if (value < lowest || value > highest || value != std::floor(value)) {
      source_.fail_at(last_, fmt::format("{} must be a whole number from {} to {}, not {}", what, lowest, highest,
                                         in_quotes(last_)));
    }
    return static_cast<int>(value);
  }
  Edge ends() { return {whole("a node", 1, graph_.nodes) - 1, whole("a node", 1, graph_.nodes) - 1}; }
  int edge() {
    const auto [from, to] = ends();
    const auto found = numbers_.find(std::minmax(from, to));
    if (found == numbers_.end()) source_.fail_at(last_, fmt::format("({},{}) is not in Edges", from + 1, to + 1));
    return found->second;
  }

  void read_statement(std::string_view name) {
    has_edges_ = has_edges_ || name == "Edges";
    has_pairs_ = has_pairs_ || name == "q";
    while (statement_continues()) {
      if (name == "n" && graph_.nodes == 0) {
        graph_.nodes = whole("n", 1, max_elements);
      } else if (name == "m" && !declared_edges_) {
        declared_edges_ = whole("m", 0, max_elements);
      } else if (name == "Edges") {
        const auto [from, to] = graph_.edges.emplace_back(ends());
        if (!numbers_.emplace(std::minmax(from, to), length(cost_)).second)
          source_.fail_at(last_, "an edge is listed twice");
        cost_.push_back(0);
      } else if (name == "c") {
        const int e = edge();
        const double cost = number();
        if (cost_[e] != 0 && cost_[e] != cost) source_.fail_at(last_, "the edge has two different costs");
        cost_[e] = cost;
      } else if (name == "q") {
        pairs_.entries.push_back({edge(), edge(), number()});
      } else {
        source_.fail_at(name,
                        fmt::format("expected one value for n and for m, and lists for Edges, c and q, but found {}",
                                    in_quotes(name)));
      }
    }
  }

  const Source& source_;
  std::string_view rest_;
  std::string_view last_;
  Graph graph_;
  std::optional<int> declared_edges_;
  bool has_edges_ = false;
  bool has_pairs_ = false;
  std::map<std::pair<int, int>, int> numbers_;
  std::vector<double> cost_;
  Sparse pairs_;
};

}  // namespace

bool is_ampl_data(const Source& source) {
  return source.text.find("param n") != std::string::npos && source.text.find("set Edges") != std::string::npos;
}

Input models::qmst(Graph graph, std::vector<double> cost, Table pairs) {
  require_usable(pairs, infinity);
  if (pairs.rows != length(graph.edges) || pairs.columns != pairs.rows)
    throw InputError("the matrix of pairs needs a row and a column for each edge");
  return {{{SpanningTree{std::move(graph)}, std::move(cost)}, std::nullopt, interaction_of(std::move(pairs))},
          std::make_shared<TreeModel>()};
}

Input read_qmst(const Source& source, const ReadOptions& options) {
  if (source.is_numpy()) source.fail("is a NumPy array, but this model needs AMPL data");
  Input input = AmplReader(source).read();
  input.problem.sense = options.sense.value_or(Sense::minimize);
  const Graph& graph = *graph_of(input.problem.x.family);
  source.summary = fmt::format("{} nodes and {} undirected links, with costs for links and for pairs", graph.nodes,
                               graph.edges.size());
  return input;
}

}  // namespace copic
