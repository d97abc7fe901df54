#include "trees/sweep/sweep_tree.hpp"

#include "tools/cores.hpp"
#include "trees/sweep/sweep.hpp"

namespace copic {
namespace {

constexpr const char* sweep_source = "elimination";
/// Without a limit from the user, the tables may take this part of the machine's memory.
constexpr double sweep_memory_part = 0.25;
constexpr double most_sweep_bytes = 4e9;
/// The search for an order takes this many steps for each variable and product.
constexpr double ordering_steps = 5e3;

class SweepTree final : public Tree {
 public:
  SweepTree(const Instance& instance, const SparseCoupling& q, double trial_steps, Run& run, Meter& meter)
      : qubo(instance, q, meter),
        trial_steps(trial_steps),
        run(run),
        search_(qubo, widest_front(qubo, allowed_bytes(run))) {}

  std::string signature() const override { return "sweep-1"; }
  std::unique_ptr<Engine> engine(Meter& meter) const override;
  bool has_node_bounds() const override { return false; }

  /// The best order, after so many more attempts.
  SweepOrder order_after(int attempts, Meter& meter) const {
    const std::lock_guard lock(mutex_);
    for (int attempt = 0; attempt < attempts; ++attempt) search_.try_another(meter);
    return search_.best();
  }

  WholeQubo qubo;
  double trial_steps;
  Run& run;

 private:
  static double allowed_bytes(const Run& run) {
    const auto megabytes = run.options().memory;
    return std::min(most_sweep_bytes, megabytes ? *megabytes * 1e6 : sweep_memory_part * memory_available());
  }

  mutable std::mutex mutex_;
  mutable SweepOrderSearch search_;
};

class SweepEngine final : public Engine {
 public:
  SweepEngine(const SweepTree& tree, Meter& meter) : tree_(tree), meter_(meter) {}

  Evaluation evaluate(const Node& asked) override {
    constexpr int last_attempts = 20;
    Evaluation node{.bound = {}, .source = sweep_source, .evidence = Evidence::replay};
    if (asked.path.empty()) {
      // This outlasts the trial, so that the race knows the estimate before the sweep begins.
      for (const double end = static_cast<double>(meter_.steps()) + tree_.trial_steps;
           static_cast<double>(meter_.steps()) < end;)
        tree_.order_after(1, meter_);
      node.children.push_back({{0}});
      node.defers = true;
      return node;
    }
    if (const SweepOrder order = tree_.order_after(last_attempts, meter_); order.cells < infinity) {
      const auto learn = [&](std::int64_t least) {
        if (asked.report) (*asked.report)(tree_.qubo.bound(least));
      };
      const auto [least, values] = sweep(tree_.qubo, order, learn, meter_);
      const auto [x, y] = tree_.qubo.solution(values);
      if (tree_.qubo.instance.x().system->contains(x)) tree_.run.offer(tree_.qubo.instance, x, y);
      node.bound = tree_.qubo.bound(least);
    }
    node.given_up = node.bound;
    return node;
  }

  /// A sweep that the limits would cut short is of no use.
  std::optional<double> estimate_steps() override {
    const double steps = sweep_steps(tree_.qubo, tree_.order_after(0, meter_));
    return steps < tree_.run.allowed_steps() / 2 ? steps : infinity;
  }
  bool admits(const Witness& /*witness*/, Elements /*path*/) override { return true; }

 private:
  const SweepTree& tree_;
  Meter& meter_;
};

std::unique_ptr<Engine> SweepTree::engine(Meter& meter) const { return std::make_unique<SweepEngine>(*this, meter); }

/// Whether the polynomial's minimum is below 0, so that the empty set, which may not be a cut, cannot reach it.
bool has_gainful_node(const Cut& cut, Costs cost, Costs diagonal) {
  std::vector<double> degree(cut.graph.nodes);
  for (int e = 0; e < length(cost); ++e) {
    const auto [from, to] = cut.graph.edges[e];
    for (const int end : {from, to}) degree[end] += from == to ? 0 : cost[e] + diagonal[e];
  }
  return std::ranges::any_of(degree, [](double sum) { return sum < 0; });
}

}  // namespace

TreePlan plan_sweep(const Instance& view, Structure& structure) {
  /// A front holds all later partners of a variable, so fuller graphs rarely have a narrow one.
  constexpr double most_products_per_variable = 10;
  constexpr double most_terms = 2e5;
  const Cut* cut = view.tied() ? view.x().system->as<Cut>() : nullptr;
  const auto diagonal = cut && !cut->directed && !cut->source ? structure.diagonal() : nullptr;
  if (!(view.x().is_free() && view.y().is_free()) && !(diagonal && has_gainful_node(*cut, view.x().cost, *diagonal)))
    return {.reason = "it is neither a problem on free elements nor a maximum cut"};
  const auto sparse = structure.sparse();
  const double variables = cut ? cut->graph.nodes : view.x().size() + (view.tied() ? 0 : view.y().size());
  const double products = cut ? view.x().size() : sparse ? length(sparse->all()) : infinity;
  if (products > most_products_per_variable * variables || variables + products > most_terms)
    return {.reason = "Q has too many entries"};
  const double trial_steps = ordering_steps * (variables + products);
  return {.reason = "the graph of the products is narrow, so its variables are eliminated one by one",
          .make = [view, sparse, trial_steps](
                      Run& run,
                      Meter& meter) { return std::make_unique<SweepTree>(view, *sparse, trial_steps, run, meter); },
          .replaces_bounds = true,
          .trial_steps = trial_steps};
}

}  // namespace copic
