#include "spins/roof_dual.hpp"

#include <cmath>

namespace copic {
namespace {

/// Dinic's flow between the hub's copies. Paths are short here, and most of the supply cannot arrive, which makes a
/// preflow ten times slower.
class DoubledFlow {
 public:
  DoubledFlow(const SpinGraph& graph, int hub, Meter& meter)
      : incidence_(graph), source_(2 * hub), sink_(2 * hub + 1), meter_(meter), level_(2 * graph.nodes) {
    const int shift = roof_bits - std::ilogb(graph.mass());
    for (const Entry& edge : graph.edges)
      room_.insert(room_.end(), 4, static_cast<std::int64_t>(std::ldexp(std::abs(edge.value), shift)));
    meter.tick(30 * length(graph.edges));
    while (find_levels()) saturate();
  }

  bool is_reached(int copy) const { return level_[copy] >= 0; }

 private:
  struct Link {
    int head;
    int number;  ///< Its reverse differs in the last bit.
  };
  Link link(int copy, int place) const {
    const Incidence::Arc& arc = incidence_.arcs[place];
    const int head = 2 * arc.head + (copy % 2 ^ (arc.weight > 0 ? 1 : 0));
    return {head, 4 * arc.edge + 2 * (std::min(copy, head) % 2) + (copy < head ? 0 : 1)};
  }
  int end_of(int copy) const { return incidence_.starts[copy / 2 + 1]; }

  bool find_levels() {
    std::ranges::fill(level_, -1);
    level_[source_] = 0;
    std::vector<int> queue{source_};
    for (std::size_t k = 0; k < queue.size() && !is_reached(sink_); ++k) {
      const int copy = queue[k];
      meter_.tick(5 + 4 * length(incidence_.at(copy / 2)));
      for (int place = incidence_.starts[copy / 2]; place < end_of(copy); ++place) {
        const auto [head, number] = link(copy, place);
        if (room_[number] <= 0 || is_reached(head)) continue;
        level_[head] = level_[copy] + 1;
        queue.push_back(head);
      }
    }
    return is_reached(sink_);
  }

  void saturate() {
    std::vector<int> next(level_.size());
    for (int copy = 0; copy < length(level_); ++copy) next[copy] = incidence_.starts[copy / 2];
    meter_.tick(2 * length(level_));
    for (std::vector<Link> path{{source_, -1}}; !path.empty();) {
      meter_.tick(5);
      const int copy = path.back().head;
      if (copy == sink_) {
        augment(path);
      } else if (next[copy] == end_of(copy) || level_[copy] >= level_[sink_]) {
        level_[copy] = -1;
        path.pop_back();
      } else if (const Link on = link(copy, next[copy]); room_[on.number] > 0 && level_[on.head] == level_[copy] + 1) {
        path.push_back(on);
      } else {
        ++next[copy];
      }
    }
  }

  /// Cuts the path back to before its first full link.
  void augment(std::vector<Link>& path) {
    meter_.tick(3 * length(path));
    const auto tightest = std::min_element(path.begin() + 1, path.end(),
                                           [&](Link a, Link b) { return room_[a.number] < room_[b.number]; });
    const std::int64_t amount = room_[tightest->number];
    for (const Link step : std::span(path).subspan(1)) {
      room_[step.number] -= amount;
      room_[step.number ^ 1] += amount;
    }
    path.erase(tightest, path.end());
  }

  Incidence incidence_;
  int source_;
  int sink_;
  Meter& meter_;
  std::vector<std::int64_t> room_;
  std::vector<int> level_;
};

}  // namespace

Signs persistent_signs(const SpinGraph& graph, int hub, Meter& meter) {
  const DoubledFlow flow(graph, hub, meter);
  Signs signs(graph.nodes);
  for (int v = 0; v < graph.nodes; ++v) {
    if (v != hub && flow.is_reached(2 * v) != flow.is_reached(2 * v + 1)) signs[v] = flow.is_reached(2 * v) ? 1 : -1;
  }
  return signs;
}

}  // namespace copic
