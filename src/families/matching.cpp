// Maximum-cardinality matchings, by Edmonds' blossom algorithm in O(nm log n).
#include <cmath>

#include "core/numbers.hpp"
#include "families/families.hpp"
#include "families/graph_rows.hpp"
#include "families/oracle_hull.hpp"
#include "tools/adjacency.hpp"

namespace copic {
namespace {

/// Marks the ends of an edge; false if it is a loop or one was marked.
bool cover(const Edge& edge, std::vector<char>& covered) { return !covered[edge.from]++ && !covered[edge.to]++; }

class BlossomOracle final : public Oracle {
 public:
  BlossomOracle(const Graph& graph, int wanted, Meter& meter) : Oracle(meter), graph_(graph), wanted_(wanted) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    meter().tick(200 * (length(cost) + graph_.nodes) + 3000);
    covered_.assign(graph_.nodes, 0);
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] != Fix::in) continue;
      if (!cover(graph_.edges[e], covered_)) return;
      answer.member.push_back(e);
    }
    const FixedPoint exact(largest_cost(cost, fix));
    edges_.clear();
    elements_.clear();
    for (int e = 0; e < length(fix); ++e) {
      const auto [from, to] = graph_.edges[e];
      if (fix[e] != Fix::open || from == to || covered_[from] || covered_[to]) continue;
      edges_.push_back({from, to, FixedPoint::violation - exact(cost[e])});
      elements_.push_back(e);
    }
    for (const int k : graphs::heaviest_matching(graph_.nodes, edges_, ticker(meter())))
      answer.member.push_back(elements_[k]);
    answer.found = length(answer.member) == wanted_;
    if (answer.found)
      answer.bound = add_down(sum_of(cost, answer.member).at_least(), -conversion_error(exact, cost, fix, wanted_));
  }

  const Graph& graph_;
  int wanted_;
  std::vector<char> covered_;
  std::vector<graphs::WeightedEdge> edges_;
  std::vector<int> elements_;
};

class MatchingSystem final : public SetSystem {
 public:
  MatchingSystem(const Family& family, const Graph& graph, Meter& meter)
      : SetSystem(family), graph_(graph), adjacency_(graph, false) {
    std::vector<graphs::WeightedEdge> edges;
    for (const auto [from, to] : graph.edges) {
      if (from != to) edges.push_back({from, to, 0});
    }
    wanted_ = graphs::matching_number(graph.nodes, edges, ticker(meter));
  }

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<BlossomOracle>(graph_, wanted_, meter);
  }
  bool contains(Elements elements) const override {
    std::vector<char> covered(graph_.nodes);
    const auto fits = [&](int e) { return cover(graph_.edges[e], covered); };
    return length(elements) == wanted_ && std::all_of(elements.begin(), elements.end(), fits);
  }
  bool describe(LinearSystem& system, int first) const override {
    const GraphRows rows{system, graph_, first};
    const bool perfect = 2 * wanted_ == graph_.nodes;
    rows.rule_out_loops();
    rows.limit_degrees(perfect ? '=' : '<', 1);
    if (!perfect) system.require_sum(first, indices(size()), '=', wanted_);
    return true;
  }
  std::optional<int> cardinality() const override { return wanted_; }
  double oracle_steps() const override { return 400.0 * (size() + graph_.nodes) + 3000; }
  double log2_members() const override {
    return std::min(SetSystem::log2_members(), wanted_ * std::log2(std::max(1.5, 0.5 * size() / std::max(1, wanted_))));
  }
  void propagate(std::span<Fix> fix) const override {
    for (int e = 0; e < size(); ++e) {
      if (fix[e] != Fix::in) continue;
      for (const int end : {graph_.edges[e].from, graph_.edges[e].to}) {
        for (const auto [head, edge] : adjacency_.leaving(end))
          fix[edge] = fix[edge] == Fix::open ? Fix::out : fix[edge];
      }
    }
  }
  bool has_moves() const override { return true; }
  void moves(Elements member, std::vector<Move>& result, Meter& /*meter*/) const override {
    std::vector<int> holder(graph_.nodes, -1);
    for (const int e : member) holder[graph_.edges[e].from] = holder[graph_.edges[e].to] = e;
    for (int e = 0; e < size(); ++e) {
      const auto [from, to] = graph_.edges[e];
      const int first = holder[from];
      const int second = holder[to];
      if (from == to || first == e) continue;
      if (first == second || first < 0 || second < 0) {
        result.push_back({{std::max(first, second), -1, -1}, {e, -1, -1}});
        continue;
      }
      const int partner = other_end(graph_.edges[second], to);
      for (const auto [head, edge] : adjacency_.leaving(other_end(graph_.edges[first], from))) {
        if (head == partner && edge > e) result.push_back({{first, second, -1}, {e, edge, -1}});
      }
    }
  }
  double hull_steps() const override { return size() * (2 * oracle_steps() + 1000.0 * size()); }
  Hull hull(Meter& meter) const override { return hull_by_oracle(*this, meter); }

 private:
  const Graph& graph_;
  Adjacency adjacency_;
  int wanted_ = 0;
};

}  // namespace

SystemPointer make_system(const Family& family, const Matching& kind, Meter& meter) {
  return std::make_shared<MatchingSystem>(family, kind.graph, meter);
}

}  // namespace copic
