#include "spins/reduced_graph.hpp"

#include <cmath>

#include "spins/elimination.hpp"
#include "spins/roof_dual.hpp"

namespace copic {
namespace {

constexpr int most_arms = 3;
/// Each round reads the whole graph, so it must take out this part of the nodes for another to follow.
constexpr double least_progress = 0.01;

/// The least that a star costs is -|Σ weight · sign| of its arms, which for three is a constant and three edges.
/// The constant is a loop at `anchor`, a node that stays.
void add_triangle(SpinGraph& graph, std::vector<Term> arms, int anchor) {
  arms.resize(most_arms, {0, 0});
  const auto cost = [&](int flipped) {
    double field = 0;
    for (int k = 0; k < most_arms; ++k) field += k == flipped ? -arms[k].weight : arms[k].weight;
    return -std::abs(field) / 4;
  };
  graph.edges.push_back({anchor, anchor, cost(-1) + cost(0) + cost(1) + cost(2)});
  for (int k = 0; k < most_arms; ++k) {
    const int a = (k + 1) % most_arms;
    const int b = (k + 2) % most_arms;
    if (arms[a].weight != 0 && arms[b].weight != 0)
      graph.edges.push_back({arms[a].element, arms[b].element, (cost(-1) - cost(a)) + (cost(k) - cost(b))});
  }
}

}  // namespace

std::optional<ReducedGraph> ReducedGraph::of(const SpinGraph& whole, std::span<const Tie> ties, Meter& meter) {
  SignedSets sets(whole.nodes);
  for (const auto [u, v, sign] : ties) {
    // Rows need node 0 to lead.
    const bool leads = sets.find(u).node == 0;
    if (!sets.join(leads ? v : u, leads ? u : v, sign)) return std::nullopt;
  }
  ReducedGraph result;
  result.origins_ = indices(whole.nodes);
  for (int v = 0; v < whole.nodes; ++v) result.images_.push_back({v, 1});
  result.merge(sets, whole, meter);
  return result;
}

void ReducedGraph::take(Step step, std::vector<int> leaders, const SpinGraph& from, Meter& meter) {
  graph_ = from.mapped(step.images, length(leaders), meter);
  meter.tick(2 * length(images_));
  for (Image& image : images_) {
    if (image.node >= 0) image = {step.images[image.node].node, image.sign * step.images[image.node].sign};
  }
  for (int& leader : leaders) leader = origins_[leader];
  origins_ = std::move(leaders);
  steps_.push_back(std::move(step));
}

void ReducedGraph::merge(SignedSets& sets, const SpinGraph& from, Meter& meter) {
  Step step;
  std::vector<int> leaders = sets.number(step.images);
  take(std::move(step), std::move(leaders), from, meter);
}

void ReducedGraph::reduce(double thin_steps, Meter& meter) {
  ensure(graph_.rows.empty() && graph_.triples.empty(), "reductions know nothing of rows");
  for (bool goes_on = true; goes_on && graph_.nodes > 1;) {
    const int before = graph_.nodes;
    follow_dominant_edges(meter);
    eliminate_stars(meter);
    if (before - graph_.nodes <= least_progress * before) follow_hub(meter);
    goes_on = before - graph_.nodes > least_progress * before;
  }
  if (graph_.nodes > 1) settle_thin_parts(thin_steps, meter);
}

/// Every optimum follows each of them, so they can all be followed at once. A total has fewer terms than there are
/// nodes, and the test adds one rounding.
void ReducedGraph::follow_dominant_edges(Meter& meter) {
  meter.tick(4 * length(graph_.edges));
  const std::vector<double> total = graph_.weighted_degrees();
  SignedSets sets(graph_.nodes);
  bool changed = false;
  for (const auto [u, v, weight] : graph_.edges) {
    for (const auto& [node, other] : {std::pair(u, v), std::pair(v, u)}) {
      if (2 * std::abs(weight) <= total[node] + rounding_error(graph_.nodes, total[node]) ||
          sets.find(other).node == node)
        continue;
      sets.join(node, other, weight < 0 ? 1 : -1);
      changed = true;
    }
  }
  if (changed) merge(sets, graph_, meter);
}

void ReducedGraph::eliminate_stars(Meter& meter) {
  meter.tick(2 * length(graph_.edges));
  std::vector<int> degree(graph_.nodes);
  for (const Entry& edge : graph_.edges) {
    for (const int end : {edge.row, edge.column}) ++degree[end];
  }
  if (*std::min_element(degree.begin(), degree.end()) > most_arms) return;
  const Incidence incidence(graph_);
  Step step{std::vector<Image>(graph_.nodes), {}};
  std::vector<int> leaders;
  // One node stays in any case, and so do the ends of a star's arms.
  std::vector<char> stays(graph_.nodes);
  stays[std::max_element(degree.begin(), degree.end()) - degree.begin()] = 1;
  for (int v = 0; v < graph_.nodes; ++v) {
    if (stays[v] || degree[v] > most_arms) {
      step.images[v].node = length(leaders);
      leaders.push_back(v);
      continue;
    }
    Star& star = step.stars.emplace_back(Star{v, {}});
    for (const auto& arc : incidence.at(v)) {
      star.arms.push_back({arc.head, arc.weight});
      stays[arc.head] = 1;
    }
  }
  // A quarter of a star's cost is rounded twice, and is at most a quarter of its mass. Four of them are added with 3
  // more roundings for the constant, and with 2 for each of three edges: 5 + 3 · 4 = 17. No two stars share an edge.
  SpinGraph changed{graph_.nodes, {}, graph_.constant, graph_.error + rounding_error(24, graph_.mass())};
  for (const Star& star : step.stars) add_triangle(changed, star.arms, leaders[0]);

  std::copy_if(graph_.edges.begin(), graph_.edges.end(), std::back_inserter(changed.edges), [&](const Entry& edge) {
    return step.images[edge.row].node >= 0 && step.images[edge.column].node >= 0;
  });
  take(std::move(step), std::move(leaders), changed, meter);
}

void ReducedGraph::tie_to_hub(const Signs& signs, int hub, double loss, Meter& meter) {
  if (std::ranges::count(signs, 0) == graph_.nodes) return;
  SignedSets sets(graph_.nodes);
  for (int v = 0; v < graph_.nodes; ++v) {
    if (signs[v] != 0) sets.join(v, hub, signs[v]);
  }
  graph_.error += loss;
  merge(sets, graph_, meter);
}

void ReducedGraph::follow_hub(Meter& meter) {
  const int hub = graph_.hub();
  if (hub < 0) return;
  // The signs persist for the rounded weights. Those misjudge an optimum, and what takes its place, on each edge.
  const double loss = 2 * std::ldexp(graph_.mass(), -roof_bits) * length(graph_.edges);
  tie_to_hub(persistent_signs(graph_, hub, meter), hub, loss, meter);
}

void ReducedGraph::settle_thin_parts(double most_steps, Meter& meter) {
  meter.tick(8 * length(graph_.edges));
  const Incidence incidence(graph_);
  int hub = 0;
  for (int v = 0; v < graph_.nodes; ++v) hub = incidence.at(v).size() > incidence.at(hub).size() ? v : hub;
  const Signs signs = solve_thin_parts(graph_, incidence, hub, most_steps, meter);
  int solved = 0;
  double mass = 0;
  for (int v = 0; v < graph_.nodes; ++v) {
    if (signs[v] == 0) continue;
    ++solved;
    for (const auto& arc : incidence.at(v)) mass += std::abs(arc.weight);
  }
  // Rounding may have misjudged both an optimum and the signs that were chosen. A bucket has at most 23 edges, so its
  // own table takes 22 additions and then 22 subtractions, each with a result within the mass of those edges. After
  // that a term is rounded once for each table that joins it, and each node's table is added only once: solved + 44.
  tie_to_hub(signs, hub, 2 * rounding_error(solved + 100.0, mass), meter);
}

Signs ReducedGraph::postsolve(Signs signs) const {
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    Signs before;
    for (const auto [node, sign] : step->images)
      before.push_back(static_cast<std::int8_t>(node < 0 ? 0 : sign * signs[node]));
    for (const Star& star : step->stars) {
      double field = 0;
      for (const auto [node, weight] : star.arms) field += weight * before[node];
      before[star.node] = field > 0 ? -1 : 1;
    }
    signs = std::move(before);
  }
  return signs;
}

Signs ReducedGraph::restrict(const Signs& whole) const {
  Signs signs;
  for (const int origin : origins_) signs.push_back(whole[origin]);
  return signs;
}

}  // namespace copic
