// The families that a side chooses from. Each is plain data; elements are numbered from 0.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace copic {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The chosen elements of one side.
using Member = std::vector<int>;

struct Edge {
  int from = 0;
  int to = 0;
  bool operator==(const Edge&) const = default;
};

/// Edge i is element i. Parallel edges are distinct elements; loops belong to no member.
struct Graph {
  int nodes = 0;
  std::vector<Edge> edges{};
  std::vector<std::string> names{};  ///< One per node, or empty.
};

/// All subsets.
struct Free {
  int size = 0;
};

/// The subsets of exactly k elements.
struct Uniform {
  int size = 0;
  int k = 0;
};

/// Between lower[b] and upper[b] elements of each block b, and k in all.
/// For a fixed count per block, give `lower` alone.
struct Partition {
  std::vector<int> block{};
  std::vector<int> lower{};
  std::vector<int> upper{};
  std::optional<int> k{};
};

/// Spanning trees, or spanning forests if the graph is disconnected.
struct SpanningTree {
  Graph graph{};
};

/// The column bases of a matrix, over GF(modulus) or else the rationals.
struct LinearMatroid {
  std::vector<std::vector<std::int64_t>> matrix{};
  std::optional<std::int64_t> modulus{};
};

/// Assignments of size min(rows, columns). Cell (i, j) is element i * columns + j.
struct Assignment {
  int rows = 0;
  int columns = 0;
  std::vector<std::string> row_names{};     ///< One per row, or empty.
  std::vector<std::string> column_names{};  ///< One per column, or empty.
};

/// Maximum-cardinality matchings.
struct Matching {
  Graph graph{};
};

/// Simple paths.
struct Path {
  Graph graph{};
  int source = 0;
  int target = 0;
  bool directed = false;
};

/// The edges leaving a proper non-empty node set; with terminals, one that holds source and not target.
struct Cut {
  Graph graph{};
  std::optional<int> source{};
  std::optional<int> target{};
  bool directed = false;
};

/// All covers of the items, minimal or not. Set i is element i.
struct SetCover {
  int items = 0;
  std::vector<std::vector<int>> sets{};
};

/// Hamiltonian cycles.
struct Tour {
  Graph graph{};
  bool directed = false;
};

/// The sets of nodes that hold no edge. Node i is element i, and a loop bars its node.
struct IndependentSet {
  Graph graph{};
};

/// For each order of the items, the pairs i < j in which i comes first. The elements are the pairs (0, 1), (0, 2), …,
/// (1, 2), ….
struct Ordering {
  int items = 0;
  std::vector<std::string> names{};  ///< One per item, or empty.
};

/// The listed sets.
struct Explicit {
  int size = 0;
  std::vector<Member> sets{};
};

/// What the search has decided about an element.
enum class Fix : std::int8_t { open, in, out };

struct OracleAnswer {
  /// A good member. Leave both fields empty to say that no member obeys the fixings.
  std::optional<Member> member{};
  /// A lower bound on the cost of the members that obey the fixings. Leave it empty if `member` is a cheapest one.
  std::optional<double> bound{};
};

/// A family of your own, given by its oracle. Its functions are never called from two threads at once.
struct Custom {
  int size = 0;
  /// Minimises a finite linear cost of any signs. An oracle that ignores the fixings is still correct, but slow.
  std::function<OracleAnswer(std::span<const double> cost, std::span<const Fix> fix)> minimize{};
  /// Whether an ascending list of elements is a member.
  std::function<bool(std::span<const int> elements)> contains{};
};

/// The bases of a matroid of your own. The test is never called from two threads at once.
struct Matroid {
  int size = 0;
  /// Whether a list of distinct elements, in any order, is independent.
  std::function<bool(std::span<const int> elements)> independent{};
};

struct ProductPart;

/// One member of each part. The elements are those of the parts, one part after the other.
struct Product {
  std::vector<ProductPart> parts;
};

using Family = std::variant<Free, Uniform, Partition, SpanningTree, LinearMatroid, Assignment, Matching, Path, Cut,
                            SetCover, Tour, Explicit, Custom, Matroid, Product, IndependentSet, Ordering>;

/// A part of a Product. `include` and `exclude` use the part's own numbers.
struct ProductPart {
  Family family{};
  std::vector<int> include{};
  std::vector<int> exclude{};
};

/// The number of elements.
std::int64_t element_count(const Family& family);

/// The name that instance files use, such as "spanning_tree".
std::string family_name(const Family& family);

/// The graph whose edges are the elements, or null.
const Graph* graph_of(const Family& family);

}  // namespace copic
