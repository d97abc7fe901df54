#include "trees/elements/element_tree.hpp"

#include <stdexcept>
#include <utility>

#include "core/exact_oracle.hpp"

namespace copic {
namespace {

class ElementExplorer final : public Explorer {
 public:
  ElementExplorer(const Instance& instance, Run& run, Meter& meter, std::unique_ptr<Relaxation> relaxation)
      : instance_(instance), run_(run), meter_(meter), relaxation_(std::move(relaxation)) {}

  void explore(const Subproblem& subproblem, Slice& slice) override {
    path_ = subproblem.path;
    visit(subproblem.bound, 0, slice);
  }

 private:
  void visit(double inherited, int depth, Slice& slice) {
    constexpr int deepest = 200;
    restore_fixings();
    const bool x_is_open = open_element(fix_[0], {}) >= 0;
    const Evaluation node = x_is_open ? relaxation_->evaluate(fix_, depth == 0, slice) : respond();
    const double bound = std::max(inherited, node.bound);
    if (depth == 0) {
      slice.raise_bound(bound);
      slice.amortize();
    }
    const std::size_t own_length = path_.size();
    path_.insert(path_.end(), node.implied.begin(), node.implied.end());
    for (const auto& child : node.children) {
      const double child_bound = std::max(bound, child.bound);
      if (child_bound > run_.target()) continue;
      path_.resize(own_length + node.implied.size());
      path_.insert(path_.end(), child.decisions.begin(), child.decisions.end());
      slice.over() || depth == deepest ? slice.defer(path_, child_bound) : visit(child_bound, depth + 1, slice);
    }
  }

  void restore_fixings() {
    meter_.tick(5 * (instance_.x().size() + instance_.y().size()) + 300);
    fix_[0] = instance_.x().fix;
    fix_[1] = instance_.y().fix;
    for (const int code : path_) apply_decision(code, fix_);
    const SetSystem& x = *instance_.x().system;
    if (std::count(fix_[0].begin(), fix_[0].end(), Fix::in) >= x.largest_member()) {
      std::replace(fix_[0].begin(), fix_[0].end(), Fix::open, Fix::out);
    }
    x.propagate(fix_[0]);
    if (!instance_.tied()) instance_.y().system->propagate(fix_[1]);
  }

  Evaluation respond() {
    const Member x = chosen_elements(fix_[0]);
    if (!instance_.x().system->contains(x)) return {};
    if (instance_.tied()) {
      run_.offer(instance_, x, x);
      return {};
    }
    const SetSystem& system = *instance_.y().system;
    if (!y_oracle_) y_oracle_ = system.oracle(meter_);
    const double paid = instance_.response_costs(x, cost_, meter_);
    const Answer& answer = y_oracle_->minimize(cost_, fix_[1]);
    if (answer.found) run_.offer(instance_, x, answer.member, paid + answer.value);
    const Numbers& numbers = instance_.numbers();
    Evaluation node{answer.exact ? numbers.safe_sum(paid + answer.bound) : numbers.safe(paid + answer.bound)};
    if (node.bound > run_.target()) return node;
    // The oracle is inexact, or rounding leaves room for a better y.
    if (const int element = open_element(fix_[1], answer.member); element >= 0) {
      node.add_children(1, system.branch(fix_[1], element));
    } else if (const Member y = chosen_elements(fix_[1]); system.contains(y)) {
      run_.offer(instance_, x, y);
    }
    return node;
  }

  const Instance& instance_;
  Run& run_;
  Meter& meter_;
  std::unique_ptr<Relaxation> relaxation_;
  std::unique_ptr<Oracle> y_oracle_;
  std::vector<int> path_;
  std::array<std::vector<Fix>, 2> fix_;
  std::vector<double> cost_;
};

class ElementTree final : public Tree {
 public:
  ElementTree(Instance instance, Run& run, ElementTreeSettings settings)
      : instance_(std::move(instance)), run_(run), settings_(std::move(settings)) {}

  std::string signature() const override { return instance_.flipped() ? "elements-1/yx" : "elements-1/xy"; }
  std::unique_ptr<Explorer> explorer(Meter& meter) const override {
    return std::make_unique<ElementExplorer>(instance_, run_, meter, settings_.relaxation(meter));
  }
  double root_steps() const override { return settings_.root_steps; }
  bool self_reliant() const override { return settings_.self_reliant; }
  bool settles_rounding() const override { return true; }

 private:
  Instance instance_;
  Run& run_;
  ElementTreeSettings settings_;
};

/// The oracle only tells whether a member is left, so that every subproblem leads to one.
class Listing final : public Relaxation {
 public:
  Listing(const SetSystem& system, Meter& meter)
      : system_(system), oracle_(system.oracle(meter)), zeros_(system.size()) {}

  Evaluation evaluate(const std::array<std::vector<Fix>, 2>& fix, bool /*cold*/, Slice& /*slice*/) override {
    const Answer& answer = oracle_->minimize(zeros_, fix[0]);
    if (answer.bound == infinity) return {};
    Evaluation node{-infinity};
    node.add_children(0, system_.branch(fix[0], open_element(fix[0], answer.member)));
    return node;
  }

 private:
  const SetSystem& system_;
  std::unique_ptr<Oracle> oracle_;
  std::vector<double> zeros_;
};

}  // namespace

void Evaluation::add_children(int side, const std::vector<Branch>& branches) {
  for (const Branch& branch : branches) {
    Child& child = children.emplace_back();
    for (const auto [element, fix] : branch) child.decisions.push_back(encode(side, element, fix));
  }
}

std::unique_ptr<Tree> make_element_tree(const Instance& instance, Run& run, ElementTreeSettings settings) {
  return std::make_unique<ElementTree>(instance, run, std::move(settings));
}

std::unique_ptr<Tree> make_listing_tree(const Instance& instance, Run& run) {
  const auto listing = [system = instance.x().system](Meter& meter) {
    return std::make_unique<Listing>(*system, meter);
  };
  return make_element_tree(instance, run, {listing});
}

}  // namespace copic
