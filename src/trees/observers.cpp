#include <map>

#include "trees/driver.hpp"

namespace copic {
namespace {

class WitnessObserver final : public Observer {
 public:
  explicit WitnessObserver(Run& run) : run_(run) {}

  void evaluated(Engine& engine, Elements path, const Evaluation& node) override {
    Witness* witness = run_.witness();
    if (!witness || !engine.admits(*witness, path)) return;
    witness->check(node.bound, node.source);
    const bool can_follow = engine.audit(*witness, node);
    if (!can_follow || node.evidence == Evidence::listing || node.given_up <= witness->value()) return;
    const auto admits_with = [&](Elements decisions) {
      std::vector<int> longer(path.begin(), path.end());
      longer.insert(longer.end(), node.implied.begin(), node.implied.end());
      longer.insert(longer.end(), decisions.begin(), decisions.end());
      return engine.admits(*witness, longer);
    };
    Witness::require(admits_with({}), node.source, "fixing an element");
    const auto holder = std::ranges::find_if(node.children, admits_with, &Evaluation::Child::decisions);
    Witness::require(holder != node.children.end(), node.source, "branching");
    witness->check(holder->bound, node.source);
  }

 private:
  Run& run_;
};

class CountingObserver final : public Observer {
 public:
  explicit CountingObserver(Run& run) : run_(run) {}
  ~CountingObserver() override {
    for (const auto& [source, nodes] : nodes_) {
      run_.count(source, "nodes", nodes);
      run_.count("", "nodes", nodes);
    }
    run_.count("", "cuts", cuts_);
    run_.count("", "pruned", pruned_);
    run_.count("", "deferred", deferred_);
  }

  void evaluated(Engine& /*engine*/, Elements /*path*/, const Evaluation& node) override {
    nodes_[node.source] += static_cast<double>(1 + node.inner_nodes);
    cuts_ += node.cuts;
  }
  void left(Elements /*path*/, Bound /*bound*/, Fate fate) override { ++(fate == Fate::pruned ? pruned_ : deferred_); }

 private:
  Run& run_;
  std::map<const char*, double> nodes_;
  double cuts_ = 0;
  double pruned_ = 0;
  double deferred_ = 0;
};

}  // namespace

std::unique_ptr<Observer> witness_observer(Run& run) { return std::make_unique<WitnessObserver>(run); }
std::unique_ptr<Observer> counting_observer(Run& run) { return std::make_unique<CountingObserver>(run); }

}  // namespace copic
