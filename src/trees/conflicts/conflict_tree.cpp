// A subproblem is a set of chosen nodes, and the candidates that may join them. It offers the set itself. Each child
// chooses one candidate, and keeps the earlier ones that do not conflict with it. The order of the candidates does not
// depend on the target, so a path only lists the chosen nodes.
#include "trees/conflicts/conflict_tree.hpp"

#include <cmath>

#include "bounds/estimates.hpp"
#include "tools/random.hpp"
#include "trees/conflicts/colouring.hpp"

namespace copic {
namespace {

/// Each depth keeps its candidates, and products are written out.
constexpr int most_conflict_nodes = 4096;
constexpr int most_nodes_with_products = 2048;
/// Measured on random graphs: the tree has about the number of members to this power.
constexpr double linear_power = 0.33;
constexpr double products_power = 0.68;
/// Only the run looks at rows, so little is pruned.
constexpr double rows_power = 0.9;
/// Below this mean degree, reductions and odd cycles do better than colours.
constexpr double least_dense_degree = 7;
/// Colours bound worse than vectors, above all with products, and pay most where they can finish.
constexpr double conflict_steps_in_reach = 1e12;
constexpr double conflict_trial_steps = 2e7;

/// The subproblems along one path.
class Descent {
 public:
  struct Level {
    double value = 0;
    std::vector<OpenNode> candidates;
  };

  Descent(const ConflictBits& graph, Meter& meter) : graph_(graph), meter_(meter), colouring_(graph, meter) {}

  const Level& move_to(Elements path) {
    if (levels_.empty()) add_root();
    path_.erase(std::ranges::mismatch(path_, path).in1, path_.end());
    if (levels_.size() <= path.size()) levels_.resize(path.size() + 1);
    while (path_.size() < path.size()) choose(path[path_.size()]);
    return levels_[path.size()];
  }

 private:
  void add_root() {
    Level root{graph_.paid, {}};
    for (int v = 0; v < graph_.nodes(); ++v) root.candidates.push_back({v, graph_.gains[v]});
    colouring_.arrange(root.candidates);
    levels_.push_back(std::move(root));
  }
  void choose(int v) {
    const Level& above = levels_[path_.size()];
    Level& level = levels_[path_.size() + 1];
    const auto chosen = std::ranges::find(above.candidates, v, &OpenNode::node);
    ensure(chosen != above.candidates.end(), "a path chooses candidates");
    level.value = above.value - chosen->gain;
    level.candidates.resize(chosen - above.candidates.begin());
    meter_.tick(150 + 3 * length(level.candidates));
    int kept = 0;
    for (auto own = above.candidates.begin(); own != chosen; ++own) {
      level.candidates[kept] = *own;
      kept += graph_.conflict(v, own->node) ? 0 : 1;
    }
    level.candidates.resize(kept);
    if (graph_.products.rows() > 0) {
      for (OpenNode& own : level.candidates) own.gain += graph_.products(v, own.node);
    }
    colouring_.arrange(level.candidates);
    path_.push_back(v);
  }

  const ConflictBits& graph_;
  Meter& meter_;
  Colouring colouring_;
  std::vector<int> path_;
  std::vector<Level> levels_;
};

class ConflictEngine final : public Engine {
 public:
  ConflictEngine(const Instance& instance, const ConflictBits& graph, std::atomic<double>& estimate, Run& run,
                 Meter& meter)
      : instance_(instance), graph_(graph), estimate_(estimate), run_(run), meter_(meter), descent_(graph, meter) {}

  Evaluation evaluate(const Node& asked) override {
    if (!graph_.has_member) return {.source = "propagation"};
    const auto& [value, candidates] = descent_.move_to(asked.path);
    depth_ = length(asked.path);
    if (bound_of(value, 0) <= run_.cutoff()) offer(asked.path);
    Evaluation node{.source = "colouring", .evidence = Evidence::replay};
    double most = 0;
    for (auto own = candidates.rbegin(); own != candidates.rend(); ++own) {
      most = std::max(most, own->most);
      if (const Bound bound = bound_of(value, own->most); !run_.prunes(bound))
        node.children.push_back({{own->node}, bound});
    }
    meter_.tick(3 * length(candidates) + 40 * length(node.children));
    node.bound = bound_of(value, most);
    return node;
  }
  bool has_costly_start() const override { return true; }

  /// Knuth's estimate, by random dives. Among hopeless trees, the bounds so far are to decide, and not the estimates.
  std::optional<double> estimate_steps() override {
    constexpr int dives = 200;
    constexpr double hopeless = 1e13;
    Random random(1);
    const Slice unlimited(meter_, Slice::longest);
    double total = 0;
    for (int dive = 0; dive < dives && total < hopeless; ++dive) {
      std::vector<int> path;
      for (double alike = 1; alike > 0;) {
        const std::int64_t before = meter_.steps();
        const Evaluation node = evaluate({path, {}, nullptr, 0, unlimited, nullptr});
        // Another tree may get all steps from here on.
        if (path.empty()) run_.raise_bound(std::min(node.bound, run_.beyond_target()), node.source);
        total += alike * static_cast<double>(meter_.steps() - before) / dives;
        alike = total < hopeless ? alike * length(node.children) : 0;
        if (alike > 0) path.push_back(node.children[random.below(length(node.children))].decisions[0]);
      }
    }
    return estimate_ = std::min(total, hopeless);
  }

  bool admits(const Witness& witness, Elements path) override {
    const Member member = witness.solution(instance_).x;
    const auto is_in = [&](int v) { return std::ranges::binary_search(member, graph_.elements[v]); };
    if (!std::ranges::all_of(path, is_in)) return false;
    Meter unlimited;
    Descent descent(graph_, unlimited);
    const auto to_come = std::ranges::count_if(descent.move_to(path).candidates, is_in, &OpenNode::node);
    return length(graph_.included) + length(path) + to_come == length(member);
  }
  /// No child holds the subproblem's own set.
  bool audit(Witness& witness, const Evaluation& /*node*/) override {
    return length(witness.solution(instance_).x) > length(graph_.included) + depth_;
  }

 private:
  Bound bound_of(double value, double gain) const {
    return instance_.numbers().safe_sum(value - gain, graph_.roundings, std::abs(gain));
  }
  void offer(Elements path) {
    Member member = graph_.included;
    for (const int v : path) member.push_back(graph_.elements[v]);
    std::ranges::sort(member);
    meter_.tick(200 + instance_.x().size() + 3 * length(member) * length(member));
    run_.offer(instance_, member, member);
  }

  const Instance& instance_;
  const ConflictBits& graph_;
  std::atomic<double>& estimate_;
  Run& run_;
  Meter& meter_;
  Descent descent_;
  int depth_ = 0;
};

class ConflictTree final : public Tree {
 public:
  ConflictTree(Instance instance, Run& run, Meter& meter)
      : instance_(std::move(instance)), graph_(instance_, meter), run_(run) {}

  std::string signature() const override { return "conflicts-1"; }
  std::unique_ptr<Engine> engine(Meter& meter) const override {
    return std::make_unique<ConflictEngine>(instance_, graph_, estimate_, run_, meter);
  }
  /// Its bound hardly rises until the proof is nearly done, so a proof in reach must not pass for stalled.
  bool has_node_bounds() const override { return estimate_ > conflict_steps_in_reach; }

 private:
  Instance instance_;
  ConflictBits graph_;
  mutable std::atomic<double> estimate_{infinity};
  Run& run_;
};

}  // namespace

TreePlan plan_conflict_tree(const Instance& view, Structure& structure) {
  const auto* family = view.x().system->as<IndependentSet>();
  if (!family) return {.reason = "the side is not an independent set"};
  const int nodes = view.x().size();
  const bool is_linear = nodes <= most_conflict_nodes && structure.diagonal();
  if (!is_linear && nodes > most_nodes_with_products) return {.reason = "the graph has too many nodes"};
  const double node_steps = 300 + (is_linear ? 10 : 30) * nodes;
  const double power = !view.rows().empty() ? rows_power : is_linear ? linear_power : products_power;
  const double steps = tree_setup_steps + node_steps * tree_nodes(view, power);
  const bool is_dense = 2.0 * length(family->graph.edges) >= least_dense_degree * nodes;
  return {.reason = "the elements conflict, so colourings of the conflict graph prune the search",
          .make = [view](Run& run, Meter& meter) { return std::make_unique<ConflictTree>(view, run, meter); },
          .steps = steps,
          .strong = is_dense && (is_linear || steps < conflict_steps_in_reach) && view.rows().empty(),
          .trial_steps = conflict_trial_steps};
}

}  // namespace copic
