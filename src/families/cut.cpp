// Cuts. The fixings place some nodes on either shore; the oracle then finds a minimum cut between those, or a global
// one if none is placed. Negative edges, and edges fixed in between unplaced nodes, are paid for up front, which makes
// it inexact; branching then places one more node.
#include <utility>

#include "core/numbers.hpp"
#include "families/families.hpp"
#include "families/graph_rows.hpp"
#include "tools/adjacency.hpp"
#include "tools/disjoint_sets.hpp"

namespace copic {
namespace {

enum class Shore : char { unknown, near, far };

/// What the fixings say about the nodes.
class Placement {
 public:
  explicit Placement(const Cut& cut) : cut_(cut) {}

  /// False if no cut obeys the fixings. If it is true and no edge is open, the edges fixed in may still be none.
  bool deduce(Fixes fix) {
    shore.assign(cut_.graph.nodes, Shore::unknown);
    return cut_.directed ? deduce_directed(fix) : deduce_undirected(fix);
  }
  bool crosses(const Edge& edge) const {
    return cut_.directed ? shore[edge.from] == Shore::near && shore[edge.to] == Shore::far
                         : shore[edge.from] != shore[edge.to];
  }
  bool decides(const Edge& edge) const {
    if (edge.from == edge.to) return true;
    if (cut_.directed && (shore[edge.from] == Shore::far || shore[edge.to] == Shore::near)) return true;
    return shore[edge.from] != Shore::unknown && shore[edge.to] != Shore::unknown;
  }

  std::vector<Shore> shore;
  bool anchored = false;  ///< Whether both shores have a node.

 private:
  bool deduce_undirected(Fixes fix) {
    // Item 2v stands for "v is near", and 2v + 1 for "v is far".
    sides_.reset(2 * cut_.graph.nodes);
    const auto relate = [&](int u, int v, int apart) {
      sides_.join(2 * u, 2 * v + apart);
      sides_.join(2 * u + 1, 2 * v + 1 - apart);
      return !sides_.together(2 * u, 2 * u + 1);
    };
    int anchor = cut_.source.value_or(-1);
    if (cut_.source) relate(*cut_.source, *cut_.target, 1);
    for (int e = 0; e < length(fix); ++e) {
      const auto [from, to] = cut_.graph.edges[e];
      if (fix[e] != Fix::open && !relate(from, to, fix[e] == Fix::in)) return false;
      if (fix[e] == Fix::in && anchor < 0) anchor = from;
    }
    anchored = anchor >= 0;
    for (int v = 0; anchored && v < cut_.graph.nodes; ++v) {
      if (sides_.together(2 * v, 2 * anchor)) shore[v] = Shore::near;
      if (sides_.together(2 * v + 1, 2 * anchor)) shore[v] = Shore::far;
    }
    return true;
  }

  bool deduce_directed(Fixes fix) {
    anchored = true;
    if (!both_ways_) both_ways_.emplace(cut_.graph, false);
    queue_.clear();
    const auto place = [&](int v, Shore side) {
      if (shore[v] == Shore::unknown) {
        queue_.push_back(v);
        shore[v] = side;
      }
      return shore[v] == side;
    };
    place(*cut_.source, Shore::near);
    place(*cut_.target, Shore::far);
    for (int e = 0; e < length(fix); ++e) {
      const auto [from, to] = cut_.graph.edges[e];
      if (fix[e] == Fix::in && !(place(from, Shore::near) && place(to, Shore::far))) return false;
    }
    // An arc fixed out cannot lead from the near shore to the far one.
    while (!queue_.empty()) {
      const int v = queue_.back();
      queue_.pop_back();
      for (const auto [head, edge] : both_ways_->leaving(v)) {
        const bool binds = (cut_.graph.edges[edge].from == v) == (shore[v] == Shore::near);
        if (fix[edge] == Fix::out && binds && !place(head, shore[v])) return false;
      }
    }
    return true;
  }

  const Cut& cut_;
  DisjointSets sides_;
  std::optional<Adjacency> both_ways_;
  std::vector<int> queue_;
};

class CutOracle final : public Oracle {
 public:
  CutOracle(const Cut& cut, Meter& meter) : Oracle(meter), cut_(cut), placement_(cut) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    meter().tick(100 * (length(cost) + cut_.graph.nodes) + 1500);
    if (cut_.graph.nodes < 2 || !placement_.deduce(fix)) return;
    const int nodes = number_nodes(fix);
    if (nodes < 2) return;
    const FixedPoint exact(largest_cost(cost, fix));
    const auto prepaid = [&](int e) { return fix[e] == Fix::in || (fix[e] == Fix::open && cost[e] < 0); };
    arcs_.clear();
    for (int e = 0; e < length(cost); ++e) {
      const int from = node_[cut_.graph.edges[e].from];
      const int to = node_[cut_.graph.edges[e].to];
      if (from == to || prepaid(e)) continue;
      arcs_.push_back({from, to, fix[e] == Fix::out ? FixedPoint::violation : exact(cost[e])});
      if (placement_.anchored && !cut_.directed) arcs_.push_back({to, from, arcs_.back().weight});
    }
    auto near = placement_.anchored ? graphs::minimum_cut(nodes, arcs_, 0, 1, ticker(meter()))
                                    : graphs::global_minimum_cut(nodes, arcs_, ticker(meter()));
    Sum bound(-conversion_error(exact, cost, fix, length(cost)));
    for (int e = 0; e < length(cost); ++e) {
      const Edge& edge = cut_.graph.edges[e];
      const bool missed =
          !crosses(e, near) && prepaid(e) && node_[edge.from] != node_[edge.to] && !placement_.decides(edge);
      if (crosses(e, near) || missed) bound.add(cost[e]);
      if (missed) answer.exact = false;
    }
    answer.bound = bound.at_least();
    if (!answer.exact) improve(cost, fix, near);
    for (int e = 0; e < length(cost); ++e) {
      if (crosses(e, near)) answer.member.push_back(e);
    }
    answer.found = true;
  }

  bool crosses(int e, const std::vector<char>& near) const {
    const bool from = near[node_[cut_.graph.edges[e].from]];
    const bool to = near[node_[cut_.graph.edges[e].to]];
    return cut_.directed ? from && !to : from != to;
  }

  /// Moves single unplaced nodes across while that lowers the true cost.
  void improve(Costs cost, Fixes fix, std::vector<char>& near) {
    Graph contracted{length(near)};
    for (const auto [from, to] : cut_.graph.edges) contracted.edges.push_back({node_[from], node_[to]});
    const Adjacency adjacency(contracted, false);
    const auto local_cost = [&](int v) {
      double total = 0;
      for (const auto [head, e] : adjacency.leaving(v))
        total += !crosses(e, near) ? 0 : fix[e] == Fix::out ? infinity : cost[e];
      return total;
    };
    auto near_count = std::count(near.begin(), near.end(), 1);
    bool moved = true;
    for (int pass = 0; pass < 20 && std::exchange(moved, false); ++pass) {
      meter().tick(10 * length(cost));
      for (int v = placement_.anchored ? 2 : 0; v < length(near); ++v) {
        if (near_count == (near[v] ? 1 : length(near) - 1)) continue;
        const double before = local_cost(v);
        near[v] ^= 1;
        if (local_cost(v) < before) {
          moved = true;
          near_count += near[v] ? 1 : -1;
        } else {
          near[v] ^= 1;
        }
      }
    }
  }

  /// Contracts the shores to nodes 0 and 1, and the undirected edges that are fixed out.
  int number_nodes(Fixes fix) {
    merged_.reset(cut_.graph.nodes);
    for (int e = 0; e < length(fix) && !cut_.directed; ++e) {
      if (fix[e] == Fix::out) merged_.join(cut_.graph.edges[e].from, cut_.graph.edges[e].to);
    }
    int count = placement_.anchored ? 2 : 0;
    node_.assign(cut_.graph.nodes, -1);
    for (int v = 0; v < cut_.graph.nodes; ++v) {
      int& number = node_[merged_.find(v)];
      const Shore shore = placement_.shore[v];
      if (number < 0) number = shore == Shore::unknown ? count++ : shore == Shore::near ? 0 : 1;
      node_[v] = number;
    }
    return count;
  }

  const Cut& cut_;
  Placement placement_;
  DisjointSets merged_;
  std::vector<int> node_;
  std::vector<graphs::WeightedEdge> arcs_;
};

class CutSystem final : public SetSystem {
 public:
  CutSystem(const Family& family, const Cut& cut) : SetSystem(family), cut_(cut) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override { return std::make_unique<CutOracle>(cut_, meter); }
  bool contains(Elements elements) const override {
    std::vector<Fix> fix(size(), Fix::out);
    for (const int e : elements) fix[e] = Fix::in;
    Placement placement(cut_);
    if (!placement.deduce(fix)) return false;
    if (placement.anchored) return true;
    DisjointSets components(cut_.graph.nodes);
    int count = cut_.graph.nodes;
    for (const auto [from, to] : cut_.graph.edges) count -= components.join(from, to);
    return count > 1;
  }
  /// A node's variable is 1 on the source's shore. An arc is u ∧ ¬v, and an undirected edge u ⊕ v.
  bool describe(LinearSystem& system, int first) const override {
    GraphRows{system, cut_.graph, first}.rule_out_loops();
    const int nodes = cut_.graph.nodes;
    const int near = length(system.columns);
    for (int v = 0; v < nodes; ++v) system.add_helper("near", 1, true);
    // Without terminals, rows on the nodes only weigh the programme down: they all hold where each node is at a half.
    const bool by_cycles_alone = system.is_separated && !cut_.directed && !cut_.target;
    if (!by_cycles_alone) system.require_sum(near, indices(nodes), '<', nodes - 1);
    if (by_cycles_alone && !contains({})) system.require_sum(first, indices(size()), '>', 1);
    if (nodes > 0) system.columns[near + cut_.source.value_or(0)].lower = 1;
    if (cut_.target) system.columns[near + *cut_.target].upper = 0;
    for (int e = 0; e < size(); ++e) {
      const int u = near + cut_.graph.edges[e].from;
      const int v = near + cut_.graph.edges[e].to;
      if (u == v) continue;
      if (system.is_separated && !cut_.directed) system.parities.push_back({u, v, first + e});
      if (by_cycles_alone) continue;
      system.require({{first + e, 1}, {u, -1}, {v, 1}}, '>', 0);
      if (cut_.directed) {
        system.require({{first + e, 1}, {u, -1}}, '<', 0);
        system.require({{first + e, 1}, {v, 1}}, '<', 1);
      } else {
        system.require({{first + e, 1}, {u, 1}, {v, -1}}, '>', 0);
        system.require({{first + e, 1}, {u, -1}, {v, -1}}, '<', 0);
        system.require({{first + e, 1}, {u, 1}, {v, 1}}, '<', 2);
      }
    }
    return true;
  }
  bool always_exact() const override { return false; }
  double oracle_steps() const override { return 300.0 * (size() + cut_.graph.nodes) + 1500; }
  double log2_members() const override { return std::clamp(cut_.graph.nodes - 1, 0, size()); }
  void propagate(std::span<Fix> fix) const override {
    Placement placement(cut_);
    if (!placement.deduce(fix)) return;
    for (int e = 0; e < size(); ++e) {
      const Edge& edge = cut_.graph.edges[e];
      if (fix[e] == Fix::open && placement.decides(edge)) fix[e] = placement.crosses(edge) ? Fix::in : Fix::out;
    }
  }
  std::vector<Branch> branch(Fixes fix, int element) const override {
    Placement placement(cut_);
    if (!placement.deduce(fix)) return {};
    const auto places_a_node = [&](int e) {
      const Edge& edge = cut_.graph.edges[e];
      return fix[e] == Fix::open && !placement.decides(edge) && placement.shore[edge.from] != placement.shore[edge.to];
    };
    for (int e = 0; e < size() && !places_a_node(element); ++e) {
      if (places_a_node(e)) element = e;
    }
    return SetSystem::branch(fix, element);
  }

 private:
  const Cut& cut_;
};

}  // namespace

SystemPointer make_system(const Family& family, const Cut& kind, Meter& /*meter*/) {
  return std::make_shared<CutSystem>(family, kind);
}

}  // namespace copic
