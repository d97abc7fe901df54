// Named problems from data in memory, and random instances. docs/models.md defines each model.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "copic/io.hpp"

namespace copic {

/// Where each node is drawn, with y upwards; empty if that is not known for any.
using Positions = std::vector<std::optional<std::array<double, 2>>>;

namespace models {

/// A count, of which either limit may be left out.
struct CountRange {
  std::optional<int> least{};
  std::optional<int> most{};
};

/// What a missing number means.
enum class Missing { refuse, zero, forbid };

/// The general problem, from a table with a row for each priced pair of elements.
struct Joint {
  struct Choice {
    std::vector<std::string> headings{};  ///< Of the cells that name an element.
    /// "any", a count, a range such as "2:4", "one-each", "assignment", "tree", "matching", "tour" or "path".
    std::string kind = "any";
  };
  /// Without cells for one side, it is the own cost of the other side's element.
  struct Row {
    std::vector<std::string> x{};
    std::vector<std::string> y{};
    double value = 0;  ///< NaN leaves the pair without a price.
    int line = 0;      ///< For errors; 0 if it has none.
  };

  Choice x{};
  Choice y{};
  std::vector<Row> rows{};
  std::string weight = "cost";        ///< The heading of the values.
  Missing missing = Missing::refuse;  ///< For a pair without a price.
  Sense sense = Sense::minimize;
  std::optional<std::string> from{};  ///< The ends of a path.
  std::optional<std::string> to{};
  std::optional<bool> directed{};  ///< Of a path or a tour. It is needed if a link occurs in both directions.
};
Input joint(const Joint& given);

Input qap(const Table& flow, const Table& distance);

/// Items are the rows of the flows, and places those of the distances. There may be more places than items; with
/// capacities, also fewer.
struct Layout {
  Table flow{};
  Table distance{};
  std::optional<Table> costs{};            ///< Items × places; matched by name where both have names.
  std::vector<std::array<int, 2>> pins{};  ///< An item and the place where it must be, …
  std::vector<std::array<int, 2>> bars{};  ///< … or must not.
  Sense sense = Sense::minimize;
  Positions positions{};  ///< Of the places.

  struct Spacing {
    std::array<int, 2> items{};
    double distance = 0;
  };
  std::vector<Spacing> apart{};      ///< The distance between their places, both ways, is at least this, …
  std::vector<Spacing> together{};   ///< … or at most.
  std::vector<double> capacities{};  ///< Of each place. With them, items may share a place.
  std::vector<double> sizes{};       ///< Of each item. Empty counts 1 for each.
  std::vector<int> today{};          ///< The place of each item now, which may break the rules; or empty.
  std::optional<int> max_moves{};    ///< The most items that stand elsewhere than today.
};
Input layout(Layout given);

Input bell(Table correlations);
/// Over ±1. The first row and column are the marginals, and the corner is a constant.
Input bell_marginals(const Table& table);
/// The same layout over probabilities, with a row or a column for each outcome of a setting but the last.
Input bell_collins_gisin(const Table& table, std::array<int, 2> outcomes = {2, 2});
/// The classical value of a game. `payoffs` is an array [a, b, x, y] of this shape, with the last index running
/// fastest. `questions` weighs each pair (x, y); without it, each counts 1.
Input bell_game(std::array<int, 4> shape, const std::vector<double>& payoffs,
                const std::optional<Matrix>& questions = {});
/// With the number of rows in each block of rows, and likewise for the columns.
Input bell(Table probabilities, const std::vector<int>& row_blocks, const std::vector<int>& column_blocks);
Input qubo(Table q, Sense sense = Sense::minimize);
Input qmst(Graph graph, std::vector<double> cost, Table pairs);
Input submatrix(Table matrix, std::optional<int> rows = {}, std::optional<int> columns = {},
                Sense sense = Sense::maximize);

struct Mining {
  using Range = models::CountRange;
  using Missing = models::Missing;
  enum class Centre { none, mean, median };

  Range rows{};
  Range columns{};
  double subtract = 0;                ///< Taken from each cell, …
  Centre centre = Centre::none;       ///< … along with this.
  Missing missing = Missing::refuse;  ///< What a NaN means.
  int blocks = 1;  ///< More make a series, in which each counts only the cells that the earlier ones have not covered.
  Sense sense = Sense::maximize;
  bool standardize = false;  ///< Before all else, gives each row the mean 0 and the sample standard deviation 1.
};
Input mine(Table matrix, const Mining& mining);

Input cut_norm(const Table& matrix);
Input bap(const Table& first, const Table& second);
/// The cost of (i, j, k) is at (i · n + j) · n + k.
Input three_index(int n, const std::vector<double>& costs);

/// A network with numbers for each edge.
struct Links {
  Graph graph{};
  bool directed = false;
  std::vector<double> weight{};      ///< Empty counts 1 for each.
  std::vector<double> weight2{};     ///< Empty is the same as `weight`.
  std::vector<double> share_cost{};  ///< Empty forbids sharing.
  Positions positions{};

  // For routes. Each pair of routes pays for what it shares.
  int routes = 2;
  double node_cost = 0;                           ///< For each node that two routes pass, unless it is an end of both.
  std::vector<std::vector<std::string>> risks{};  ///< The shared-risk groups of each link, or empty.
  double risk_cost = infinity;                    ///< Once for each group that two routes touch.
  struct Cap {
    std::string name{};
    std::vector<double> use{};  ///< For each link.
    double limit = 0;           ///< For each route.
  };
  std::vector<Cap> caps{};
  int zones = 0;  ///< The first nodes, at which a route may only start or end.

  // For trees. With either, an empty `share_cost` is 0.
  std::optional<int> min_shared{};
  std::optional<int> max_shared{};

  // For routes. No route uses these nodes, links and risk groups.
  std::vector<int> avoid_nodes{};
  std::vector<int> avoid_links{};
  std::vector<std::string> avoid_risks{};
  std::vector<int> via{};  ///< The first route passes these nodes, in any order.
};

Input routes(Links links, Edge ends, std::optional<Edge> ends2 = {});
/// A series with the routes of each pair of nodes; of all pairs, if none is listed.
Input route_pairs(Links links, std::vector<Edge> pairs = {});
Input trees(Links links);

// These use only the graph, its weights and its positions.
Input max_cut(Links links);
/// Loops are the fields.
Input ising(Links links);
Input subgraph(Links links, int size, Sense sense = Sense::maximize);

/// Parts the nodes into at most `count` groups, by the weight of the edges inside them.
struct Grouping {
  int count = 2;
  CountRange size{};  ///< Of each group.
  std::vector<Edge> apart{};
  std::vector<Edge> together{};
  Sense sense = Sense::maximize;
};
Input groups(Links links, const Grouping& grouping);

}  // namespace models

/// Sizes and rank that are left out have defaults. The same arguments always give the same problem.
Problem random_problem(const std::string& kind, const std::vector<int>& sizes = {}, std::uint64_t seed = 0,
                       std::optional<int> rank = {});
std::vector<std::string> generator_names();

}  // namespace copic
