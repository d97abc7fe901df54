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

Input qap(const Table& flow, const Table& distance);
Input bell(Table correlations);
/// With the number of rows in each block of rows, and likewise for the columns.
Input bell(Table probabilities, const std::vector<int>& row_blocks, const std::vector<int>& column_blocks);
Input qubo(Table q, Sense sense = Sense::minimize);
Input qmst(Graph graph, std::vector<double> cost, Table pairs);
Input submatrix(Table matrix, std::optional<int> rows = {}, std::optional<int> columns = {},
                Sense sense = Sense::maximize);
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
};

Input routes(Links links, Edge ends, std::optional<Edge> ends2 = {});
Input trees(Links links);

}  // namespace models

/// Sizes and rank that are left out have defaults. The same arguments always give the same problem.
Problem random_problem(const std::string& kind, const std::vector<int>& sizes = {}, std::uint64_t seed = 0,
                       std::optional<int> rank = {});
std::vector<std::string> generator_names();

}  // namespace copic
