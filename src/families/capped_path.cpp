// Labels grow from the source, in the order of a bound on their best completion: the distance to the target with the
// caps priced into the lengths. A label ends if it is dominated, or cannot reach the target within a cap. All sums
// round down, so the result is a bound.
#include "families/capped_path.hpp"

#include <cmath>
#include <utility>

#include "core/exact_oracle.hpp"
#include "families/path_prefix.hpp"
#include "tools/min_heap.hpp"

namespace copic {
namespace {

/// Beyond this many labels for each node, the answer is inexact.
constexpr int labels_per_node = 200;
constexpr int least_labels = 100'000;
/// Prices are tuned again once the labels since have cost about as much as tuning does.
constexpr int labels_per_tuning = 12;
constexpr int tuning_rounds = 12;

using Usage = std::array<double, most_path_caps>;

class CappedPathOracle final : public Oracle {
 public:
  CappedPathOracle(const Path& path, const Adjacency& adjacency, std::span<const Cap> caps,
                   std::unique_ptr<Oracle> plain, Meter& meter)
      : Oracle(meter),
        path_(path),
        leaving_(adjacency),
        entering_(reversed(path.graph), path.directed),
        caps_(caps),
        plain_(std::move(plain)),
        uses_(path.graph.edges.size()),
        least_use_(path.graph.nodes),
        labels_since_tuning_(std::int64_t{labels_per_tuning} * path.graph.nodes) {
    prefix_.visited.assign(path.graph.nodes, 0);
    for (int r = 0; r < length(caps); ++r) {
      priced_.assign(uses_.size(), 0);
      for (const auto [e, weight] : caps[r].terms) priced_[e] = uses_[e][r] = weight;
      find_distances(entering_, path.target, to_target_);
      for (int v = 0; v < path.graph.nodes; ++v) least_use_[v][r] = to_target_[v];
    }
  }

 private:
  struct Label {
    double cost;
    Usage used;
    int node;
    int edge;
    int parent;
    int next_at_node = -1;  ///< Among those that have been extended.
  };

  void solve(Costs cost, Fixes fix, Answer& answer) override {
    if (!prefix_.follow(path_, leaving_, [&](int e) { return fix[e] == Fix::in; })) return;
    is_plain_ = false;
    for (int e = 0; e < length(cost); ++e) is_plain_ = is_plain_ || (fix[e] == Fix::open && cost[e] < 0);
    if (is_plain_) return answer_plainly(cost, fix, answer);
    start_ = {0, use_of(prefix_.edges), prefix_.head, -1, -1};
    if (!can_finish(start_)) return;
    paid_ = sum_of(cost, chosen_elements(fix)).at_least();
    if (labels_since_tuning_ >= std::int64_t{labels_per_tuning} * path_.graph.nodes) tune_prices(cost, fix);
    price_edges(cost, fix);
    const auto [bound, last] = grow_labels(cost, fix);
    labels_since_tuning_ += std::max(0, length(labels_) - path_.graph.nodes);
    if (bound == infinity) return;
    answer.bound = add_down(paid_, bound);
    answer.exact = false;
    answer.found = last >= 0;
    if (!answer.found) return;
    answer.member = prefix_.edges;
    for (int k = last; labels_[k].parent >= 0; k = labels_[k].parent) answer.member.push_back(labels_[k].edge);
  }

  void answer_plainly(Costs cost, Fixes fix, Answer& answer) {
    answer = plain_->minimize(cost, fix);
    const Usage used = use_of(answer.member);
    for (int r = 0; r < length(caps_); ++r) {
      if (answer.found && used[r] > caps_[r].limit) {
        answer.exact = false;
        answer.breaks_rows = true;
      }
    }
  }

  void find_reduced_costs(Costs /*cost*/, Fixes fix, const Answer& answer, ReducedCosts& result) override {
    if (is_plain_) return;
    std::vector<double> from_head;
    find_distances(leaving_, prefix_.head, from_head);
    const double base = add_down(add_down(paid_, priced_cost(start_)), -answer.bound);
    for (int e = 0; e < length(fix); ++e) {
      const auto [u, v] = path_.graph.edges[e];
      const double against = path_.directed ? infinity : add_down(from_head[v], to_target_[u]);
      const double around = std::min(add_down(from_head[u], to_target_[v]), against);
      if (fix[e] == Fix::open) result.in[e] = std::max(0.0, add_down(add_down(around, priced_[e]), base));
    }
  }

  Usage use_of(Elements edges) const {
    Usage used{};
    for (const int e : edges) {
      for (int r = 0; r < length(caps_); ++r) used[r] = add_down(used[r], uses_[e][r]);
    }
    return used;
  }
  bool can_finish(const Label& label) const {
    for (int r = 0; r < length(caps_); ++r) {
      if (label.used[r] + least_use_[label.node][r] > caps_[r].limit) return false;
    }
    return true;
  }
  double priced_cost(const Label& label) const {
    double total = label.cost;
    for (int r = 0; r < length(caps_); ++r)
      total = just_below(total + just_below(prices_[r] * just_below(label.used[r] - caps_[r].limit)));
    return total;
  }

  /// Edges that are fixed in have been paid for.
  void price_edges(Costs cost, Fixes fix) {
    meter().tick(4 * length(cost));
    for (int e = 0; e < length(cost); ++e) {
      double total = fix[e] == Fix::open ? cost[e] : fix[e] == Fix::in ? 0 : infinity;
      for (int r = 0; r < length(caps_); ++r) total += prices_[r] * uses_[e][r];
      priced_[e] = total * (1 - 0x1p-49);
    }
    find_distances(entering_, path_.target, to_target_);
  }

  /// Bisects each price until the shortest path is about at its cap.
  void tune_prices(Costs cost, Fixes fix) {
    labels_since_tuning_ = 0;
    for (int r = 0; r < length(caps_); ++r) {
      double low = 0;
      double high = infinity;
      const double earlier = std::exchange(prices_[r], 0);
      for (int round = 0; round < tuning_rounds; ++round) {
        price_edges(cost, fix);
        if (to_target_[prefix_.head] == infinity) return;
        double used = start_.used[r];
        for (int v = prefix_.head; v != path_.target; v = other_end(path_.graph.edges[via_[v]], v))
          used += uses_[via_[v]][r];
        (used > caps_[r].limit ? low : high) = prices_[r];
        if (high == 0) break;
        const double guess = earlier > 0                    ? earlier
                             : to_target_[prefix_.head] > 0 ? to_target_[prefix_.head] / used
                                                            : 1 / used;
        prices_[r] = high < infinity ? (low + high) / 2 : low > 0 ? 4 * low : guess;
      }
    }
  }

  void find_distances(const Adjacency& arcs, int start, std::vector<double>& distance) {
    distance.assign(path_.graph.nodes, infinity);
    via_.resize(distance.size());
    heap_.clear();
    heap_.push(distance[start] = 0, start);
    while (!heap_.empty()) {
      const auto [key, node] = heap_.pop();
      if (key > distance[node] || (prefix_.visited[node] && node != start)) continue;
      meter().tick(40 + 4 * length(arcs.leaving(node)));
      for (const auto [head, edge] : arcs.leaving(node)) {
        const double through = (key + priced_[edge]) * (1 - 0x1p-52);
        if (!(through < distance[head]) || distance[head] <= key) continue;
        via_[head] = edge;
        heap_.push(distance[head] = std::max(through, key), head);
      }
    }
  }

  bool is_dominated(const Label& label) const {
    for (int k = first_at_[label.node]; k >= 0; k = labels_[k].next_at_node) {
      meter().tick(4);
      bool dominates = labels_[k].cost <= label.cost;
      for (int r = 0; r < length(caps_); ++r) dominates = dominates && labels_[k].used[r] <= label.used[r];
      if (dominates) return true;
    }
    return false;
  }

  /// A bound on the cost beyond what is paid, and the best label at the target or -1.
  std::pair<double, int> grow_labels(Costs cost, Fixes fix) {
    const auto most = static_cast<std::size_t>(std::min(1e7, least_labels + 1.0 * labels_per_node * path_.graph.nodes));
    double best = infinity;
    int last = -1;
    labels_.clear();
    first_at_.assign(path_.graph.nodes, -1);
    heap_.clear();
    const auto add = [&](const Label& label) {
      const double key = just_below(priced_cost(label) + to_target_[label.node]);
      if (!(key < best) || label.cost >= best || !can_finish(label) || is_dominated(label)) return;
      labels_.push_back(label);
      if (label.node != path_.target) return heap_.push(key, length(labels_) - 1);
      best = label.cost;
      last = length(labels_) - 1;
    };
    add(start_);
    while (!heap_.empty() && heap_.top().key < best) {
      if (labels_.size() > most) return {heap_.top().key, last};
      const int number = heap_.pop().item;
      const Label label = labels_[number];
      if (is_dominated(label)) continue;
      labels_[number].next_at_node = std::exchange(first_at_[label.node], number);
      meter().tick(40 + 20 * length(leaving_.leaving(label.node)));
      for (const auto [head, e] : leaving_.leaving(label.node)) {
        if (fix[e] == Fix::out || prefix_.visited[head]) continue;
        Label next{add_down(label.cost, fix[e] == Fix::open ? cost[e] : 0), label.used, head, e, number};
        for (int r = 0; r < length(caps_); ++r) next.used[r] = add_down(next.used[r], uses_[e][r]);
        add(next);
      }
    }
    return {best, last};
  }

  const Path& path_;
  const Adjacency& leaving_;
  Adjacency entering_;
  std::span<const Cap> caps_;
  std::unique_ptr<Oracle> plain_;
  std::vector<Usage> uses_;       // By edge.
  std::vector<Usage> least_use_;  // By node, on the way to the target.
  std::int64_t labels_since_tuning_;
  Usage prices_{};

  Prefix prefix_;
  bool is_plain_ = false;
  Label start_{};
  double paid_ = 0;
  std::vector<double> priced_;
  std::vector<double> to_target_;
  std::vector<int> via_;
  std::vector<Label> labels_;
  std::vector<int> first_at_;
  MinHeap<double> heap_;
};

}  // namespace

std::unique_ptr<Oracle> capped_path_oracle(const Path& path, const Adjacency& adjacency, std::span<const Cap> caps,
                                           std::unique_ptr<Oracle> plain, Meter& meter) {
  return std::make_unique<CappedPathOracle>(path, adjacency, caps, std::move(plain), meter);
}

}  // namespace copic
