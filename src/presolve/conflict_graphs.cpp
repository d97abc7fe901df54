// On a tied free side, forbidden pairs and rows that allow at most one of their elements are the edges of a graph, and
// the side is its independent sets. Rows that ask for at least one of two are such edges between complements.
#include "presolve/complements.hpp"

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
  plan.sides[0].family = IndependentSet{std::move(graph)};
  auto rewrite = renumber_with({complements, {}}, problem, instance, std::move(plan));
  if (rewrite && q) rewrite->problem.interaction = std::move(*q);
  return rewrite;
}

}  // namespace

std::optional<Rewrite> find_conflict_graph(const Problem& problem, const Instance& instance) {
  if (!instance.x().is_free() || (instance.rows().empty() && !instance.q_mass().forbids)) return std::nullopt;
  const std::vector<char> complements = covering_elements(instance);
  return as_independent_sets(problem, instance, complements, clique_rows(instance, complements));
}

/// Counts on blocks, and assignments, hold an element in at most two rows. Where cliques overlap more, such a family
/// would take a few of them and hide the graph; but one that has to choose is better off as such a family.
std::optional<Rewrite> find_overlapping_cliques(const Problem& problem, const Instance& instance) {
  if (!instance.x().is_free() || instance.rows().empty()) return std::nullopt;
  const std::vector<char> none(instance.x().size());
  const std::vector<const Row*> cliques = clique_rows(instance, none);
  if (cliques.empty() || cliques.back()->term_count() == 2) return std::nullopt;
  std::vector<char> covered = none;
  std::int64_t terms = 0;
  for (const Row* row : cliques) {
    terms += row->term_count();
    for (const Term& term : row->terms[0]) covered[term.element] = 1;
  }
  if (terms <= 2 * std::ranges::count(covered, 1) || std::ranges::any_of(count_rows(instance, 0), &CountRow::is_exact))
    return std::nullopt;
  return as_independent_sets(problem, instance, none, cliques);
}

}  // namespace copic
