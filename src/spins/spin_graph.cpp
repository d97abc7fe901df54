#include "spins/spin_graph.hpp"

#include <cmath>
#include <utility>

namespace copic {

void SpinGraph::tidy(Meter& meter) {
  meter.tick(12 * std::ssize(edges) + 10 * nodes);
  const double size = mass();
  std::vector<int> starts(nodes + 2);
  Sum loops(constant);
  for (Entry& edge : edges) {
    if (edge.row > edge.column) std::swap(edge.row, edge.column);
    if (edge.row == edge.column) loops.add(edge.value);
    if (edge.row != edge.column) ++starts[edge.row + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Term> by_row(starts.back());
  for (const auto [u, v, weight] : edges) {
    if (u != v) by_row[starts[u + 1]++] = {v, weight};
  }
  edges.clear();
  std::vector<double> sums(nodes);
  std::vector<int> counts(nodes);
  std::vector<int> met;
  int most_added = 0;
  for (int u = 0; u < nodes; ++u) {
    met.clear();
    for (int k = starts[u]; k < starts[u + 1]; ++k) {
      if (counts[by_row[k].element]++ == 0) met.push_back(by_row[k].element);
      sums[by_row[k].element] += by_row[k].weight;
    }
    if (!std::is_sorted(met.begin(), met.end())) std::sort(met.begin(), met.end());
    for (const int v : met) {
      most_added = std::max(most_added, counts[v]);
      if (sums[v] != 0) edges.push_back({u, v, sums[v]});
      counts[v] = 0;
      sums[v] = 0;
    }
  }
  // A weight is rounded once for each parallel edge; or if it is a loop, in the Sum with the constant.
  error += rounding_error(most_added + Sum::roundings, size) + rounding_error(Sum::roundings, std::abs(constant));
  constant = loops.value();
}

SpinGraph SpinGraph::mapped(std::span<const Image> images, int count, Meter& meter) const {
  SpinGraph result{count, edges, constant, error};
  for (Entry& edge : result.edges) {
    const Image u = images[edge.row];
    const Image v = images[edge.column];
    edge = {u.node, v.node, u.sign * v.sign * edge.value};
  }
  result.tidy(meter);
  for (const SpinRow& row : rows) {
    std::vector<double> weights(count);
    for (int v = 0; v < nodes; ++v) weights[images[v].node] += images[0].sign * images[v].sign * row.weights[v];
    result.rows.push_back({std::move(weights), row.is_equation});
  }
  meter.tick(10 * std::ssize(triples));
  for (SpinTriple triple : triples) {
    for (Image& member : triple) member = {images[member.node].node, member.sign * images[member.node].sign};
    const auto differ = [](Image a, Image b) { return a.node == b.node && a.sign != b.sign; };
    if (!differ(triple[0], triple[1]) && !differ(triple[0], triple[2]) && !differ(triple[1], triple[2]))
      result.triples.push_back(triple);
  }
  return result;
}

double SpinGraph::value(const Signs& signs) const {
  Sum total(constant);
  for (const auto [u, v, weight] : edges) total.add(signs[u] * signs[v] * weight);
  return total.value();
}

double SpinGraph::mass() const {
  double total = 0;
  for (const Entry& edge : edges) total += std::abs(edge.value);
  return total;
}

std::vector<double> SpinGraph::weighted_degrees() const {
  std::vector<double> held(nodes);
  for (const auto [u, v, weight] : edges) {
    for (const int end : {u, v}) held[end] += std::abs(weight);
  }
  return held;
}

int SpinGraph::hub() const {
  const std::vector<double> held = weighted_degrees();
  const auto heaviest = std::ranges::max_element(held);
  return !edges.empty() && *heaviest >= mass() / 4 ? static_cast<int>(heaviest - held.begin()) : -1;
}

int SpinGraph::edge_between(int u, int v) const {
  const std::pair<int, int> wanted = std::minmax(u, v);
  const auto ends = [](const Entry& edge) { return std::pair(edge.row, edge.column); };
  const auto found = std::ranges::lower_bound(edges, wanted, {}, ends);
  return found != edges.end() && ends(*found) == wanted ? static_cast<int>(found - edges.begin()) : -1;
}

Incidence::Incidence(const SpinGraph& graph) : starts(graph.nodes + 2), arcs(2 * graph.edges.size()) {
  for (const Entry& edge : graph.edges) {
    for (const int end : {edge.row, edge.column}) ++starts[end + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (int e = 0; e < length(graph.edges); ++e) {
    const auto [u, v, weight] = graph.edges[e];
    arcs[starts[u + 1]++] = {v, e, weight};
    arcs[starts[v + 1]++] = {u, e, weight};
  }
}

std::vector<double> Incidence::fields(const Signs& signs) const {
  std::vector<double> result(signs.size());
  for (int v = 0; v < length(signs); ++v) {
    for (const Arc& arc : at(v)) result[v] += arc.weight * signs[arc.head];
  }
  return result;
}

SignedSets::SignedSets(int size) : above_(size) {
  for (int v = 0; v < size; ++v) above_[v].node = v;
}

Image SignedSets::find(int node) {
  int sign = 1;
  while (above_[node].node != node) {
    const Image parent = above_[node];
    above_[node] = {above_[parent.node].node, parent.sign * above_[parent.node].sign};
    sign *= above_[node].sign;
    node = above_[node].node;
  }
  return {node, sign};
}

bool SignedSets::join(int u, int v, int sign) {
  const Image first = find(u);
  const Image second = find(v);
  sign *= first.sign * second.sign;
  if (first.node != second.node) above_[first.node] = {second.node, sign};
  return first.node != second.node || sign > 0;
}

std::vector<int> SignedSets::number(std::vector<Image>& images) {
  std::vector<int> leaders;
  std::vector<int> number_of(above_.size(), -1);
  images.clear();
  for (int v = 0; v < length(above_); ++v) {
    const auto [leader, sign] = find(v);
    if (number_of[leader] < 0) {
      number_of[leader] = length(leaders);
      leaders.push_back(leader);
    }
    images.push_back({number_of[leader], sign});
  }
  return leaders;
}

void descend(const Incidence& incidence, Signs& signs, Meter& meter) {
  constexpr int most_passes = 30;
  std::vector<double> field = incidence.fields(signs);
  meter.tick(2 * std::ssize(incidence.arcs));
  bool has_flipped = true;
  for (int pass = 0; pass < most_passes && has_flipped; ++pass) {
    has_flipped = false;
    for (int v = 0; v < length(signs); ++v) {
      if (signs[v] * field[v] <= 0) continue;
      signs[v] = static_cast<std::int8_t>(-signs[v]);
      has_flipped = true;
      for (const auto& arc : incidence.at(v)) field[arc.head] += 2 * arc.weight * signs[v];
    }
  }
}

}  // namespace copic
