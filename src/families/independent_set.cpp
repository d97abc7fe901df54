// Independent sets. The oracle is greedy by gain for each neighbour (Sakai, Togasaki and Yamazaki, 2003). Its bound is
// a cover by cliques: a member has at most one node of each clique, so if the cliques have prices, and those that hold
// a node add up to its gain, no member gains more than all prices together. With equal gains that is a greedy colouring
// of the complement.
#include <cmath>

#include "core/conflict_graph.hpp"
#include "core/linear_system.hpp"
#include "families/families.hpp"
#include "tools/stoppable_sort.hpp"

namespace copic {
namespace {

/// Splitting gains between cliques could take cubic time, so it ends after this many looks for each node and edge.
constexpr std::int64_t splitting_looks = 30;

class IndependentOracle final : public Oracle {
 public:
  IndependentOracle(const ConflictGraph& graph, Meter& meter) : Oracle(meter), graph_(graph) {}

 private:
  void solve(Costs cost, Fixes given, Answer& answer) override {
    meter().tick(10 * length(cost));
    fix_.assign(given.begin(), given.end());
    if (!graph_.propagate(fix_)) return;
    gain_.resize(cost.size());
    for (int v = 0; v < length(cost); ++v) {
      gain_[v] = fix_[v] == Fix::open ? std::max(0.0, -cost[v]) : 0;
      if (fix_[v] == Fix::in) answer.member.push_back(v);
    }
    Sum bound = sum_of(cost, answer.member);
    count_rivals();
    sort_by([&](int v) { return -gain_[v] / (1 + rivals_[v]); });
    for (const auto [ratio, v] : order_) {
      if (fix_[v] != Fix::open) continue;
      answer.member.push_back(v);
      for (const int u : graph_.neighbours(v)) fix_[u] = Fix::out;
    }
    sort_by([&](int v) { return rivals_[v]; });
    cover(bound);
    answer.found = true;
    answer.exact = false;
    answer.bound = bound.at_least();
    if (!order_.empty()) answer.doubtful = order_.back().element;
  }
  void find_reduced_costs(Costs cost, Fixes /*fix*/, const Answer& /*answer*/, ReducedCosts& result) override {
    for (int v = 0; v < length(cost); ++v) result.in[v] = std::max(cost[v], 0.0);
  }

  void count_rivals() {
    rivals_.assign(gain_.size(), 0);
    for (int v = 0; v < length(gain_); ++v) {
      if (gain_[v] == 0) continue;
      meter().tick(2 * graph_.degree(v) + 100);
      for (const int u : graph_.neighbours(v)) rivals_[v] += gain_[u] > 0 ? 1 : 0;
    }
  }
  template <class Key>
  void sort_by(Key key) {
    order_.clear();
    for (int v = 0; v < length(gain_); ++v) {
      if (gain_[v] > 0) order_.push_back({static_cast<double>(key(v)), v});
    }
    stoppable_sort(order_.begin(), order_.end(), meter(), [](const Priced& a, const Priced& b) {
      return std::pair(a.cost, a.element) < std::pair(b.cost, b.element);
    });
  }

  /// Takes the cliques' prices off the bound, and off the gains.
  void cover(Sum& bound) {
    std::int64_t looks = splitting_looks * (graph_.edges() + graph_.nodes());
    const auto gain_of = [&](int v) { return gain_[v]; };
    for (const Priced& seed : order_) {
      while (gain_[seed.element] > 0) {
        looks -= grow_clique(seed.element);
        const auto [least, most] = std::ranges::minmax(clique_, {}, gain_of);
        const double price = gain_[looks > 0 ? least : most];
        bound.add(-price);
        for (const int v : clique_) gain_[v] = add_up(gain_[v], -price);
      }
    }
  }
  /// Among the nodes with a gain left, those with few rivals first. Returns how many it has looked at.
  std::int64_t grow_clique(int seed) {
    clique_.assign(1, seed);
    joinable_.clear();
    std::ranges::copy_if(graph_.neighbours(seed), std::back_inserter(joinable_), [&](int v) { return gain_[v] > 0; });
    std::int64_t looks = graph_.degree(seed) + 1;
    meter().tick(2 * looks + 20);
    while (!joinable_.empty()) {
      looks += length(joinable_);
      meter().tick(20 * length(joinable_));
      const int next = clique_.emplace_back(std::ranges::min(joinable_, {}, [&](int v) { return rivals_[v]; }));
      std::erase_if(joinable_, [&](int v) { return !graph_.adjacent(next, v); });
    }
    return looks;
  }

  const ConflictGraph& graph_;
  std::vector<Fix> fix_;
  std::vector<double> gain_;
  std::vector<int> rivals_;
  std::vector<Priced> order_;
  std::vector<int> clique_;
  std::vector<int> joinable_;
};

/// The binary logarithm of the expected number of independent sets, in a random graph with as many edges.
double expected_bits(const ConflictGraph& graph) {
  const double nodes = graph.nodes();
  if (graph.edges() == 0) return nodes;
  const double per_pair = std::log2(1 - static_cast<double>(graph.edges()) / (nodes * (nodes - 1) / 2));
  double bits = std::log2(nodes);
  int size = 1;
  for (; size < nodes; ++size) {
    const double growth = std::log2((nodes - size) / (size + 1)) + size * per_pair;
    if (growth <= 0) break;
    bits += growth;
  }
  return std::min(nodes, bits + std::log2(1 + size) / 2);
}

class IndependentSystem final : public SetSystem {
 public:
  IndependentSystem(const Family& family, const Graph& graph, Meter& meter)
      : SetSystem(family), graph_(graph, meter), bits_(expected_bits(graph_)) {
    IndependentOracle oracle(graph_, meter);
    largest_ = static_cast<int>(-oracle.minimize(std::vector(size(), -1.0), std::vector<Fix>(size())).bound);
  }

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<IndependentOracle>(graph_, meter);
  }
  bool contains(Elements elements) const override {
    std::vector<Fix> fix(size());
    for (const int v : elements) fix[v] = Fix::in;
    return graph_.propagate(fix);
  }
  bool describe(LinearSystem& system, int first) const override {
    for (int v = 0; v < size(); ++v) {
      if (graph_.is_barred(v)) system.require_sum(first, {v}, '<', 0);
      for (const int u : graph_.neighbours(v)) {
        if (v < u) system.require_sum(first, {v, u}, '<', 1);
      }
    }
    return true;
  }
  bool always_exact() const override { return false; }
  bool takes_any_signs() const override { return true; }
  int largest_member() const override { return largest_; }
  double log2_members() const override { return bits_; }
  double oracle_steps() const override { return 150.0 * size() + 15.0 * static_cast<double>(graph_.edges()) + 50; }
  void propagate(std::span<Fix> fix) const override { graph_.propagate(fix); }
  Hull hull(Meter& /*meter*/) const override {
    Hull hull;
    for (int v = 0; v < size(); ++v) {
      if (!graph_.is_barred(v)) hull.add({{v, 1}});
    }
    return hull;
  }

  bool has_moves() const override { return true; }
  /// A node leaves; or one enters, and ejects its neighbours.
  void moves(Elements member, std::vector<Move>& result, Meter& meter) const override {
    std::vector<Move> entering(size());
    std::vector<int> ejected(size());
    for (const int v : member) {
      meter.tick(3 * graph_.degree(v));
      result.emplace_back().out[0] = v;
      for (const int u : graph_.neighbours(v)) {
        if (ejected[u]++ < length(entering[u].out)) entering[u].out[ejected[u] - 1] = v;
      }
    }
    const auto chosen = indicator(size(), member);
    for (int v = 0; v < size(); ++v) {
      if (!chosen[v] && !graph_.is_barred(v) && ejected[v] <= length(entering[v].out))
        result.emplace_back(entering[v]).in[0] = v;
    }
  }

 private:
  ConflictGraph graph_;
  double bits_;
  int largest_ = 0;
};

}  // namespace

SystemPointer make_system(const Family& family, const IndependentSet& kind, Meter& meter) {
  return std::make_shared<IndependentSystem>(family, kind.graph, meter);
}

}  // namespace copic
