#include "spins/elimination.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "tools/min_heap.hpp"

namespace copic {
namespace {

constexpr int widest = 22;
constexpr double steps_per_cell = 8;

/// A node, and its neighbours when it is eliminated.
struct Bucket {
  int node;
  std::vector<int> scope;
};

class Eliminator {
 public:
  Eliminator(const SpinGraph& graph, const Incidence& incidence, int hub, Meter& meter)
      : incidence_(incidence),
        hub_(hub),
        meter_(meter),
        neighbours_(graph.nodes),
        turn_(graph.nodes, -1),
        bit_(graph.nodes, -1) {}

  std::optional<std::vector<Bucket>> order(const std::vector<int>& part, double most_steps) {
    const auto is_narrow = [&](int v) { return length(incidence_.at(v)) <= widest + 1; };
    if (std::none_of(part.begin(), part.end(), is_narrow)) return std::nullopt;
    MinHeap<int> heap;
    for (const int v : part) {
      meter_.tick(30 + 4 * length(incidence_.at(v)));
      for (const auto& arc : incidence_.at(v)) {
        if (arc.head != hub_) neighbours_[v].push_back(arc.head);
      }
      heap.push(length(neighbours_[v]), v);
    }
    std::vector<Bucket> buckets;
    std::vector<int> joined;
    for (double steps = 0; !heap.empty();) {
      const auto [degree, v] = heap.pop();
      if (turn_[v] >= 0 || degree != length(neighbours_[v])) continue;
      steps += steps_per_cell * std::exp2(std::min(degree, widest) + 1);
      if (degree > widest || steps > most_steps + 100.0 * length(part)) return std::nullopt;
      turn_[v] = length(buckets);
      for (const int u : neighbours_[v]) {
        meter_.tick(20 + 3 * (degree + length(neighbours_[u])));
        joined.clear();
        std::ranges::set_union(neighbours_[u], neighbours_[v], std::back_inserter(joined));
        std::erase_if(joined, [&, v = v](int w) { return w == u || w == v; });
        neighbours_[u].swap(joined);
        heap.push(length(neighbours_[u]), u);
      }
      buckets.push_back({v, std::move(neighbours_[v])});
    }
    return buckets;
  }

  /// In a table, a set bit is the sign -1. Bit 0 of a bucket's own is its node.
  void solve(const std::vector<Bucket>& buckets, Signs& signs) {
    std::vector<std::vector<double>> tables(buckets.size());
    std::vector<std::vector<int>> waiting(buckets.size());
    std::vector<std::vector<bool>> is_negative(buckets.size());
    for (int turn = 0; turn < length(buckets); ++turn) {
      const auto& [node, scope] = buckets[turn];
      bit_[node] = 0;
      for (int k = 0; k < length(scope); ++k) bit_[scope[k]] = k + 1;
      start_table(buckets[turn]);
      for (const int earlier : waiting[turn])
        add_table(buckets[earlier].scope, std::exchange(tables[earlier], {}), length(scope) + 1);
      for (std::size_t cell = 0; cell < sums_.size(); cell += 2) {
        tables[turn].push_back(std::min(sums_[cell], sums_[cell + 1]));
        is_negative[turn].push_back(sums_[cell + 1] < sums_[cell]);
      }
      if (!scope.empty()) waiting[turn_[std::ranges::min(scope, {}, [&](int v) { return turn_[v]; })]].push_back(turn);
    }
    for (int turn = length(buckets) - 1; turn >= 0; --turn) {
      const auto& [node, scope] = buckets[turn];
      std::size_t cell = 0;
      for (int k = 0; k < length(scope); ++k) cell |= std::size_t{signs[scope[k]] < 0} << k;
      signs[node] = is_negative[turn][cell] ? -1 : 1;
    }
  }

 private:
  /// With the node's edges to the hub and to later nodes.
  void start_table(const Bucket& bucket) {
    std::vector<double> weights(bucket.scope.size() + 1);
    for (const auto& arc : incidence_.at(bucket.node)) {
      if (arc.head == hub_ || turn_[arc.head] > turn_[bucket.node])
        weights[arc.head == hub_ ? 0 : bit_[arc.head]] = arc.weight;
    }
    meter_.tick(50 + (std::int64_t{8} << bucket.scope.size()));
    sums_.resize(std::size_t{2} << bucket.scope.size());
    sums_[0] = std::accumulate(weights.begin(), weights.end(), 0.0);
    sums_[1] = -sums_[0];
    for (std::size_t bit = 1, filled = 2; filled < sums_.size(); ++bit, filled *= 2) {
      for (std::size_t cell = 0; cell < filled; cell += 2) {
        sums_[filled + cell] = sums_[cell] - 2 * weights[bit];
        sums_[filled + cell + 1] = -sums_[filled + cell];
      }
    }
  }

  void add_table(const std::vector<int>& scope, const std::vector<double>& table, int bits) {
    meter_.tick(3 * std::ssize(sums_));
    std::vector<int> strides(bits);
    for (int k = 0; k < length(scope); ++k) strides[bit_[scope[k]]] = 1 << k;
    places_.resize(sums_.size());
    places_[0] = 0;
    for (int bit = 0; bit < bits; ++bit) {
      for (int cell = 0; cell < 1 << bit; ++cell) places_[(1 << bit) + cell] = places_[cell] + strides[bit];
    }
    for (std::size_t cell = 0; cell < sums_.size(); ++cell) sums_[cell] += table[places_[cell]];
  }

  const Incidence& incidence_;
  int hub_;
  Meter& meter_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<int> turn_;
  std::vector<int> bit_;
  std::vector<double> sums_;
  std::vector<int> places_;
};

}  // namespace

Signs solve_thin_parts(const SpinGraph& graph, const Incidence& incidence, int hub, double most_steps, Meter& meter) {
  Signs signs(graph.nodes);
  Eliminator eliminator(graph, incidence, hub, meter);
  std::vector<char> seen(graph.nodes);
  seen[hub] = 1;
  for (int start = 0; start < graph.nodes; ++start) {
    if (std::exchange(seen[start], 1)) continue;
    std::vector<int> part{start};
    for (std::size_t next = 0; next < part.size(); ++next) {
      for (const auto& arc : incidence.at(part[next])) {
        if (!std::exchange(seen[arc.head], 1)) part.push_back(arc.head);
      }
    }
    if (const auto buckets = eliminator.order(part, most_steps)) eliminator.solve(*buckets, signs);
  }
  return signs;
}

}  // namespace copic
