// Spanning forests. The oracle is filter-Kruskal: it sorts only edges that the cheaper ones have not made useless.
#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "families/families.hpp"
#include "families/forest.hpp"
#include "families/graph_rows.hpp"
#include "tools/disjoint_sets.hpp"
#include "tools/stoppable_sort.hpp"

namespace copic {
namespace {

constexpr int few_edges = 64;

/// For a few edges, counting how many are cheaper than each beats a sort, whose branches cannot be predicted.
void sort_few(std::span<Priced> edges) {
  const int count = length(edges);
  std::array<Priced, few_edges> given;
  std::array<double, few_edges> costs;
  std::array<double, few_edges> cheaper;
  for (int k = 0; k < count; ++k) {
    given[k] = edges[k];
    costs[k] = edges[k].cost;
    cheaper[k] = 0;
  }
  for (int other = 0; other < count; ++other) {
    const double cost = costs[other];
    for (int k = 0; k < count; ++k) cheaper[k] += cost < costs[k] ? 1.0 : 0.0;
  }
  std::array<std::uint8_t, few_edges> ties{};
  for (int k = 0; k < count; ++k) {
    const auto place = static_cast<int>(cheaper[k]);
    edges[place + ties[place]++] = given[k];
  }
}

class KruskalOracle final : public Oracle {
 public:
  KruskalOracle(const Graph& graph, int rank, Meter& meter) : Oracle(meter), graph_(graph), rank_(rank) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    components_.reset(graph_.nodes);
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] == Fix::in && !take(e, answer.member)) return;
    }
    collect_open(cost, fix, open_);
    auto first = open_.begin();
    auto last = open_.end();
    for (int growth = 1; first != last && length(answer.member) < rank_; growth *= 2) {
      const std::int64_t wanted = std::int64_t{3} * growth * (rank_ - length(answer.member)) / 2 + 4;
      auto middle = first + std::min<std::int64_t>(wanted, last - first);
      meter().tick(10 * (last - first) + 30 * (middle - first));
      if (last - first <= few_edges) {
        sort_few({first, middle = last});
      } else {
        std::nth_element(first, middle, last);
        stoppable_sort(first, middle, meter());
      }
      for (; first != middle && length(answer.member) < rank_; ++first) take(first->element, answer.member);
      if (length(answer.member) == rank_) break;
      last = std::remove_if(first, last, [&](const Priced& p) {
        return components_.together(graph_.edges[p.element].from, graph_.edges[p.element].to);
      });
    }
    answer.found = length(answer.member) == rank_;
  }
  /// An edge replaces the one whose turn joined its ends. Sets joined by size, and never flattened, remember those.
  void find_reduced_costs(Costs cost, Fixes fix, const Answer& answer, ReducedCosts& result) override {
    meter().tick(12 * length(cost));
    const int never = length(answer.member);
    std::vector<int> above(graph_.nodes, -1);  // A root holds minus its size.
    std::vector<int> joined_at(graph_.nodes, never);
    for (int turn = 0; turn < never; ++turn) {
      auto [u, v] = graph_.edges[answer.member[turn]];
      while (above[u] >= 0) u = above[u];
      while (above[v] >= 0) v = above[v];
      if (above[u] > above[v]) std::swap(u, v);
      above[u] += std::exchange(above[v], u);
      joined_at[v] = turn;
    }
    for (int e = 0; e < length(cost); ++e) {
      if (fix[e] != Fix::open) continue;
      int last = -1;
      for (auto [u, v] = graph_.edges[e]; u != v; u = above[u]) {
        if (joined_at[u] > joined_at[v]) std::swap(u, v);
        last = joined_at[u];
      }
      const bool can_enter = last >= 0 && fix[answer.member[last]] == Fix::open;
      result.in[e] = can_enter ? std::max(0.0, add_down(cost[e], -cost[answer.member[last]])) : infinity;
    }
  }
  bool take(int e, Member& member) {
    if (!components_.join(graph_.edges[e].from, graph_.edges[e].to)) return false;
    member.push_back(e);
    return true;
  }

  const Graph& graph_;
  int rank_;
  DisjointSets components_;
  std::vector<Priced> open_;
};

class TreeSystem final : public SetSystem {
 public:
  TreeSystem(const Family& family, const Graph& graph) : SetSystem(family), graph_(graph) {
    DisjointSets components(graph.nodes);
    for (const auto [from, to] : graph.edges) rank_ += components.join(from, to);
  }

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<KruskalOracle>(graph_, rank_, meter);
  }
  bool contains(Elements elements) const override {
    DisjointSets components(graph_.nodes);
    const auto joins = [&](int e) { return components.join(graph_.edges[e].from, graph_.edges[e].to); };
    return length(elements) == rank_ && std::all_of(elements.begin(), elements.end(), joins);
  }
  /// An arborescence from a root in each component.
  bool describe(LinearSystem& system, int first) const override {
    const GraphRows rows{system, graph_, first};
    system.require_sum(first, indices(size()), '=', rank_);
    DisjointSets components(graph_.nodes);
    for (const auto [from, to] : graph_.edges) components.join(from, to);
    const std::vector<int> root_of = components.labels();
    const auto arcs = rows.orient(false, false);
    rows.limit_arrivals(arcs, '=', [&](int v) { return root_of[v] == v; });
    if (system.is_separated) {
      system.acyclic.push_back({&graph_, first});
    } else {
      rows.connect(arcs, root_of);
    }
    return true;
  }
  std::optional<int> cardinality() const override { return rank_; }
  double oracle_steps() const override { return 15.0 * size() + 60.0 * rank_ + 50; }
  double log2_members() const override {
    // Each node but a root picks one of its edges.
    std::vector<int> degree(graph_.nodes);
    for (const auto [from, to] : graph_.edges) {
      ++degree[from];
      ++degree[to];
    }
    double bits = 0;
    for (int v = 1; v < graph_.nodes; ++v) bits += std::log2(std::max(1.0, degree[v] - 0.5));
    return std::min(bits, SetSystem::log2_members());
  }
  void propagate(std::span<Fix> fix) const override {
    DisjointSets components(graph_.nodes);
    for (int e = 0; e < size(); ++e) {
      if (fix[e] == Fix::in) components.join(graph_.edges[e].from, graph_.edges[e].to);
    }
    for (int e = 0; e < size(); ++e) {
      if (fix[e] == Fix::open && components.together(graph_.edges[e].from, graph_.edges[e].to)) fix[e] = Fix::out;
    }
  }
  /// An edge leaves each piece that the chosen edges make, and at most one joins two pieces.
  std::vector<Count> counts(Fixes fix) const override {
    DisjointSets pieces(graph_.nodes);
    for (int e = 0; e < size(); ++e) {
      if (fix[e] == Fix::in) pieces.join(graph_.edges[e].from, graph_.edges[e].to);
    }
    std::vector<Member> leaving(graph_.nodes);
    std::map<std::pair<int, int>, Member> joining;
    for (int e = 0; e < size(); ++e) {
      const int u = pieces.find(graph_.edges[e].from);
      const int v = pieces.find(graph_.edges[e].to);
      if (u == v) continue;
      for (Member* edges : {&leaving[u], &leaving[v], &joining[std::minmax(u, v)]}) edges->push_back(e);
    }
    std::vector<Count> result = SetSystem::counts(fix);
    for (int v = 0; v < graph_.nodes; ++v) {
      if (!leaving[v].empty()) result.push_back({std::move(leaving[v]), 1, rank_, 1 + v});
    }
    for (auto& [ends, edges] : joining) {
      if (edges.size() > 1) result.push_back({std::move(edges), 0, 1});
    }
    return result;
  }
  bool is_matroid() const override { return true; }
  std::unique_ptr<Basis> basis(Elements member, Meter& /*meter*/) const override {
    return std::make_unique<Forest>(graph_, member);
  }

 private:
  const Graph& graph_;
  int rank_ = 0;
};

}  // namespace

SystemPointer make_system(const Family& family, const SpanningTree& kind, Meter& /*meter*/) {
  return std::make_shared<TreeSystem>(family, kind.graph);
}

}  // namespace copic
