// Times LEMON's Suurballe on "nodes edges source target" and then "from to weight" for each undirected edge.
// Prints the total weight and the seconds, with and without building LEMON's graph.
#include <lemon/smart_graph.h>
#include <lemon/suurballe.h>

#include <array>
#include <chrono>
#include <iostream>
#include <vector>

int main() {
  using Graph = lemon::SmartDigraph;
  int nodes = 0;
  int count = 0;
  int source = 0;
  int target = 0;
  std::cin >> nodes >> count >> source >> target;
  std::vector<std::array<int, 3>> edges(count);
  for (auto& [from, to, weight] : edges) std::cin >> from >> to >> weight;

  const auto start = std::chrono::steady_clock::now();
  const auto seconds = [&] { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); };
  Graph graph;
  graph.reserveNode(nodes);
  graph.reserveArc(2 * count);
  for (int v = 0; v < nodes; ++v) graph.addNode();
  for (const auto& [from, to, weight] : edges) {
    graph.addArc(Graph::nodeFromId(from), Graph::nodeFromId(to));
    graph.addArc(Graph::nodeFromId(to), Graph::nodeFromId(from));
  }
  Graph::ArcMap<int> length(graph);
  for (int arc = 0; arc < 2 * count; ++arc) length[Graph::arcFromId(arc)] = edges[arc / 2][2];
  const double building = seconds();
  lemon::Suurballe<Graph> algorithm(graph, length);
  algorithm.run(Graph::nodeFromId(source), Graph::nodeFromId(target), 2);
  const double total = seconds();
  std::cout << algorithm.totalLength() << ' ' << total << ' ' << total - building << '\n';
}
