// Random moves in paths, cuts and matchings.
#include "search/annealing/random_moves.hpp"
#include "tools/adjacency.hpp"

namespace copic {
namespace {

constexpr int longest_detour = 16;

/// The cheaper of two random arcs that are allowed; null if there is none.
const Adjacency::Arc* draw_arc(std::span<const Adjacency::Arc> arcs, Costs slope, Random& random, auto is_allowed) {
  constexpr int most_draws = 6;
  const Adjacency::Arc* best = nullptr;
  for (int draw = 0; draw < most_draws && !arcs.empty(); ++draw) {
    const Adjacency::Arc& arc = arcs[random.below(length(arcs))];
    if (!is_allowed(arc)) continue;
    if (best) return slope[arc.edge] < slope[best->edge] ? &arc : best;
    best = &arc;
  }
  return best;
}

/// A random walk leaves the path, may reuse the next few of its nodes, and ends where it meets the path further on.
/// Or, without directions, a stretch is reversed.
class PathMoves final : public RandomMoves {
 public:
  PathMoves(const Path& path, const Context& context)
      : RandomMoves(context), path_(path), arcs_(path.graph, path.directed), walked_(path.graph.nodes) {}

  void reset(Elements member) override {
    chosen_ = indicator(length(path_.graph.edges), member);
    place_.assign(path_.graph.nodes, -1);
    nodes_.clear();
    follow();
  }
  bool propose(Exchange& move) override {
    constexpr int moves_per_reversal = 8;
    if (edges_.empty()) return false;
    const int start = random_.below(length(edges_));
    return !path_.directed && random_.below(moves_per_reversal) == 0 ? reverse(start, move) : detour(start, move);
  }
  void accept(const Exchange& move) override {
    for (const int e : move.out) chosen_[e] = 0;
    for (const int e : move.in) chosen_[e] = 1;
    follow();
  }

 private:
  void follow() {
    meter_.tick(12 * length(nodes_));
    for (const int v : nodes_) place_[v] = -1;
    nodes_ = {path_.source};
    edges_.clear();
    for (int v = path_.source; place_[v] = length(edges_), v != path_.target; v = nodes_.back()) {
      const auto arc = *std::ranges::find_if(
          arcs_.leaving(v), [&](Adjacency::Arc each) { return chosen_[each.edge] && place_[each.head] < 0; });
      nodes_.push_back(arc.head);
      edges_.push_back(arc.edge);
    }
  }

  bool detour(int start, Exchange& move) {
    const int first_end = std::min(start + 1 + random_.below(1 + random_.below(longest_detour / 2)), length(edges_));
    const auto is_open = [&](Adjacency::Arc arc) {
      return walked_[arc.head] != walk_ && (place_[arc.head] < 0 || place_[arc.head] > start);
    };
    ++walk_;
    int v = nodes_[start];
    while (place_[v] < first_end) {
      meter_.tick(40);
      const Adjacency::Arc* arc = draw_arc(arcs_.leaving(v), slope_, random_, is_open);
      if (!arc || length(move.in) == longest_detour) return false;
      move.in.push_back(arc->edge);
      v = arc->head;
      walked_[v] = walk_;
    }
    move.out.assign(edges_.begin() + start, edges_.begin() + place_[v]);
    return move.out != move.in;
  }

  bool reverse(int start, Exchange& move) {
    meter_.tick(40);
    const Adjacency::Arc* chord = draw_arc(arcs_.leaving(nodes_[start]), slope_, random_, [&](Adjacency::Arc arc) {
      return place_[arc.head] > start + 1 && arc.head != path_.target;
    });
    if (!chord) return false;
    const int end = place_[chord->head];
    for (const auto [head, edge] : arcs_.leaving(nodes_[start + 1])) {
      if (place_[head] != end + 1) continue;
      move.out = {edges_[start], edges_[end]};
      move.in = {chord->edge, edge};
      return true;
    }
    return false;
  }

  const Path& path_;
  Adjacency arcs_;
  std::vector<char> chosen_;
  std::vector<int> nodes_;
  Member edges_;
  std::vector<int> place_;  // Of each node on the path, or -1.
  std::vector<std::int64_t> walked_;
  std::int64_t walk_ = 0;
};

/// A node changes its shore.
class CutMoves final : public RandomMoves {
 public:
  CutMoves(const Cut& cut, const Context& context) : RandomMoves(context), cut_(cut), arcs_(cut.graph, false) {}

  void reset(Elements member) override {
    const auto chosen = indicator(length(cut_.graph.edges), member);
    is_near_.assign(cut_.graph.nodes, 0);
    std::vector<char> is_placed(cut_.graph.nodes);
    std::vector<int> stack;
    const auto place = [&](int v, bool is_near) {
      if (std::exchange(is_placed[v], 1)) return;
      is_near_[v] = is_near ? 1 : 0;
      stack.push_back(v);
    };
    // With directions, the near shore is what the source and the cut's tails reach without crossing it.
    const auto spread = [&](int start, bool is_near) {
      for (place(start, is_near); !stack.empty();) {
        const int v = stack.back();
        stack.pop_back();
        for (const auto [head, edge] : arcs_.leaving(v)) {
          if (!cut_.directed || (cut_.graph.edges[edge].from == v && !chosen[edge]))
            place(head, is_near_[v] != chosen[edge]);
        }
      }
    };
    spread(cut_.source.value_or(0), true);
    for (const int e : cut_.directed ? member : Elements()) spread(cut_.graph.edges[e].from, true);
    if (cut_.target && !cut_.directed) spread(*cut_.target, false);
    for (int v = 0; v < cut_.graph.nodes && !cut_.directed; ++v) spread(v, false);
    near_count_ = static_cast<int>(std::ranges::count(is_near_, 1));
  }
  bool propose(Exchange& move) override {
    last_ = random_.below(cut_.graph.nodes);
    if (last_ == cut_.source || last_ == cut_.target || near_count_ == (is_near_[last_] ? 1 : cut_.graph.nodes - 1))
      return false;
    for (const auto [head, edge] : arcs_.leaving(last_)) {
      const bool is_tail = cut_.graph.edges[edge].from == last_;
      if (cut_.directed && (is_near_[head] != 0) == is_tail) continue;
      (is_near_[head] != is_near_[last_] ? move.out : move.in).push_back(edge);
    }
    return true;
  }
  void accept(const Exchange& /*move*/) override {
    is_near_[last_] ^= 1;
    near_count_ += is_near_[last_] ? 1 : -1;
  }

 private:
  const Cut& cut_;
  Adjacency arcs_;
  std::vector<char> is_near_;
  int near_count_ = 0;
  int last_ = 0;
};

/// A random alternating walk, which ends at a bare node or returns to its first.
class MatchingMoves final : public RandomMoves {
 public:
  MatchingMoves(Graph graph, const Context& context)
      : RandomMoves(context),
        graph_(std::move(graph)),
        arcs_(graph_, false),
        walked_(graph_.nodes),
        edge_home_(graph_.nodes, -1) {}

  void reset(Elements member) override {
    edge_at_.assign(graph_.nodes, -1);
    accept({{}, {member.begin(), member.end()}});
  }
  bool propose(Exchange& move) override {
    const int first = random_.below(graph_.nodes);
    if (edge_at_[first] < 0) return false;
    meter_.tick(3 * length(arcs_.leaving(first)));
    for (const auto [head, edge] : arcs_.leaving(first)) edge_home_[head] = edge;
    const bool has_ended = walk_from(first, move);
    for (const auto arc : arcs_.leaving(first)) edge_home_[arc.head] = -1;
    return has_ended;
  }
  void accept(const Exchange& move) override {
    for (const int e : move.out) edge_at_[graph_.edges[e].from] = edge_at_[graph_.edges[e].to] = -1;
    for (const int e : move.in) edge_at_[graph_.edges[e].from] = edge_at_[graph_.edges[e].to] = e;
  }

 private:
  bool walk_from(int v, Exchange& move) {
    ++walk_;
    while (edge_at_[v] >= 0) {
      meter_.tick(40);
      move.out.push_back(edge_at_[v]);
      const int mate = other_end(graph_.edges[edge_at_[v]], v);
      walked_[v] = walked_[mate] = walk_;
      // Short cycles alone do not connect all matchings.
      if (edge_home_[mate] >= 0 && edge_home_[mate] != edge_at_[v] && random_.below(4) > 0) {
        move.in.push_back(edge_home_[mate]);
        return true;
      }
      const Adjacency::Arc* arc = draw_arc(arcs_.leaving(mate), slope_, random_,
                                           [&](Adjacency::Arc each) { return walked_[each.head] != walk_; });
      if (!arc || length(move.in) == longest_detour / 2) return false;
      move.in.push_back(arc->edge);
      v = arc->head;
    }
    return true;
  }

  Graph graph_;
  Adjacency arcs_;
  std::vector<int> edge_at_;
  std::vector<std::int64_t> walked_;
  std::int64_t walk_ = 0;
  std::vector<int> edge_home_;  // From each node to the first of the walk, or -1.
};

}  // namespace

MovesPointer path_moves(const Path& path, const RandomMoves::Context& context) {
  return std::make_unique<PathMoves>(path, context);
}
MovesPointer cut_moves(const Cut& cut, const RandomMoves::Context& context) {
  return std::make_unique<CutMoves>(cut, context);
}
MovesPointer matching_moves(Graph graph, const RandomMoves::Context& context) {
  return std::make_unique<MatchingMoves>(std::move(graph), context);
}

}  // namespace copic
