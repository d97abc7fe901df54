// Subtour elimination for paths, trees and tours. Edges without a cycle that lie within a set S of nodes are fewer than
// the nodes of S that they use, so for each k in S
//
//     x(E(S)) ≤ Σ_{v in S − k} visit_v.
//
// Trees and tours visit every node, and for a tour S is not all of them.
//
// Separation is exact, by flows. Each edge's value is shared between its ends, and a node can carry as much as its
// visit. If k cannot pass all its load on to nodes with room, the nodes that it reaches are such an S.
//
// Sources. Dantzig, Fulkerson and Johnson (1954); Padberg and Wolsey, "Trees and cuts" (1983).
#include "lp/separator.hpp"

namespace copic {
namespace {

constexpr double least_load = 1e-7;
constexpr double least_overload = 1e-3;

class SubtourSearch {
 public:
  explicit SubtourSearch(const LinearSystem::Acyclic& edges)
      : edges_(edges), graph_(*edges.graph), all_(graph_, false), support_({}, false) {}

  void separate(Separation& cuts) {
    share_edges(cuts);
    if (edges_.is_tour && graph_.nodes > 0) room_[0] = infinity;
    for (int v = 0; v < graph_.nodes; ++v) unload(v, 0, cuts.meter);
    std::vector<int> order = indices(graph_.nodes);
    std::ranges::stable_sort(order, std::greater(), [&](int v) { return visit(v, cuts); });
    for (const int k : order) {
      if (!unload(k, visit(k, cuts), cuts.meter)) add_cut(k, cuts);
      // Sets with this node are done with.
      room_[k] = infinity;
    }
  }

 private:
  double visit(int v, const Separation& cuts) const {
    return edges_.first_visit < 0 ? 1 : cuts.point[edges_.first_visit + v];
  }

  void share_edges(const Separation& cuts) {
    cuts.meter.tick(20 * std::ssize(graph_.edges) + 100 * graph_.nodes);
    used_ = {graph_.nodes};
    load_.clear();
    room_.resize(graph_.nodes);
    for (int v = 0; v < graph_.nodes; ++v) room_[v] = visit(v, cuts);
    for (int e = 0; e < length(graph_.edges); ++e) {
      const double value = cuts.point[edges_.first + e];
      const auto [from, to] = graph_.edges[e];
      if (value < least_load || from == to) continue;
      used_.edges.push_back({from, to});
      load_.insert(load_.end(), 2, value / 2);
      for (const int end : {from, to}) room_[end] -= value / 2;
    }
    support_ = Adjacency(used_, false);
    via_.assign(graph_.nodes, -1);
    reached_.clear();
  }
  double& load(int edge, int end) { return load_[2 * edge + (used_.edges[edge].from == end ? 0 : 1)]; }

  /// Moves load away until the node has this much room. If that fails, `reached_` is the set in the way.
  bool unload(int node, double wanted, Meter& meter) {
    while (room_[node] < wanted - least_load) {
      const int end = find_room(node, meter);
      if (end < 0) return room_[node] > wanted - least_overload;
      double amount = std::min(wanted - room_[node], room_[end]);
      const auto before = [&](int v) { return other_end(used_.edges[via_[v]], v); };
      for (int v = end; v != node; v = before(v)) amount = std::min(amount, load(via_[v], before(v)));
      for (int v = end; v != node; v = before(v)) {
        load(via_[v], before(v)) -= amount;
        load(via_[v], v) += amount;
      }
      room_[node] += amount;
      room_[end] -= amount;
    }
    return true;
  }

  int find_room(int start, Meter& meter) {
    for (const int v : reached_) via_[v] = -1;
    reached_ = {start};
    via_[start] = 0;
    for (std::size_t next = 0; next < reached_.size(); ++next) {
      const int v = reached_[next];
      meter.tick(8 + 4 * length(support_.leaving(v)));
      for (const auto [head, edge] : support_.leaving(v)) {
        if (via_[head] >= 0 || load(edge, v) < least_load) continue;
        via_[head] = edge;
        reached_.push_back(head);
        if (room_[head] >= least_load) return head;
      }
    }
    return -1;
  }

  void add_cut(int k, Separation& cuts) const {
    // By the degrees of a tour, a set and the rest say the same.
    const bool takes_rest = edges_.is_tour && 2 * length(reached_) > graph_.nodes;
    const auto is_inside = [&](int v) { return (via_[v] >= 0) != takes_rest; };
    std::vector<Term> terms;
    int size = 0;
    for (const int v : takes_rest ? indices(graph_.nodes) : reached_) {
      if (!is_inside(v)) continue;
      ++size;
      if (edges_.first_visit >= 0 && v != k) terms.push_back({edges_.first_visit + v, -1});
      for (const auto [head, edge] : all_.leaving(v)) {
        if (v < head && is_inside(head)) terms.push_back({edges_.first + edge, 1});
      }
    }
    cuts.add(std::move(terms), edges_.first_visit < 0 ? size - 1 : 0);
  }

  LinearSystem::Acyclic edges_;
  const Graph& graph_;
  Adjacency all_;
  Graph used_;
  Adjacency support_;
  std::vector<double> load_;
  std::vector<double> room_;
  std::vector<int> via_;
  std::vector<int> reached_;
};

}  // namespace

Separator separate_subtours(const Formulation& model) {
  if (model.acyclic.empty()) return {};
  return [searches = std::vector<SubtourSearch>(model.acyclic.begin(), model.acyclic.end())](Separation& cuts) mutable {
    for (SubtourSearch& search : searches) search.separate(cuts);
  };
}

}  // namespace copic
