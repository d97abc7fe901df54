// Every flag for reading a file or posing a model: name, rank, field, placeholder, models, help, and any details.
#include "io/results/flags.hpp"

namespace copic {
namespace {

using In = ReadOptions;

// clang-format off
std::vector<Flag> flags_for_tables() {
  return {
      {"header", 1, &In::header, "", {}, "Whether the first row holds names"},
      {"row-names", 2, &In::row_names, "", {}, "Whether the first column holds names"},
      {"decimal", 3, &In::decimal, ". or ,", {}, "The decimal mark"},
      {"name-columns", 19, &In::name_columns, "K", {}, "How many of the first columns hold names"},
      {"comments", 20, &In::comments, "", {}, "Whether every line that starts with # or % is a comment"},
      {"sheet", 17, &In::sheet, "NAME", {}, "The sheet of a workbook, by name or by number"},
      {"format", 16, &In::format, "NAME", {}, "The file's format, where its content leaves that open"},
  };
}

std::vector<Flag> flags_for_matrices() {
  return {
      {"maximize", 4, &In::sense, "", {"qubo", "qap", "qmst", "3ap", "lp", "joint"}, "the largest sum instead",
       {.also = {"submatrix", "subgraph", "groups"}, .key = "sense", .sense = Sense::maximize}},
      {"minimize", 5, &In::sense, "", {"submatrix", "subgraph", "groups"}, "the least sum instead",
       {.also = {"qubo", "qap", "qmst", "3ap", "lp", "joint"}, .key = "sense", .opposite = "maximize",
        .sense = Sense::minimize}},
      {"problem", 18, &In::problem, "K", {"qubo"}, "which one of an OR-Library file", {.least = 1}},
      {"rows", 6, &In::rows, "K or A:B", {"submatrix"}, "this many rows, or from A to B; either end may be left out",
       {.range = FlagRange{"row-range", 37, &In::row_range}}},
      {"columns", 7, &In::columns, "K or A:B", {"submatrix"}, "likewise for the columns",
       {.range = FlagRange{"column-range", 38, &In::column_range}}},
      {"subtract", 39, &In::subtract, "V", {"submatrix"}, "taken from each cell first; a number, mean or median"},
      {"missing", 40, &In::missing, "RULE", {"submatrix", "qap", "joint"},
       "zero counts an empty or NA cell, or a pair without a row, 0; forbid keeps it out of the answer"},
      {"standardize", 62, &In::standardize, "", {"submatrix"},
       "first give each row the mean 0 and the standard deviation 1"},
      {"blocks", 41, &In::blocks, "K", {"submatrix"}, "K in turn, each counting only cells not yet covered",
       {.least = 1}},
      {"second", 0, &In::second, "FILE", {"qap", "bap"},
       "the second table; for a layout, the distances. Any further file may be BOOK.xlsx#SHEET",
       {.file = FlagFile::argument}},
      {"pin", 33, &In::pins, "ITEM=PLACE", {"qap"}, "it must be there; may be repeated"},
      {"bar", 34, &In::bars, "ITEM=PLACE", {"qap"}, "it must not be there; may be repeated"},
      {"costs", 35, &In::costs, "FILE", {"qap"}, "a table of what each item costs in each place",
       {.file = FlagFile::needed}},
      {"coordinates", 36, &In::coordinates, "FILE", {"qap"},
       "a table with the x and y of each place, for the picture or for --metric", {.file = FlagFile::picture}},
      {"metric", 58, &In::metric, "NAME", {"qap"}, "manhattan or euclidean, to measure distances by the coordinates"},
      {"scale", 57, &In::scale, "A=4,E=3,...", {"qap"}, "the number for each letter of a closeness chart"},
      {"max-moves", 54, &In::max_moves, "K", {"qap"}, "at most K items stand elsewhere than in --start"},
      {"apart", 52, &In::apart, "A,B[=D]", {"qap", "groups"},
       "two items at least D apart, or two nodes in different groups; may be repeated"},
      {"together", 53, &In::together, "A,B[=D]", {"qap", "groups"},
       "two items at most D apart, or two nodes in one group; may be repeated"},
      {"capacities", 55, &In::capacities, "FILE", {"qap"}, "a table of place and capacity; items may then share a place",
       {.file = FlagFile::needed}},
      {"sizes", 56, &In::sizes, "FILE", {"qap"}, "a table of item and size. Default: 1", {.file = FlagFile::needed}},
      {"notation", 42, &In::notation, "NAME", {"bell"},
       "correlation, which is the default, marginals or collins-gisin"},
      {"outcomes", 43, &In::outcomes, "A,B", {"bell"}, "the outcomes of each party, with collins-gisin. Default: 2,2"},
      {"questions", 44, &In::questions, "FILE", {"bell"},
       "the probability of each pair of questions, for an array [a, b, x, y]", {.file = FlagFile::needed}},
  };
}

std::vector<Flag> flags_for_long_tables() {
  return {
      {"x", 46, &In::x, "COLUMNS", {"joint"}, "the columns that name an element of the first choice, such as from,to"},
      {"x-is", 47, &In::x_is, "KIND", {"joint"},
       "any, which is the default, K, A:B, one-each, assignment, tree, matching, tour or path"},
      {"y", 48, &In::y, "COLUMNS", {"joint"}, "likewise for the second choice"},
      {"y-is", 49, &In::y_is, "KIND", {"joint"}, "likewise for the second choice"},
  };
}

std::vector<Flag> flags_for_networks() {
  const FlagDetails on_graphs{.also = {"routes", "trees", "max-cut", "ising", "subgraph", "groups"}};
  return {
      {"weight", 12, &In::weight, "NAME", {}, "The column or edge attribute that counts, or hops, or distance",
       {.also = {"routes", "trees", "max-cut", "ising", "subgraph", "groups", "joint", "qap"}}},
      {"from", 8, &In::from, "NODE", {"routes", "joint"}, "the start, by label or id"},
      {"to", 9, &In::to, "NODE", {"routes", "joint"}, "the end"},
      {"pairs", 30, &In::pairs, "all or FILE", {"routes"},
       "for all pairs of nodes, or those listed, in place of --from and --to",
       {.file = FlagFile::needed, .keyword = "all"}},
      {"routes", 24, &In::routes, "K", {"routes"}, "how many. Default: 2", {.least = 1}},
      {"disjoint", 26, &In::disjoint, "WHAT", {"routes"}, "links, which is the default, or nodes"},
      {"share-cost", 14, &In::share_cost, "COST", {"routes", "trees"},
       "what a shared link costs extra, as a number or an attribute. Default: inf"},
      {"node-cost", 25, &In::node_cost, "COST", {"routes"}, "what a shared node costs. Default: 0"},
      {"risk", 27, &In::risk, "NAME", {"routes"}, "the attribute with a link's shared-risk groups, parted by ;"},
      {"risk-cost", 28, &In::risk_cost, "COST", {"routes"}, "what a group costs that two routes touch. Default: inf"},
      {"cap", 29, &In::caps, "NAME=LIMIT", {"routes"},
       "each route's sum of that attribute is at most LIMIT; may be repeated"},
      {"avoid", 59, &In::avoid, "NAME", {"routes"}, "no route uses this node or risk group; may be repeated"},
      {"avoid-link", 60, &In::avoid_links, "A,B", {"routes"}, "no route uses a link between them; may be repeated"},
      {"via", 61, &In::via, "NODE", {"routes"}, "the first route passes it, in any order; may be repeated"},
      {"from2", 10, &In::from2, "NODE", {"routes"}, "the second route's start, if it differs"},
      {"to2", 11, &In::to2, "NODE", {"routes"}, "the second route's end, if it differs"},
      {"weight2", 13, &In::weight2, "NAME", {"routes", "trees"},
       "the second one's weight, if it differs; qap: the column of a list of distances", {.also = {"qap"}}},
      {"min-shared", 31, &In::min_shared, "K", {"trees"}, "at least this many links in common"},
      {"max-shared", 32, &In::max_shared, "K", {"trees"}, "at most this many links in common"},
      {"groups", 50, &In::groups, "K", {"groups"}, "the most groups", {.least = 1}},
      {"size", 45, &In::size, "K or A:B", {"subgraph", "groups"}, "the number of nodes; for each group, also a range",
       {.range = FlagRange{"size-range", 51, &In::size_range}}},
      {"directed", 15, &In::directed, "", {"routes"},
       "overrule the file; qap: whether a triangle of distances is one-way",
       {.also = {"qap", "joint"}, .opposite = "undirected"}},
      {"ends", 21, &In::ends, "A,B", {}, "The columns of an edge list that hold the ends, by name or by number",
       {.also = {"routes", "trees", "max-cut", "ising", "subgraph", "groups", "qap"}}},
      {"no-link", 22, &In::no_link, "VALUE", {}, "The number that means no link in a table of distances, or none",
       on_graphs},
      {"merge", 23, &In::merge, "", {}, "Whether a link that is listed in both directions, or twice, is one link",
       on_graphs},
  };
}
// clang-format on

}  // namespace

const std::vector<FlagGroup>& flag_table() {
  static const std::vector<FlagGroup> groups{{"Tables", flags_for_tables()},
                                             {"Long tables", flags_for_long_tables()},
                                             {"Matrix models", flags_for_matrices()},
                                             {"Network models", flags_for_networks()}};
  return groups;
}

}  // namespace copic
