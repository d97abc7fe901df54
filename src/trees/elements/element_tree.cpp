#include "trees/elements/element_tree.hpp"

#include <utility>

#include "core/exact_oracle.hpp"
#include "core/responses.hpp"
#include "tools/random.hpp"

namespace copic {
namespace {

class ElementEngine final : public Engine {
 public:
  ElementEngine(const Instance& instance, Run& run, Meter& meter, const RelaxationPlan& plan,
                std::unique_ptr<Relaxation> relaxation)
      : instance_(instance),
        run_(run),
        meter_(meter),
        plan_(plan),
        relaxation_(std::move(relaxation)),
        propagator_(instance.rows(), instance.columns(), meter),
        root_may_hold_(propagator_.reset(instance.x().fix, instance.tied() ? Fixes() : instance.y().fix)) {}

  Evaluation evaluate(const Node& asked) override {
    if (asked.warm) relaxation_->warm_up(asked.warm);
    if (!move_to(asked.path)) return {.source = "propagation"};
    if (open_element(fix_[0], {}) < 0) return respond();
    Evaluation node = relaxation_->evaluate(fix_, asked.depth == 0 ? asked.report : nullptr);
    for (const Evaluation::Child& child : node.children)
      ensure(node.warm || !node.implied.empty() || !child.decisions.empty(), "a child decides more than its parent");
    node.source = plan_.name;
    node.evidence = plan_.evidence;
    node.defers = plan_.best_first;
    if (plan_.inherits && !node.warm && !node.children.empty()) node.warm = relaxation_->warm_state();
    return node;
  }
  bool has_costly_start() const override { return true; }
  WarmStart warm_start() const override { return relaxation_->warm_state(); }

  /// Knuth's estimate: along a random dive, each node stands for as many as the branchings above it multiply to.
  std::optional<double> estimate_steps() override {
    constexpr int dives = 64;
    constexpr double hopeless = 1e13;
    if (!plan_.is_sampled) return std::nullopt;
    Random random(1);
    const Slice unlimited(meter_, Slice::longest);
    double total = 0;
    for (int dive = 0; dive < dives && total < hopeless; ++dive) {
      std::vector<int> path;
      for (double alike = 1; alike > 0 && total < hopeless;) {
        const std::int64_t before = meter_.steps();
        const Evaluation node = evaluate({path, {}, nullptr, 0, unlimited, nullptr});
        total += alike * static_cast<double>(meter_.steps() - before) / dives;
        alike *= length(node.children);
        if (alike == 0) break;
        path.insert(path.end(), node.implied.begin(), node.implied.end());
        const std::vector<int>& decisions = node.children[random.below(length(node.children))].decisions;
        path.insert(path.end(), decisions.begin(), decisions.end());
      }
    }
    return total < hopeless ? total : infinity;
  }

  bool admits(const Witness& witness, Elements path) override {
    const Solution solution = witness.solution(instance_);
    return obeys(solution.x, instance_.x().fix) && std::all_of(path.begin(), path.end(), [&](int code) {
             const auto [element, fix] = decision_in(code);
             return std::ranges::binary_search(side_in(code) == 0 ? solution.x : solution.y, element) ==
                    (fix == Fix::in);
           });
  }
  bool audit(Witness& witness, const Evaluation& node) override {
    const Solution solution = witness.solution(instance_);
    Witness::require(obeys(solution.x, fix_[0]) && obeys(solution.y, fix_[1]), "element tree", "propagation");
    if (node.source == plan_.name) relaxation_->audit(witness);
    return true;
  }

 private:
  /// Takes the trail back to where this path leaves the last one. False if the rows leave no solution.
  bool move_to(Elements path) {
    meter_.tick(5 * (instance_.x().size() + instance_.y().size()) + 300);
    if (!root_may_hold_) return false;
    const std::size_t shared = std::mismatch(path.begin(), path.end(), path_.begin(), path_.end()).first - path.begin();
    if (shared < path_.size()) propagator_.undo(trail_before_[shared]);
    path_.resize(shared);
    trail_before_.resize(shared);
    for (const int code : path.subspan(shared)) {
      ensure(code >= 0 && decision_in(code).element < length(propagator_.fix(side_in(code))),
             "a path decides elements");
      const std::size_t before = propagator_.trail().size();
      if (!propagator_.decide(side_in(code), decision_in(code))) {
        propagator_.undo(before);
        return false;
      }
      path_.push_back(code);
      trail_before_.push_back(before);
    }
    propagate_families();
    return true;
  }

  void propagate_families() {
    const Fixes y_fix = instance_.tied() ? instance_.y().fix : propagator_.fix(1);
    fix_[0].assign(propagator_.fix(0).begin(), propagator_.fix(0).end());
    fix_[1].assign(y_fix.begin(), y_fix.end());
    const SetSystem& x = *instance_.x().system;
    x.propagate(fix_[0]);
    // After the family's own propagation, which may be what fills the member.
    if (std::ranges::count(fix_[0], Fix::in) >= x.largest_member()) std::ranges::replace(fix_[0], Fix::open, Fix::out);
    if (!instance_.tied()) instance_.y().system->propagate(fix_[1]);
  }

  /// x is decided.
  Evaluation respond() {
    constexpr const char* source = "best response";
    const Member x = chosen_elements(fix_[0]);
    if (!instance_.x().system->contains(x)) return {.source = source};
    if (instance_.tied()) {
      run_.offer(instance_, x, x);
      return Evaluation::listed(source);
    }
    if (instance_.needs_all_responses()) {
      if (!responses_) responses_.emplace(instance_, run_, meter_);
      responses_->offer_all(x, fix_[1]);
      return Evaluation::listed(source);
    }
    const SetSystem& system = *instance_.y().system;
    if (!y_oracle_) y_oracle_ = system.oracle(meter_);
    const double paid = instance_.response_costs(x, cost_, meter_);
    const Answer& answer = y_oracle_->minimize(cost_, fix_[1]);
    if (answer.found) run_.offer(instance_, x, answer.member, paid + answer.value);
    Evaluation node{.bound = instance_.numbers().safe_response(add_down(paid, answer.bound)),
                    .source = source,
                    .evidence = Evidence::response};
    if (run_.prunes(node.bound)) return node;
    // The oracle is inexact, or rounding leaves room for a better y.
    if (const int element = element_to_branch_on(fix_[1], answer); element >= 0) {
      add_children(node, 1, system.branch(fix_[1], element));
      return node;
    }
    const Member y = chosen_elements(fix_[1]);
    if (!system.contains(y)) return {.source = source};
    run_.offer(instance_, x, y);
    return Evaluation::listed(source);
  }

  const Instance& instance_;
  Run& run_;
  Meter& meter_;
  const RelaxationPlan& plan_;
  std::unique_ptr<Relaxation> relaxation_;
  Propagator propagator_;
  bool root_may_hold_;
  std::vector<int> path_;                  // The decisions that the propagator holds, …
  std::vector<std::size_t> trail_before_;  // … and the length of its trail before each.
  SideFixes fix_;
  std::unique_ptr<Oracle> y_oracle_;
  std::optional<Responses> responses_;
  std::vector<double> cost_;
};

class ElementTree final : public Tree {
 public:
  ElementTree(Instance instance, const RelaxationPlan& plan, Run& run, Meter& meter)
      : instance_(std::move(instance)), plan_(plan), relaxations_(plan.prepare(run, meter)), run_(run) {}

  std::string signature() const override { return instance_.flipped() ? "elements-1/yx" : "elements-1/xy"; }
  std::unique_ptr<Engine> engine(Meter& meter) const override {
    return std::make_unique<ElementEngine>(instance_, run_, meter, plan_, relaxations_(meter));
  }
  double root_steps() const override { return plan_.root_steps; }
  bool has_node_bounds() const override { return plan_.evidence != Evidence::contradiction; }
  bool self_reliant() const override { return plan_.self_reliant; }

 private:
  Instance instance_;
  RelaxationPlan plan_;
  RelaxationFactory relaxations_;
  Run& run_;
};

}  // namespace

TreePlan plan_element_tree(const Instance& view, const RelaxationPlan& relaxation) {
  if (!relaxation.prepare) return {.reason = relaxation.reason};
  return {.reason = relaxation.reason,
          .make = [view, relaxation](
                      Run& run, Meter& meter) { return std::make_unique<ElementTree>(view, relaxation, run, meter); },
          .steps = relaxation.steps,
          .strong = relaxation.strong,
          .replaces_bounds = relaxation.replaces_bounds,
          .rivals_spins = relaxation.rivals_spins};
}

}  // namespace copic
