// On a tied free side, forbidden pairs and rows that allow at most one of their elements are the edges of a graph, and
// the side is its independent sets. Rows that ask for at least one of two are such edges between complements.
#include <fmt/format.h>

#include "presolve/complements.hpp"
#include "presolve/flat_problem.hpp"

namespace copic {
namespace {

/// A row of k elements makes k·(k − 1)/2 edges. The shortest rows are taken, up to this many edges for each of their
/// terms, and so many more.
constexpr std::int64_t edges_per_term = 8;
constexpr std::int64_t spare_edges = 2'000'000;
constexpr std::int64_t most_searched_entries = 20'000'000;

/// Whether the row says just that at most one of its elements is chosen, once the flagged ones are complemented.
bool is_clique(const Row& row, std::span<const char> complements) {
  const std::vector<Term>& terms = row.terms[0];
  if (terms.size() < 2) return false;
  double room = row.allowed;
  std::array<double, 2> lightest{infinity, infinity};
  double heaviest = 0;
  for (const auto [e, weight] : terms) {
    if ((weight < 0) != (complements[e] != 0)) return false;
    room -= std::min(weight, 0.0);
    heaviest = std::max(heaviest, std::abs(weight));
    lightest[1] = std::min(lightest[1], std::abs(weight));
    if (lightest[1] < lightest[0]) std::swap(lightest[0], lightest[1]);
  }
  const double rounding = row.limit - row.allowed;
  return heaviest <= room - rounding && lightest[0] + lightest[1] > room + rounding;
}

/// The elements that have a negative weight in every row on two elements, and are in no row of other signs.
std::vector<char> covering_elements(const Instance& instance) {
  std::vector<char> covers(instance.x().size());
  if (instance.q_mass().forbids) return covers;
  for (const bool negative : {true, false}) {
    for (const Row& row : instance.rows()) {
      const std::vector<Term>& terms = row.terms[0];
      if (terms.size() != 2 || (terms[0].weight < 0 && terms[1].weight < 0) != negative) continue;
      for (const Term& term : terms) covers[term.element] = negative ? 1 : 0;
    }
  }
  return covers;
}

/// The rows of constraints that say nothing else.
std::vector<const Row*> clique_rows(const Instance& instance, std::span<const char> complements) {
  std::vector<char> says_more(instance.rows().empty() ? 0 : instance.rows().back().constraint + 1);
  std::vector<const Row*> cliques;
  std::int64_t edges = spare_edges;
  for (const Row& row : instance.rows()) {
    Sum highest;
    for (const Term& term : row.terms[0]) highest.add(std::max(term.weight, 0.0));
    if (is_clique(row, complements)) {
      cliques.push_back(&row);
      edges += edges_per_term * row.term_count();
    } else if (highest.at_most() > row.allowed) {
      says_more[row.constraint] = 1;
    }
  }
  std::ranges::stable_sort(cliques, {}, &Row::term_count);
  std::erase_if(cliques, [&](const Row* row) {
    return says_more[row->constraint] || (edges -= row->term_count() * (row->term_count() - std::int64_t{1}) / 2) < 0;
  });
  return cliques;
}

std::string graph_text(const Graph& graph) {
  return fmt::format("a graph of {} among {}", how_many(graph.edges.size(), "conflict"),
                     how_many(graph.nodes, "variable"));
}

/// Moves them from Q to the graph.
std::optional<Interaction> without_forbidden_pairs(const Problem& problem, const Instance& instance, Graph& graph) {
  Meter unlimited;
  const auto entries = instance.q().entries(most_searched_entries, unlimited);
  if (!entries) return std::nullopt;
  Sparse finite;
  for (const auto cells : {std::span(*entries), instance.q().remainders()}) {
    for (const auto [i, j, value] : cells) {
      if (value == infinity) graph.edges.push_back({i, j});
      if (value < infinity) finite.entries.push_back({i, j, problem.sense == Sense::maximize ? -value : value});
    }
  }
  return finite;
}

std::optional<Rewrite> as_independent_sets(const Problem& problem, const Instance& instance,
                                           const std::vector<char>& complements,
                                           const std::vector<const Row*>& cliques) {
  Renumbering plan = Renumbering::identity(problem);
  plan.absorbed.resize(problem.constraints.size());
  Graph graph{instance.x().size()};
  for (const Row* row : cliques) {
    plan.absorbed[row->constraint] = 1;
    for (int a = 1; a < row->term_count(); ++a) {
      for (int b = 0; b < a; ++b) graph.edges.push_back({row->terms[0][b].element, row->terms[0][a].element});
    }
  }
  auto q = instance.q_mass().forbids ? without_forbidden_pairs(problem, instance, graph) : std::nullopt;
  // Among many other rows a few conflicts are no structure, and a free side suits the search for solutions better.
  if (graph.edges.empty() || std::ssize(graph.edges) < std::ranges::count(plan.absorbed, 0)) return std::nullopt;
  const std::string found = graph_text(graph);
  plan.sides[0].family = IndependentSet{std::move(graph)};
  auto rewrite = renumber_with({complements, {}}, problem, instance, std::move(plan));
  if (rewrite) rewrite->found = found;
  if (rewrite && q) rewrite->problem.interaction = std::move(*q);
  return rewrite;
}

}  // namespace

std::optional<Rewrite> find_conflict_graph(const Problem& problem, const Instance& instance) {
  if (!instance.x().is_free() || (instance.rows().empty() && !instance.q_mass().forbids)) return std::nullopt;
  const std::vector<char> complements = covering_elements(instance);
  return as_independent_sets(problem, instance, complements, clique_rows(instance, complements));
}

/// Counts on blocks, and assignments, hold an element in at most two rows. Where cliques overlap more, or are mostly
/// pairs, such a family would take a few of them and hide the graph; but one that has to choose is better off as such a
/// family. The reader of LP files may have made it one already, with an idle element in each block that stands for
/// none.
std::optional<Rewrite> find_overlapping_cliques(RuleInput& input) {
  const auto may_be_clique = [&](const Row& row) {
    return row.allowed == 1 && (row.term_count() > 2 || !input.instance.x().is_free());
  };
  if (std::ranges::none_of(input.instance.rows(), may_be_clique) || !input.flat()) return std::nullopt;
  const FlatProblem& flat = *input.flat();
  std::vector<int> cliques_of(flat.size());
  std::vector<Range> cliques;
  std::vector<Range> others;
  std::int64_t terms = 0;
  for (const Range& row : flat.rows()) {
    if (!row.is_at_most_one() && row.lower == row.upper && row.has_unit_weights()) return std::nullopt;
    (row.is_at_most_one() ? cliques : others).push_back(row);
    if (!row.is_at_most_one()) continue;
    for (const Term& term : row.terms) ++cliques_of[term.element];
    terms += length(row.terms);
  }
  const auto pairs = std::ranges::count(cliques, 2, [](const Range& row) { return length(row.terms); });
  if (terms <= 2 * (flat.size() - std::ranges::count(cliques_of, 0)) && 4 * pairs <= terms) return std::nullopt;
  Reformulation plan{flat.objective(input.meter), std::move(others),
                     std::vector<std::optional<Definition>>(flat.size())};
  std::vector<char> has_product(flat.size());
  for (const Entry& product : plan.objective.products) has_product[product.row] = has_product[product.column] = 1;
  const auto is_idle = [&](const Term& term) {
    const int v = term.element;
    return flat.column(v).size() == 1 && !has_product[v] && plan.objective.cost[v].value() == 0 &&
           flat.fix(v) == Fix::open && !flat.must_stay(v);
  };
  std::vector<std::pair<int, Range>> nones;
  for (Range& row : cliques) {
    if (row.lower < 1) continue;
    const auto none = std::ranges::find_if(row.terms, is_idle);
    if (none == row.terms.end()) return std::nullopt;
    const int variable = none->element;
    plan.definitions[variable] = Definition::constant(false);
    row.terms.erase(none);
    nones.emplace_back(variable, row);
  }
  std::ranges::stable_sort(cliques, {}, [](const Range& row) { return row.terms.size(); });
  std::vector<int> nodes = indices(flat.size());
  std::erase_if(nodes, [&](int v) { return plan.definitions[v].has_value(); });
  std::vector<int> node_of(flat.size());
  for (int node = 0; node < length(nodes); ++node) node_of[nodes[node]] = node;
  Graph graph{length(nodes)};
  for (const Range& row : cliques) {
    if (std::ssize(graph.edges) + length(row.terms) * (std::ssize(row.terms) - 1) / 2 >
        spare_edges + edges_per_term * terms) {
      plan.rows.push_back({row.terms, -infinity, 1});
      continue;
    }
    for (int a = 1; a < length(row.terms); ++a) {
      for (int b = 0; b < a; ++b) graph.edges.push_back({node_of[row.terms[b].element], node_of[row.terms[a].element]});
    }
  }
  std::erase_if(plan.objective.products, [&](const Entry& product) {
    if (product.value == infinity) graph.edges.push_back({node_of[product.row], node_of[product.column]});
    return product.value == infinity;
  });
  plan.found = graph_text(graph);
  plan.parts.emplace_back(IndependentSet{std::move(graph)}, std::move(nodes));
  plan.on_the_way_back = [nones = std::move(nones)](std::vector<char>& values) {
    for (const auto& [none, row] : nones) values[none] = row.sum(values) == 0;
  };
  return flat.rewrite(std::move(plan), input.meter);
}

}  // namespace copic
