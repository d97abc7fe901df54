#include "support/linear_problems.hpp"

#include "tools/util.hpp"

namespace copic::testing {
namespace {

/// With tables that are full, or that ask whether two sites agree.
Problem labelled_sites(Draw& draw) {
  const bool has_full_tables = draw.chance(0.5);
  const int sites = has_full_tables ? 2 : 4;
  const int labels = has_full_tables ? 6 : 3;
  Partition groups{{}, std::vector(sites, 1)};
  for (int e = 0; e < sites * labels; ++e) groups.block.push_back(e / labels);
  Sparse q;
  for (const auto [u, v] : complete_graph(sites).edges) {
    const double weight = draw.vector(1)[0];
    const bool agree = draw.chance(0.5);
    for (int cell = 0; cell < labels * labels; ++cell) {
      const bool counts = (cell / labels == cell % labels) == agree;
      const double value = has_full_tables ? draw.vector(1)[0] : counts ? weight : 0;
      q.entries.push_back({u * labels + cell / labels, v * labels + cell % labels, value});
    }
  }
  if (draw.chance(0.2)) q.entries.push_back({0, labels + draw.below(labels), infinity});
  return {{groups, draw.chance(0.5) ? draw.vector(sites * labels) : std::vector<double>()}, std::nullopt, q};
}

Family edge_family(Draw& draw, int edges) {
  const Graph graph = draw.connected_graph(6, edges);
  const bool directed = draw.chance(0.3);
  return draw.pick<Family>({Path{graph, 0, 5, directed}, Cut{graph}, Cut{graph, 0, 5, directed}, SpanningTree{graph},
                            Tour{graph, directed}, Matching{graph}});
}

}  // namespace

Sparse random_entries(Draw& draw, int size, int count) {
  Sparse q;
  for (const double value : draw.vector(count)) q.entries.push_back({draw.below(size), draw.below(size), value});
  return q;
}

Problem problem_for_cuts(Draw& draw) {
  const Kinds kinds{Kind::free, Kind::uniform, Kind::path, Kind::cut, Kind::cover, Kind::tree, Kind::listed};
  Problem problem;
  switch (draw.below(6)) {
    case 0:
      problem = labelled_sites(draw);
      break;
    case 1:
      problem = {{Free{9}, draw.vector(9)}, std::nullopt, random_entries(draw, 9, 30)};
      break;
    case 2:
      problem = {{IndependentSet{draw.graph(10, 20)}, draw.vector(10, -1)}, std::nullopt, random_entries(draw, 10, 3)};
      break;
    case 3:
      problem = {draw.side(kinds, 5), draw.side(kinds, 5), random_entries(draw, 5, 12)};
      break;
    default:
      problem = {{edge_family(draw, 11), draw.vector(11)}, std::nullopt, random_entries(draw, 11, draw.below(3) * 10)};
  }
  if (length(problem.x.cost) > 0 && length(problem.x.cost) <= 11 && draw.chance(0.3))
    draw.constrain(problem, draw.between(1, 2));
  if (draw.chance(0.1)) problem.x.exclude = {1};
  problem.offset = draw.vector(1)[0];
  return problem;
}

}  // namespace copic::testing
