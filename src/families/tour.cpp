// Hamiltonian cycles. The bound is Held and Karp's: 1-trees, with prices on the degrees (in and out, if directed)
// that carry over from call to call. Tours come from a greedy pass in the order of the priced costs.
#include <cmath>

#include "core/numbers.hpp"
#include "families/families.hpp"
#include "families/graph_rows.hpp"
#include "tools/adjacency.hpp"
#include "tools/disjoint_sets.hpp"
#include "tools/stoppable_sort.hpp"

namespace copic {
namespace {

/// Degree constraints: an undirected node is one "port" that takes two edges, a directed node two that take one each.
struct Ports {
  const Tour& tour;
  int count() const { return tour.directed ? 2 * tour.graph.nodes : tour.graph.nodes; }
  int wanted() const { return tour.directed ? 1 : 2; }
  std::array<int, 2> of(int e) const {
    const auto [from, to] = tour.graph.edges[e];
    return {from, tour.directed ? tour.graph.nodes + to : to};
  }
};

/// Paths that may still become a tour.
class Fragments {
 public:
  explicit Fragments(const Tour& tour) : ports_{tour} { clear(); }

  void clear() {
    degree_.assign(ports_.count(), 0);
    components_.reset(ports_.tour.graph.nodes);
    edges.clear();
  }
  bool accepts(int e) {
    const auto [a, b] = ports_.of(e);
    const auto [from, to] = ports_.tour.graph.edges[e];
    if (from == to || degree_[a] == ports_.wanted() || degree_[b] == ports_.wanted()) return false;
    return length(edges) == ports_.tour.graph.nodes - 1 || !components_.together(from, to);
  }
  bool add(int e) {
    if (!accepts(e)) return false;
    for (const int port : ports_.of(e)) ++degree_[port];
    components_.join(ports_.tour.graph.edges[e].from, ports_.tour.graph.edges[e].to);
    edges.push_back(e);
    return true;
  }
  bool add_forced(Fixes fix) {
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] == Fix::in && !add(e)) return false;
    }
    return true;
  }
  bool complete() const { return length(edges) == ports_.tour.graph.nodes; }

  Member edges;

 private:
  Ports ports_;
  std::vector<int> degree_;
  DisjointSets components_;
};

class OneTreeOracle final : public Oracle {
 public:
  OneTreeOracle(const Tour& tour, Meter& meter)
      : Oracle(meter), tour_(tour), ports_{tour}, fragments_(tour), price_(ports_.count()) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    if (!list_candidates(fix)) return;
    const double largest = largest_cost(cost, fix);
    const bool integral = mass_of(cost).integral;
    for (double& price : price_) price = std::clamp(price, -2 * largest, 2 * largest);
    double bound = -infinity;
    double best = infinity;
    double pace = 1;
    const int rounds = std::min(10 + tour_.graph.nodes, 40);
    for (int round = 0; round < rounds && !(best < infinity && meets(bound, cost, answer.member)); ++round) {
      const double value = one_tree(cost, fix);
      if (value == infinity) return;
      if (value <= bound) pace *= 0.8;
      bound = std::max(bound, integral ? std::ceil(value) : value);
      const double norm = std::inner_product(excess_.begin(), excess_.end(), excess_.begin(), 0.0);
      if (norm == 0) {
        answer.member = tree_;
        answer.found = true;
        answer.bound = bound;
        return;
      }
      if (greedy_tour() && sum_over(cost, fragments_.edges) < best) {
        answer.member = fragments_.edges;
        best = sum_over(cost, answer.member);
      }
      const double distance = best < infinity ? std::max(0.0, best - value) : largest / 2;
      for (int p = 0; p < ports_.count(); ++p) price_[p] += pace * distance / norm * excess_[p];
    }
    answer.found = best < infinity;
    answer.exact = false;
    answer.bound = bound;
  }

  /// False if it is plain that there is no tour.
  bool list_candidates(Fixes fix) {
    fragments_.clear();
    if (!fragments_.add_forced(fix)) return false;
    order_.clear();
    excess_.assign(ports_.count(), -ports_.wanted());
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] == Fix::out || (fix[e] == Fix::open && !fragments_.accepts(e))) continue;
      order_.push_back({0, e});
      for (const int port : ports_.of(e)) ++excess_[port];
    }
    return *std::min_element(excess_.begin(), excess_.end()) >= 0;
  }

  /// The cheapest tree on all nodes but 0, with two edges at 0, under the prices: a lower bound.
  double one_tree(Costs cost, Fixes fix) {
    meter().tick(60 * length(order_) + 20 * ports_.count());
    for (auto& [priced, e] : order_) {
      priced = fix[e] == Fix::in ? -infinity : priced_cost(cost, e);
    }
    stoppable_sort(order_.begin(), order_.end(), meter());
    components_.reset(tour_.graph.nodes);
    excess_.assign(ports_.count(), -ports_.wanted());
    tree_.clear();
    for (const auto [priced, e] : order_) {
      const auto [from, to] = tour_.graph.edges[e];
      const auto [a, b] = ports_.of(e);
      if (from == 0 || to == 0 ? excess_[from == 0 ? a : b] == 0 : !components_.join(from, to)) continue;
      tree_.push_back(e);
      ++excess_[a];
      ++excess_[b];
    }
    if (length(tree_) < tour_.graph.nodes) return infinity;
    Sum value;
    for (const int e : tree_) value.add(priced_cost(cost, e));
    for (const double price : price_) value.add(-ports_.wanted() * price);
    return value.at_least();
  }
  double priced_cost(Costs cost, int e) const {
    const auto [a, b] = ports_.of(e);
    return add_down(cost[e], add_down(price_[a], price_[b]));
  }

  bool greedy_tour() {
    fragments_.clear();
    for (const auto [priced, e] : order_) fragments_.add(e);
    // The closing edge may have been passed over while it would have closed a shorter cycle.
    for (const auto [priced, e] : order_) {
      if (length(fragments_.edges) != tour_.graph.nodes - 1) break;
      fragments_.add(e);
    }
    return fragments_.complete();
  }

  const Tour& tour_;
  Ports ports_;
  Fragments fragments_;
  std::vector<double> price_;
  std::vector<int> excess_;
  std::vector<Priced> order_;
  Member tree_;
  DisjointSets components_;
};

class TourSystem final : public SetSystem {
 public:
  TourSystem(const Family& family, const Tour& tour)
      : SetSystem(family), tour_(tour), adjacency_(tour.graph, tour.directed) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override { return std::make_unique<OneTreeOracle>(tour_, meter); }
  bool contains(Elements elements) const override {
    Fragments fragments(tour_);
    return std::all_of(elements.begin(), elements.end(), [&](int e) { return fragments.add(e); }) &&
           fragments.complete();
  }
  /// One arc into each node and one out of it, and a flow from node 0 against subtours.
  bool describe(LinearSystem& system, int first) const override {
    const GraphRows rows{system, tour_.graph, first};
    if (!tour_.directed) rows.limit_degrees('=', 2);
    if (system.is_separated) system.acyclic.push_back({&tour_.graph, first, -1, true});
    if (system.is_separated && !tour_.directed) {
      rows.rule_out_loops();
      return true;
    }
    const auto arcs = rows.orient(tour_.directed, false);
    rows.limit_arrivals(arcs, '=', [](int /*node*/) { return false; });
    rows.balance(arcs, std::vector<double>(tour_.graph.nodes));
    if (!system.is_separated) rows.connect(arcs, std::vector<int>(tour_.graph.nodes));
    return true;
  }
  bool always_exact() const override { return false; }
  std::optional<int> cardinality() const override { return tour_.graph.nodes; }
  double oracle_steps() const override { return 1500.0 * size() + 500; }
  double log2_members() const override {
    const double degree = (tour_.directed ? 1.0 : 2.0) * size() / tour_.graph.nodes;
    return tour_.graph.nodes * std::log2(std::max(1.2, degree / 2.7));
  }
  std::vector<Count> counts(Fixes /*fix*/) const override {
    const Ports ports{tour_};
    const int degree = tour_.directed ? 1 : 2;
    std::vector<Count> result(ports.count(), {{}, degree, degree});
    for (int e = 0; e < size(); ++e) {
      if (tour_.graph.edges[e].from == tour_.graph.edges[e].to) continue;
      for (const int port : ports.of(e)) result[port].elements.push_back(e);
    }
    return result;
  }
  void propagate(std::span<Fix> fix) const override {
    Fragments fragments(tour_);
    if (!fragments.add_forced(fix)) return;
    for (int e = 0; e < size(); ++e) {
      if (fix[e] == Fix::open && !fragments.accepts(e)) fix[e] = Fix::out;
    }
  }
  /// Fills the port that has the fewest open edges.
  std::vector<Branch> branch(Fixes fix, int element) const override {
    const Ports ports{tour_};
    std::vector<int> forced(ports.count());
    std::vector<int> open(ports.count());
    for (int e = 0; e < size(); ++e) {
      for (const int port : ports.of(e)) {
        forced[port] += fix[e] == Fix::in;
        open[port] += fix[e] == Fix::open;
      }
    }
    int chosen = -1;
    for (int p = 0; p < ports.count(); ++p) {
      if (forced[p] == ports.wanted() - 1 && (chosen < 0 || open[p] < open[chosen])) chosen = p;
    }
    if (chosen < 0) return SetSystem::branch(fix, element);
    std::vector<int> candidates;
    for (int e = 0; e < size(); ++e) {
      if (fix[e] == Fix::open && (ports.of(e)[0] == chosen || ports.of(e)[1] == chosen)) candidates.push_back(e);
    }
    return choose_one(candidates);
  }
  bool has_moves() const override { return true; }
  /// Reversals of a stretch, if undirected, and moves of one node to another place.
  void moves(Elements member, std::vector<Move>& result, Meter& /*meter*/) const override {
    const int n = tour_.graph.nodes;
    const auto chosen = indicator(size(), member);
    std::vector<int> next(n);
    std::vector<int> edge_from(n);
    for (int k = 0, v = 0, last = -1; k < n; ++k, v = next[v]) {
      const auto arcs = adjacency_.leaving(v);
      const auto arc =
          *std::find_if(arcs.begin(), arcs.end(), [&](auto a) { return chosen[a.edge] && a.edge != last; });
      next[v] = arc.head;
      last = edge_from[v] = arc.edge;
    }
    std::vector<int> edge_to(n, -1);
    for (int u = 0; u < n; ++u) {
      const int v = next[u];
      for (const auto [head, edge] : adjacency_.leaving(v)) edge_to[head] = edge;
      int shortcut = -1;
      for (const auto [w, edge] : adjacency_.leaving(u)) {
        if (w == next[v]) shortcut = edge;
        if (w == v && edge != edge_from[u]) result.push_back({{edge_from[u], -1, -1}, {edge, -1, -1}});
        if (!tour_.directed && w > u && w != v && next[w] != u && edge_to[next[w]] >= 0) {
          result.push_back({{edge_from[u], edge_from[w], -1}, {edge, edge_to[next[w]], -1}});
        }
      }
      for (int w = next[next[v]]; shortcut >= 0 && w != u && next[w] != u && w != v; w = next[w]) {
        const auto arcs = adjacency_.leaving(w);
        const auto arc = std::find_if(arcs.begin(), arcs.end(), [&](auto a) { return a.head == v; });
        if (arc == arcs.end() || edge_to[next[w]] < 0) continue;
        result.push_back({{edge_from[u], edge_from[v], edge_from[w]}, {shortcut, arc->edge, edge_to[next[w]]}});
      }
      for (const auto [head, edge] : adjacency_.leaving(v)) edge_to[head] = -1;
    }
  }
  Hull hull(Meter& /*meter*/) const override {
    Hull hull = Hull::constant_sums(std::vector<int>(size()));
    hull.tight = false;
    return hull;
  }

 private:
  const Tour& tour_;
  Adjacency adjacency_;
};

}  // namespace

SystemPointer make_system(const Family& family, const Tour& kind, Meter& /*meter*/) {
  return std::make_shared<TourSystem>(family, kind);
}

}  // namespace copic
