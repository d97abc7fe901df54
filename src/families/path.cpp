// Simple paths. The oracle follows the edges fixed in from the source, then runs Dijkstra, or Bellman–Ford on a
// directed graph with negative costs. It is inexact with a negative cycle (in an undirected graph, any negative edge)
// or an edge fixed in further on; branching then grows the path from the source.
#include <cmath>
#include <deque>
#include <utility>

#include "core/exact_oracle.hpp"
#include "families/capped_path.hpp"
#include "families/families.hpp"
#include "families/graph_rows.hpp"
#include "families/path_prefix.hpp"
#include "tools/adjacency.hpp"
#include "tools/disjoint_sets.hpp"
#include "tools/min_heap.hpp"
#include "tools/topological_order.hpp"

namespace copic {
namespace {

class PathOracle final : public Oracle {
 public:
  PathOracle(const Path& path, const Adjacency& adjacency, Meter& meter)
      : Oracle(meter), path_(path), adjacency_(adjacency) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    if (!prefix_.follow(path_, adjacency_, [&](int e) { return fix[e] == Fix::in; })) return;
    const auto forced = std::count(fix.begin(), fix.end(), Fix::in);
    if (prefix_.head == path_.target && forced > length(prefix_.edges)) return;
    // Edges fixed in are paid for up front, whether or not the shortest path then takes them.
    Sum paid;
    double negative = 0;
    length_.resize(cost.size());
    for (int e = 0; e < length(cost); ++e) {
      length_[e] = fix[e] == Fix::open ? cost[e] : fix[e] == Fix::in ? 0 : infinity;
      if (fix[e] == Fix::in) paid.add(cost[e]);
      if (length_[e] < 0 && !can_use(e)) length_[e] = infinity;
      negative += std::min(length_[e], 0.0);
    }
    const bool relaxed = negative < 0 && !(path_.directed && bellman_ford());
    if (relaxed) paid.add(lift_negative_lengths());
    if (relaxed || negative == 0) dijkstra(adjacency_, prefix_.head, {&path_.target, 1}, refresh_guide());
    if (distance_[path_.target] == infinity) return;
    answer.member = prefix_.edges;
    for (int v = path_.target; v != prefix_.head; v = other_end(path_.graph.edges[via_[v]], v))
      answer.member.push_back(via_[v]);
    answer.found = true;
    answer.exact = !relaxed && obeys(answer.member, fix);
    paid.add(negative < 0 && !relaxed ? proven_by_labels()
             : answer.exact           ? distance_[path_.target]
                                      : longest_detour(fix));
    answer.bound = paid.at_least();
    has_plain_lengths_ = negative == 0;
    if (answer.bound == infinity) answer = {};
  }

  void find_reduced_costs(Costs cost, Fixes fix, const Answer& answer, ReducedCosts& result) override {
    if (!has_plain_lengths_) return;
    const double paid = add_down(sum_of(cost, chosen_elements(fix)).at_least(), -answer.bound);
    dijkstra(adjacency_, prefix_.head, {});
    from_head_.swap(distance_);
    dijkstra(entering(), path_.target, {});
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] == Fix::open) result.in[e] = std::max(0.0, add_down(add_down(way_through(e), cost[e]), paid));
    }
  }

  /// The way to an edge and on from it, once both searches are done.
  double way_through(int e) const {
    const auto [from, to] = path_.graph.edges[e];
    const double against = path_.directed ? infinity : add_down(from_head_[to], distance_[from]);
    return can_use(e) ? std::min(add_down(from_head_[from], distance_[to]), against) : infinity;
  }

  bool can_use(int e) const {
    const auto [from, to] = path_.graph.edges[e];
    const auto passed = [&](int v) { return prefix_.visited[v] && v != prefix_.head; };
    if (from == to || passed(from) || passed(to) || prefix_.head == path_.target) return false;
    return !path_.directed || (to != prefix_.head && from != path_.target);
  }

  /// Makes all lengths non-negative, and returns no more than what that adds to any simple path, negated.
  double lift_negative_lengths() {
    // A simple path has one arc leaving each node, or two edges at it.
    Sum total;
    Sum by_nodes;
    for (int v = 0; v < path_.graph.nodes; ++v) {
      double first = 0;
      double second = 0;
      for (const auto arc : adjacency_.leaving(v)) {
        second = std::min(second, std::max(first, length_[arc.edge]));
        first = std::min(first, length_[arc.edge]);
      }
      by_nodes.add(v == prefix_.head || v == path_.target ? first : add_down(first, second));
      if (!path_.directed) continue;
      total.add(first);
      for (const auto arc : adjacency_.leaving(v)) length_[arc.edge] = add_down(length_[arc.edge], -first);
    }
    if (path_.directed) return total.at_least();
    for (double& value : length_) value = std::max(value, 0.0);
    return by_nodes.at_least() / 2;
  }

  /// Every member passes each edge that is fixed in, so it is no shorter than the way to that edge and on from it.
  double longest_detour(Fixes fix) {
    double longest = distance_[path_.target];
    if (std::count(fix.begin(), fix.end(), Fix::in) == length(prefix_.edges)) return longest;
    const auto followed = indicator(length(fix), prefix_.edges);
    Member ahead;
    std::vector<int> ends;
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] != Fix::in || followed[e]) continue;
      ahead.push_back(e);
      ends.insert(ends.end(), {path_.graph.edges[e].from, path_.graph.edges[e].to});
    }
    dijkstra(adjacency_, prefix_.head, ends);
    from_head_.swap(distance_);
    dijkstra(entering(), path_.target, ends);
    for (const int e : ahead) longest = std::max(longest, way_through(e));
    return longest;
  }

  const Adjacency& entering() {
    if (path_.directed && !backwards_) backwards_.emplace(reversed(path_.graph), true);
    return path_.directed ? *backwards_ : adjacency_;
  }

  /// Callers often ask again with lengths that are no shorter. The distances to the target under the shortest lengths
  /// so far then guide the search, as in A*. False if there is no such guide.
  bool refresh_guide() {
    bool shorter = shortest_.empty();
    shortest_.resize(length_.size(), infinity);
    for (int e = 0; e < length(length_); ++e) {
      if (length_[e] < shortest_[e]) {
        shortest_[e] = length_[e];
        shorter = true;
      }
    }
    if (shorter) {
      guide_.clear();
    } else if (guide_.empty() && prefix_.edges.empty() && path_.source != path_.target) {
      length_.swap(shortest_);
      dijkstra(entering(), path_.target, {});
      length_.swap(shortest_);
      guide_ = distance_;
    }
    return !guide_.empty();
  }

  void start_search(int start) {
    distance_.assign(path_.graph.nodes, infinity);
    via_.resize(path_.graph.nodes);
    distance_[start] = 0;
  }
  /// Dijkstra's distances round down, which makes them bounds. In Bellman–Ford that would turn cycles of length 0
  /// negative.
  template <bool down>
  bool relax(int tail, Adjacency::Arc arc) {
    double through = distance_[tail] + length_[arc.edge];
    if (down && through <= distance_[arc.head]) through = add_down(distance_[tail], length_[arc.edge]);
    if (!(through < distance_[arc.head]) || prefix_.visited[arc.head]) return false;
    distance_[arc.head] = through;
    via_[arc.head] = arc.edge;
    return true;
  }

  /// Stops once the goals, if there are any, have their distances.
  void dijkstra(const Adjacency& arcs, int start, Elements goals, bool guided = false) {
    is_goal_.assign(path_.graph.nodes, 0);
    int unsettled = 0;
    for (const int goal : goals) unsettled += !std::exchange(is_goal_[goal], 1);
    const auto key_of = [&](int v) { return guided ? add_down(distance_[v], guide_[v]) : distance_[v]; };
    start_search(start);
    heap_.clear();
    heap_.push(0, start);
    while (!heap_.empty()) {
      const auto [key, node] = heap_.pop();
      if (key > key_of(node)) continue;
      if (is_goal_[node] && --unsettled == 0) return;
      meter().tick(40 + 4 * length(arcs.leaving(node)));
      for (const auto arc : arcs.leaving(node)) {
        if (!relax<true>(node, arc)) continue;
        if (const double estimate = key_of(arc.head); estimate < infinity) heap_.push(estimate, arc.head);
      }
    }
  }

  /// False if it meets a negative cycle.
  bool bellman_ford() {
    start_search(prefix_.head);
    queued_.assign(path_.graph.nodes, 0);
    queue_ = {prefix_.head};
    for (std::int64_t scans = 1; !queue_.empty(); ++scans) {
      const int node = queue_.front();
      queue_.pop_front();
      queued_[node] = 0;
      if (scans % path_.graph.nodes == 0 && labels_form_cycle()) return false;
      if (node == path_.target) continue;
      meter().tick(20 + 4 * length(adjacency_.leaving(node)));
      for (const auto arc : adjacency_.leaving(node)) {
        if (relax<false>(node, arc) && !std::exchange(queued_[arc.head], 1)) queue_.push_back(arc.head);
      }
    }
    return !labels_form_cycle();
  }
  /// After Bellman–Ford. A path is as long as the target's label, less what rounding hides on an arc out of each node.
  double proven_by_labels() const {
    Sum total(distance_[path_.target]);
    for (int v = 0; v < path_.graph.nodes; ++v) {
      if (distance_[v] == infinity || v == path_.target) continue;
      double hidden = 0;
      for (const auto [head, edge] : adjacency_.leaving(v)) {
        const double through = distance_[v] + length_[edge];
        if (through == distance_[head] && through < infinity && !prefix_.visited[head])
          hidden = std::min(hidden, lost_in_sum(distance_[v], length_[edge], through));
      }
      total.add(hidden);
    }
    return total.at_least();
  }
  bool labels_form_cycle() {
    components_.reset(path_.graph.nodes);
    for (int v = 0; v < path_.graph.nodes; ++v) {
      if (v != prefix_.head && distance_[v] < infinity && !components_.join(v, path_.graph.edges[via_[v]].from))
        return true;
    }
    return false;
  }

  const Path& path_;
  const Adjacency& adjacency_;
  Prefix prefix_;
  bool has_plain_lengths_ = false;  // None was negative.
  std::vector<double> length_;
  std::vector<double> distance_;
  std::vector<double> from_head_;
  std::vector<double> shortest_;
  std::vector<double> guide_;
  std::optional<Adjacency> backwards_;
  std::vector<int> via_;
  MinHeap<double> heap_;
  std::deque<int> queue_;
  std::vector<char> is_goal_;
  std::vector<char> queued_;
  DisjointSets components_;
};

class PathSystem final : public SetSystem {
 public:
  PathSystem(const Family& family, const Path& path, std::vector<Cap> caps = {})
      : SetSystem(family), path_(path), adjacency_(path.graph, path.directed), caps_(std::move(caps)) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    auto plain = std::make_unique<PathOracle>(path_, adjacency_, meter);
    return caps_.empty() ? std::move(plain) : capped_path_oracle(path_, adjacency_, caps_, std::move(plain), meter);
  }
  SystemPointer with_caps(std::span<Cap> caps) const override {
    constexpr int sparsest_cap = 16;
    std::vector<Cap> taken;
    for (Cap& cap : caps) {
      // A short row, such as a conflict, is better priced.
      cap.taken =
          length(taken) < most_path_caps && length(cap.terms) > 2 && sparsest_cap * std::ssize(cap.terms) > size();
      if (cap.taken) taken.push_back(cap);
    }
    return taken.empty() ? nullptr : std::make_shared<PathSystem>(family(), path_, std::move(taken));
  }
  bool contains(Elements elements) const override {
    const auto chosen = indicator(size(), elements);
    Prefix prefix;
    return prefix.follow(path_, adjacency_, [&](int e) { return chosen[e] != 0; }) && prefix.head == path_.target &&
           prefix.edges.size() == elements.size();
  }
  bool describe(LinearSystem& system, int first) const override {
    const GraphRows rows{system, path_.graph, first};
    const int nodes = path_.graph.nodes;
    const auto arcs = rows.orient(path_.directed, true);
    std::vector<double> demand(nodes);
    ++demand[path_.target];
    --demand[path_.source];
    rows.balance(arcs, demand);
    rows.limit_arrivals(arcs, '<', [&](int v) { return v == path_.source; });
    if (system.is_separated) {
      system.acyclic.push_back({&path_.graph, first, length(system.columns)});
      for (int v = 0; v < nodes; ++v) {
        const int visit = system.add_helper("visit", 1, true);
        if (v == path_.source || v == path_.target) system.columns[visit].lower = 1;
        if (v == path_.source) continue;
        LinearSystem::Row& arrivals = system.rows.end()[v - nodes];
        arrivals.terms.push_back({visit, -1});
        arrivals.relation = '=';
        arrivals.limit = 0;
      }
      return true;
    }
    if (system.cycles_are_useless) return true;
    // Miller, Tucker and Zemlin: places rise along the arcs, so no cycle closes.
    const int place = length(system.columns);
    for (int v = 0; v < nodes; ++v) system.add_helper("place", nodes - 1);
    for (const auto [from, to, column] : arcs)
      system.require({{place + from, 1}, {place + to, -1}, {column, 1.0 * nodes}}, '<', nodes - 1);
    return true;
  }
  bool always_exact() const override { return false; }
  int largest_member() const override { return std::min(size(), path_.graph.nodes - 1); }
  double oracle_steps() const override { return 15.0 * size() + 50.0 * path_.graph.nodes; }
  double log2_members() const override {
    if (const auto order = path_.directed ? topological_order(adjacency_) : std::nullopt) {
      std::vector<double> paths(path_.graph.nodes);
      paths[path_.source] = 1;
      for (const int node : *order) {
        for (const auto arc : adjacency_.leaving(node)) paths[arc.head] += paths[node];
      }
      if (paths[path_.target] < infinity) return std::log2(std::max(paths[path_.target], 1.0));
    }
    const double cycles = std::max(0, size() - path_.graph.nodes + 1);
    return std::min(cycles, path_.graph.nodes * std::log2(1 + cycles / path_.graph.nodes));
  }
  void propagate(std::span<Fix> fix) const override {
    Prefix prefix;
    if (!prefix.follow(path_, adjacency_, [&](int e) { return fix[e] == Fix::in; })) return;
    while (prefix.head != path_.target) {
      const auto is_way_on = [&](Adjacency::Arc arc) { return fix[arc.edge] != Fix::out && !prefix.visited[arc.head]; };
      const auto arcs = adjacency_.leaving(prefix.head);
      if (std::count_if(arcs.begin(), arcs.end(), is_way_on) != 1) break;
      const auto [head, edge] = *std::find_if(arcs.begin(), arcs.end(), is_way_on);
      fix[edge] = Fix::in;
      prefix.visited[prefix.head = head] = 1;
    }
    const auto passed = [&](int v) { return prefix.visited[v] && v != prefix.head; };
    for (int e = 0; e < size(); ++e) {
      const auto [from, to] = path_.graph.edges[e];
      const bool useless = prefix.head == path_.target || from == to || passed(from) || passed(to);
      if (fix[e] == Fix::open && useless) fix[e] = Fix::out;
    }
  }
  std::vector<Branch> branch(Fixes fix, int element) const override {
    Prefix prefix;
    if (!prefix.follow(path_, adjacency_, [&](int e) { return fix[e] == Fix::in; })) return {};
    if (prefix.head == path_.target) return {{{element, Fix::out}}};
    std::vector<int> candidates;
    for (const auto [head, edge] : adjacency_.leaving(prefix.head)) {
      if (fix[edge] == Fix::open && !prefix.visited[head]) candidates.push_back(edge);
    }
    return choose_one(candidates);
  }
  /// Flow conservation: each edge off a spanning forest gives its cycle. Undirected edges have no fixed sense.
  Hull hull(Meter& meter) const override {
    if (!path_.directed) return Hull::everything(size(), false);
    const Graph& graph = path_.graph;
    const Adjacency both_ways(graph, false);
    std::vector<int> up(graph.nodes, -1);
    std::vector<int> depth(graph.nodes, -1);
    std::vector<int> queue{path_.source};
    depth[path_.source] = 0;
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const auto [head, edge] : both_ways.leaving(queue[next])) {
        if (depth[head] >= 0) continue;
        depth[head] = depth[queue[next]] + 1;
        up[head] = edge;
        queue.push_back(head);
      }
    }
    Hull hull;
    hull.tight = false;
    for (int e = 0; e < size(); ++e) {
      auto [back, front] = graph.edges[e];
      if (back == front || depth[back] < 0 || up[back] == e || up[front] == e) continue;
      hull.terms.push_back({e, 1});
      while (back != front) {
        meter.tick(10);
        const bool onwards = depth[front] >= depth[back];
        int& node = onwards ? front : back;
        const Edge& edge = graph.edges[up[node]];
        hull.terms.push_back({up[node], (edge.from == node) == onwards ? 1.0 : -1.0});
        node = other_end(edge, node);
      }
      hull.close_direction();
      if (hull.terms.size() > 64 * static_cast<std::size_t>(size())) return Hull::everything(size(), false);
    }
    return hull;
  }

 private:
  const Path& path_;
  Adjacency adjacency_;
  std::vector<Cap> caps_;
};

}  // namespace

SystemPointer make_system(const Family& family, const Path& kind, Meter& /*meter*/) {
  return std::make_shared<PathSystem>(family, kind);
}

}  // namespace copic
