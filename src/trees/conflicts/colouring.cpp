#include "trees/conflicts/colouring.hpp"

#include <bit>

#include "core/conflict_graph.hpp"

namespace copic {
namespace {

std::uint64_t bit_of(int v) { return std::uint64_t{1} << v % 64; }

/// Again and again, the node with the most conflicts among the rest goes last.
Member fewest_conflicts_first(const ConflictGraph& graph, Fixes fix, Meter& meter) {
  Member order;
  std::vector<int> degree(fix.size());
  for (int e = 0; e < length(fix); ++e) {
    if (fix[e] != Fix::open) continue;
    order.push_back(e);
    for (const int u : graph.neighbours(e)) ++degree[u];
  }
  for (auto end = order.end(); end != order.begin(); --end) {
    meter.tick(3 * length(order));
    const auto most = std::max_element(order.begin(), end, [&](int a, int b) { return degree[a] < degree[b]; });
    for (const int u : graph.neighbours(*most)) --degree[u];
    std::rotate(most, most + 1, end);
  }
  return order;
}

}  // namespace

ConflictBits::ConflictBits(const Instance& instance, Meter& meter) {
  const Part& side = instance.x();
  const ConflictGraph graph(side.system->as<IndependentSet>()->graph, meter);
  std::vector<Fix> fix = side.fix;
  has_member = graph.propagate(fix);
  elements = fewest_conflicts_first(graph, fix, meter);
  words = (nodes() + 63) / 64;
  conflicts.resize(std::size_t{1} * nodes() * words);
  std::vector<int> node_of(fix.size(), -1);
  for (int v = 0; v < nodes(); ++v) node_of[elements[v]] = v;
  // The last one is for what is included.
  std::vector<Sum> costs(nodes() + 1);
  costs.back().add(instance.offset());
  for (int e = 0; e < side.size(); ++e) {
    if (fix[e] == Fix::out) continue;
    if (fix[e] == Fix::in) included.push_back(e);
    if (fix[e] == Fix::in) node_of[e] = nodes();
    costs[node_of[e]].add(side.cost[e]);
  }
  for (int v = 0; v < nodes(); ++v) {
    for (const int e : graph.neighbours(elements[v])) {
      if (node_of[e] >= 0) conflicts[std::size_t{1} * v * words + node_of[e] / 64] |= bit_of(node_of[e]);
    }
  }
  const auto entries = instance.q().entries(std::numeric_limits<std::int64_t>::max(), meter).value();
  for (const auto [i, j, cost] : entries) {
    const auto [u, v] = std::minmax(node_of[i], node_of[j]);
    if (u < 0) continue;
    if (u == v || v == nodes()) {
      costs[u].add(cost);
    } else if (!conflict(u, v)) {
      if (products.rows() == 0) products = Matrix::zeros(nodes(), nodes());
      products(v, u) = products(u, v) -= cost;
    }
  }
  paid = costs.back().value();
  for (int v = 0; v < nodes(); ++v) gains.push_back(-costs[v].value());
  // A term goes into a Sum or a product; then, once for each node of a member, into a gain, and into the value or a
  // share; once for each colour into what is left of a gain, and into the total; and at last into the bound.
  roundings = Sum::roundings + 2.0 * side.system->largest_member() + 2.0 * nodes() + 2;
}

Colouring::Colouring(const ConflictBits& graph, Meter& meter)
    : graph_(graph), meter_(meter), uncoloured_(graph.words), joinable_(graph.words), left_(graph.nodes()) {}

void Colouring::arrange(std::vector<OpenNode>& candidates) {
  waiting_.swap(candidates);
  candidates.clear();
  graph_.products.rows() == 0 ? split_gains(candidates) : share_products(candidates);
}

void Colouring::split_gains(std::vector<OpenNode>& candidates) {
  std::ranges::fill(uncoloured_, 0);
  for (const OpenNode& own : waiting_) {
    left_[own.node] = own.gain;
    if (own.gain > 0) uncoloured_[own.node / 64] |= bit_of(own.node);
    if (own.gain <= 0) candidates.push_back({own.node, own.gain, own.gain});
  }
  const int words = graph_.words;
  double total = 0;
  while (candidates.size() < waiting_.size()) {
    std::ranges::copy(uncoloured_, joinable_.begin());
    colour_.clear();
    double least = infinity;
    for (int w = 0; w < words; ++w) {
      while (joinable_[w] != 0) {
        const int v = colour_.emplace_back(64 * w + std::countr_zero(joinable_[w]));
        least = std::min(least, left_[v]);
        const std::uint64_t* conflicts = graph_.conflicts_of(v);
        for (int k = w; k < words; ++k) joinable_[k] &= conflicts[k];
      }
    }
    meter_.tick(length(colour_) * (10 + words / 2) + 20);
    total += least;
    for (const int v : colour_) {
      left_[v] -= least;
      if (left_[v] > 0) continue;
      uncoloured_[v / 64] &= ~bit_of(v);
      candidates.push_back({v, graph_.gains[v], total});
    }
  }
}

/// While a node waits, `most` is its gain with its shares so far. Colours take the least first, which leaves the
/// largest to be branched on.
void Colouring::share_products(std::vector<OpenNode>& candidates) {
  for (OpenNode& own : waiting_) own.most = own.gain;
  double total = 0;
  while (!waiting_.empty()) {
    const int count = length(waiting_);
    places_.resize(count);
    std::iota(places_.begin(), places_.end(), 0);
    shares_.assign(count, 0);
    colour_.clear();
    double best = 0;
    for (int joinable = count; joinable > 0;) {
      int place = places_[0];
      for (int k = 1; k < joinable; ++k) place = waiting_[places_[k]].most < waiting_[place].most ? places_[k] : place;
      const OpenNode own = waiting_[colour_.emplace_back(place)];
      candidates.push_back({own.node, own.gain, total + own.most});
      best = std::max(best, own.most);
      const auto row = graph_.products.row(own.node);
      for (int k = 0; k < count; ++k) shares_[k] = std::max(shares_[k], row[waiting_[k].node]);
      int kept = 0;
      for (int k = 0; k < joinable; ++k) {
        places_[kept] = places_[k];
        kept += graph_.conflict(own.node, waiting_[places_[k]].node) ? 1 : 0;
      }
      joinable = kept;
    }
    meter_.tick(count * (6 + length(colour_)) + 40);
    total += best;
    for (const int place : colour_) waiting_[place].node = -1;
    int kept = 0;
    for (int k = 0; k < count; ++k) {
      waiting_[kept] = {waiting_[k].node, waiting_[k].gain, waiting_[k].most + shares_[k]};
      kept += waiting_[kept].node >= 0 ? 1 : 0;
    }
    waiting_.resize(kept);
  }
}

}  // namespace copic
