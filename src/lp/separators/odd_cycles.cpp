// Odd cycles on the graph of pairs. Each edge has a parity p, which is 1 if its ends differ; a hub stands for the
// constant 0, so a column is the parity of its edge to the hub. Around a closed walk an even number of parities are 1.
// So for any odd set F of its steps
//
//     Σ_{e in F} (1 − p_e) + Σ_{e not in F} p_e ≥ 1.
//
// A violated one is a path shorter than 1 between the two copies of a node, in a graph with two copies of each, in
// which the steps of F change the copy. By symmetry, a search has to go only half of the way.
//
// Source. Barahona and Mahjoub, "On the cut polytope" (1986).
#include <cmath>

#include "lp/separator.hpp"
#include "tools/disjoint_sets.hpp"
#include "tools/min_heap.hpp"

namespace copic {
namespace {

constexpr double least_cycle_violation = 1e-3;
/// Each step pays a toll, since short cycles keep the programme sparse. Edges that cost little pay up to so many
/// times more, since a cycle adds no more to the bound than its lightest edge.
constexpr double least_toll = 1e-4;
constexpr double most_toll_factor = 30;
constexpr int arcs_per_cycle = 3;
/// Wider searches wait once this many sources have a cycle between them, or each edge has taken so many steps.
constexpr std::size_t sources_per_cycle = 8;
constexpr std::int64_t search_steps_per_edge = 3000;
/// Searches settle this many nodes at first, and more while they find few cycles.
constexpr int first_reach = 32;

class OddCycleSearch {
 public:
  explicit OddCycleSearch(const Formulation& model) : model_(model), hub_(model.columns()), arcs_({}, false) {
    for (const Formulation::Pair& pair : model.pairs)
      typical_cost_ += std::abs(model.cost[pair.column]) / length(model.pairs);
  }

  void operator()(Separation& cuts) {
    build_graph(cuts);
    std::vector<int> sources = suspects();
    labels_.assign(2 * graph_.nodes, {});
    is_cleared_.assign(graph_.nodes, 0);
    const std::size_t enough = cuts.found.size() + 1 + sources.size() / sources_per_cycle;
    const std::int64_t last_step = cuts.meter.steps() + search_steps_per_edge * std::ssize(graph_.edges);
    for (int reach = first_reach; !sources.empty() && cuts.found.size() < enough; reach *= 4) {
      std::erase_if(sources, [&](int source) { return search(source, reach, cuts); });
      if (cuts.meter.steps() > last_step && !cuts.found.empty()) break;
    }
  }

 private:
  struct Label {
    double distance = infinity;
    int before = -1;
    int edge = -1;
    bool is_settled = false;
  };
  /// A step between two copies that closes a walk.
  struct Closing {
    double length = 1 - least_cycle_violation;
    int from = -1;
    int to = -1;
    int edge = -1;
  };

  /// The edges are the pairs, and then those to the hub.
  void build_graph(const Separation& cuts) {
    cuts.meter.tick(60 * std::ssize(model_.pairs) + 30 * hub_);
    graph_.nodes = hub_ + 1;
    graph_.edges.clear();
    parity_.clear();
    toll_.clear();
    const auto add = [&](int from, int to, int column, double parity) {
      toll_.push_back(least_toll *
                      (1 + typical_cost_ / (std::abs(model_.cost[column]) + typical_cost_ / most_toll_factor)));
      graph_.edges.push_back({from, to});
      parity_.push_back(std::clamp(parity, 0.0, 1.0));
    };
    for (const auto [first, second, column, is_parity] : model_.pairs) {
      const double own = cuts.point[column];
      add(first, second, column, is_parity ? own : cuts.point[first] + cuts.point[second] - 2 * own);
    }
    // Only cycles without a chord matter, and the triangles at the hub are the facets of the pairs.
    const auto is_loose = [&](int v) { return !model_.is_anchored[v] && cuts.fix[v] == Fix::open; };
    for (int v = 0; v < hub_; ++v) {
      if (!is_loose(v) && std::ranges::any_of(model_.partners.leaving(v), is_loose, &Adjacency::Arc::head))
        add(v, hub_, v, cuts.point[v]);
    }
    arcs_ = Adjacency(graph_, false);
  }

  /// A violated cycle has a fractional edge, or a whole one that contradicts a forest of the other whole ones.
  std::vector<int> suspects() {
    copies_.reset(2 * graph_.nodes);
    std::vector<char> is_suspect(graph_.nodes);
    for (int e = 0; e < length(parity_); ++e) {
      const auto [from, to] = graph_.edges[e];
      const int differs = parity_[e] > 0.5 ? 1 : 0;
      if (fractionality(parity_[e]) > whole_tolerance || copies_.together(2 * from, 2 * to + 1 - differs)) {
        is_suspect[from] = 1;
        if (to != hub_) is_suspect[to] = 1;
      } else {
        copies_.join(2 * from, 2 * to + differs);
        copies_.join(2 * from + 1, 2 * to + 1 - differs);
      }
    }
    return support(is_suspect);
  }

  /// True if the source needs no wider search.
  bool search(int source, int reach, Separation& cuts) {
    Closing best;
    heap_.clear();
    heap_.push(0, 2 * source);
    labels_[2 * source].distance = 0;
    touched_ = {2 * source};
    std::int64_t steps = 50;
    while (!heap_.empty() && 2 * heap_.top().key < best.length && reach > 0) {
      const int copy = heap_.pop().item;
      if (std::exchange(labels_[copy].is_settled, true)) continue;
      --reach;
      steps += 30 + scan(copy, best);
    }
    // A node of a fuller graph lies on more of the cycles that matter.
    const int wanted = std::min(length(closings_), 1 + length(arcs_.leaving(source)) / arcs_per_cycle);
    std::ranges::stable_sort(closings_, {}, &Closing::length);
    for (const Closing& closing : std::span(closings_).first(wanted)) add_cycle(closing, cuts);
    steps += 20 * std::ssize(closings_);
    closings_.clear();
    for (const int copy : touched_) labels_[copy] = {};
    cuts.meter.tick(steps + 10 * std::ssize(touched_));
    is_cleared_[source] = best.edge < 0 && reach > 0;
    return best.edge >= 0 || reach > 0;
  }

  /// Returns its steps.
  int scan(int copy, Closing& best) {
    const double so_far = labels_[copy].distance;
    for (const auto [head, edge] : arcs_.leaving(copy / 2)) {
      if (is_cleared_[head]) continue;
      for (const int change : {0, 1}) {
        const double distance = so_far + toll_[edge] + (change == 1 ? 1 - parity_[edge] : parity_[edge]);
        const int next = 2 * head + ((copy & 1) ^ change);
        // Walks that are at least half as violated as the best are kept.
        if (const double total = distance + labels_[next ^ 1].distance;
            total < (1 - least_cycle_violation + best.length) / 2) {
          closings_.push_back({total, copy, next, edge});
          if (total < best.length) best = closings_.back();
        }
        if (2 * distance >= best.length || distance >= labels_[next].distance) continue;
        if (labels_[next].distance == infinity) touched_.push_back(next);
        labels_[next] = {distance, copy, edge};
        heap_.push(distance, next);
      }
    }
    return 6 * length(arcs_.leaving(copy / 2));
  }

  void add_cycle(const Closing& closing, Separation& cuts) {
    // Twice the edge, and 1 if it is in F.
    const auto steps_to = [&](int copy) {
      std::vector<int> steps;
      for (; labels_[copy].before >= 0; copy = labels_[copy].before)
        steps.push_back(2 * labels_[copy].edge + ((copy ^ labels_[copy].before) & 1));
      return steps;
    };
    std::vector<int> walk = steps_to(closing.from);
    std::vector<int> back = steps_to(closing.to ^ 1);
    while (!walk.empty() && !back.empty() && walk.back() == back.back()) {
      walk.pop_back();
      back.pop_back();
    }
    walk.insert(walk.end(), back.begin(), back.end());
    walk.push_back(2 * closing.edge + ((closing.from ^ closing.to) & 1));
    std::vector<Term> terms;
    double limit = -1;
    for (const int step : walk) {
      const int edge = step / 2;
      const double sign = step % 2 == 1 ? 1 : -1;
      limit += step % 2;
      if (edge >= length(model_.pairs)) {
        terms.push_back({graph_.edges[edge].from, sign});
      } else if (const Formulation::Pair& pair = model_.pairs[edge]; pair.is_parity) {
        terms.push_back({pair.column, sign});
      } else {
        terms.insert(terms.end(), {{pair.first, sign}, {pair.second, sign}, {pair.column, -2 * sign}});
      }
    }
    cuts.add(std::move(terms), limit);
  }

  const Formulation& model_;
  int hub_;
  double typical_cost_ = 1e-300;
  Graph graph_;
  std::vector<double> parity_;
  std::vector<double> toll_;
  Adjacency arcs_;
  DisjointSets copies_;
  std::vector<Label> labels_;
  std::vector<int> touched_;
  std::vector<char> is_cleared_;  // No violated cycle passes through it.
  std::vector<Closing> closings_;
  MinHeap<double> heap_;
};

}  // namespace

Separator separate_odd_cycles(const Formulation& model) {
  return model.pairs.size() < 2 ? Separator() : OddCycleSearch(model);
}

}  // namespace copic
