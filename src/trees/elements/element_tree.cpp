#include "trees/elements/element_tree.hpp"

#include <utility>

#include "core/exact_oracle.hpp"
#include "core/responses.hpp"

namespace copic {
namespace {

class ElementExplorer final : public Explorer {
 public:
  ElementExplorer(const Instance& instance, Run& run, Meter& meter, const RelaxationPlan& plan,
                  std::unique_ptr<Relaxation> relaxation)
      : instance_(instance),
        run_(run),
        meter_(meter),
        name_(plan.name),
        best_first_(plan.best_first),
        inherits_(plan.inherits),
        relaxation_(std::move(relaxation)) {}

  void explore(const Subproblem& subproblem, Slice& slice) override {
    path_ = subproblem.path;
    if (subproblem.warm) relaxation_->warm_up(subproblem.warm);
    visit(subproblem.bound, 0, slice);
  }

 private:
  void visit(Bound inherited, int depth, Slice& slice) {
    constexpr int deepest = 200;  // Of the recursion.
    if (!restore_fixings()) return;
    const bool x_is_open = open_element(fix_[0], {}) >= 0;
    const std::optional<Evaluation> node =
        x_is_open ? relaxation_->evaluate(fix_, depth == 0 ? &slice.raise_bound : nullptr) : respond();
    if (!node) return;
    if (const Witness* witness = run_.witness()) follow(*witness, *node, x_is_open ? name_ : "best response");
    const Bound bound = std::max(inherited, node->bound);
    if (depth == 0) {
      slice.raise_bound(bound);
      slice.amortize();
    }
    const WarmStart own_state = inherits_ && !node->children.empty() ? relaxation_->warm_state() : nullptr;
    const std::size_t own_length = path_.size();
    path_.insert(path_.end(), node->implied.begin(), node->implied.end());
    for (const auto& child : node->children) {
      const Bound child_bound = std::max(bound, child.bound);
      if (run_.prunes(child_bound)) continue;
      path_.resize(own_length + node->implied.size());
      path_.insert(path_.end(), child.decisions.begin(), child.decisions.end());
      ensure(path_.size() > own_length, "a child decides more than its parent");
      if (slice.over() || depth == deepest || best_first_) {
        slice.defer(path_, child_bound, inherits_ ? own_state : relaxation_->warm_state());
      } else {
        if (own_state) relaxation_->warm_up(own_state);
        visit(child_bound, depth + 1, slice);
      }
    }
  }

  static bool agrees(const Solution& solution, Elements decisions) {
    return std::all_of(decisions.begin(), decisions.end(), [&](int code) {
      const Member& member = code / 2 % 2 == 0 ? solution.x : solution.y;
      return std::binary_search(member.begin(), member.end(), code / 4) == (code % 2 == 1);
    });
  }

  bool holds(const Solution& solution) const { return obeys(solution.x, instance_.x().fix) && agrees(solution, path_); }

  void follow(const Witness& witness, const Evaluation& node, const char* place) const {
    const Solution solution = witness.solution(instance_);
    if (!holds(solution)) return;
    witness.check(node.bound, place);
    Witness::require(agrees(solution, node.implied), place, "fixing an element");
    const auto holder = std::find_if(node.children.begin(), node.children.end(),
                                     [&](const auto& child) { return agrees(solution, child.decisions); });
    Witness::require(holder != node.children.end(), place, "branching");
    witness.check(holder->bound, place);
  }

  /// False if the rows leave no solution.
  bool restore_fixings() {
    meter_.tick(5 * (instance_.x().size() + instance_.y().size()) + 300);
    fix_[0] = instance_.x().fix;
    fix_[1] = instance_.y().fix;
    for (const int code : path_) apply_decision(code, fix_);
    const bool may_hold = propagate_rows(instance_.rows(), fix_[0], fix_[1], meter_);
    const SetSystem& x = *instance_.x().system;
    x.propagate(fix_[0]);
    // After the family's own propagation, which may be what fills the member.
    if (std::count(fix_[0].begin(), fix_[0].end(), Fix::in) >= x.largest_member()) {
      std::replace(fix_[0].begin(), fix_[0].end(), Fix::open, Fix::out);
    }
    if (!instance_.tied()) instance_.y().system->propagate(fix_[1]);
    if (const Witness* witness = run_.witness()) {
      const Solution solution = witness->solution(instance_);
      Witness::require(!holds(solution) || (may_hold && obeys(solution.x, fix_[0]) && obeys(solution.y, fix_[1])),
                       "element tree", "propagation");
    }
    return may_hold;
  }

  /// Empty if it has offered all that there is.
  std::optional<Evaluation> respond() {
    const Member x = chosen_elements(fix_[0]);
    if (!instance_.x().system->contains(x)) return Evaluation{};
    if (instance_.tied()) {
      run_.offer(instance_, x, x);
      return std::nullopt;
    }
    if (instance_.needs_all_responses()) {
      if (!responses_) responses_.emplace(instance_, run_, meter_);
      responses_->offer_all(x, fix_[1]);
      return std::nullopt;
    }
    const SetSystem& system = *instance_.y().system;
    if (!y_oracle_) y_oracle_ = system.oracle(meter_);
    const double paid = instance_.response_costs(x, cost_, meter_);
    const Answer& answer = y_oracle_->minimize(cost_, fix_[1]);
    if (answer.found) run_.offer(instance_, x, answer.member, paid + answer.value);
    Evaluation node{instance_.numbers().safe_response(add_down(paid, answer.bound))};
    if (run_.prunes(node.bound)) return node;
    // The oracle is inexact, or rounding leaves room for a better y.
    if (const int element = element_to_branch_on(fix_[1], answer); element >= 0) {
      node.add_children(1, system.branch(fix_[1], element));
      return node;
    }
    const Member y = chosen_elements(fix_[1]);
    if (!system.contains(y)) return Evaluation{};
    run_.offer(instance_, x, y);
    return std::nullopt;
  }

  const Instance& instance_;
  Run& run_;
  Meter& meter_;
  const char* name_;
  bool best_first_;
  bool inherits_;
  std::unique_ptr<Relaxation> relaxation_;
  std::unique_ptr<Oracle> y_oracle_;
  std::optional<Responses> responses_;
  std::vector<int> path_;
  SideFixes fix_;
  std::vector<double> cost_;
};

class ElementTree final : public Tree {
 public:
  ElementTree(Instance instance, const RelaxationPlan& plan, Run& run, Meter& meter)
      : instance_(std::move(instance)), plan_(plan), relaxations_(plan.prepare(run, meter)), run_(run) {}

  std::string signature() const override { return instance_.flipped() ? "elements-1/yx" : "elements-1/xy"; }
  std::unique_ptr<Explorer> explorer(Meter& meter) const override {
    return std::make_unique<ElementExplorer>(instance_, run_, meter, plan_, relaxations_(meter));
  }
  double root_steps() const override { return plan_.root_steps; }
  bool self_reliant() const override { return plan_.self_reliant; }

 private:
  Instance instance_;
  RelaxationPlan plan_;
  RelaxationFactory relaxations_;
  Run& run_;
};

}  // namespace

TreePlan plan_element_tree(const Instance& view, const RelaxationPlan& relaxation) {
  constexpr double hopeless_steps = 1e12;
  if (!relaxation.prepare) return {.reason = relaxation.reason};
  return {.reason = relaxation.reason,
          .make = [view, relaxation](
                      Run& run, Meter& meter) { return std::make_unique<ElementTree>(view, relaxation, run, meter); },
          .steps = relaxation.steps,
          .compared_as = relaxation.strong ? hopeless_steps : infinity,
          .yields = relaxation.yields};
}

}  // namespace copic
