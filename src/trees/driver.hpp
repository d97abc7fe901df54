// The one node loop. It keeps the path, asks an engine about each node, tells the observers, prunes, and goes depth
// first until the slice is over. What is left then is deferred, and solver/frontier.hpp chooses among those.
#pragma once

#include "core/run.hpp"
#include "trees/tree.hpp"

namespace copic {

/// Hears of every step of one thread. Together, the steps of all threads are the proof.
class Observer {
 public:
  enum class Fate : std::uint8_t { pruned, deferred };

  virtual ~Observer() = default;
  virtual void evaluated(Engine& engine, Elements path, const Evaluation& node) = 0;
  /// For a child that is not evaluated now, or a node whose own bound leaves it without children.
  virtual void left(Elements /*path*/, Bound /*bound*/, Fate /*fate*/) {}
};

/// Checks that each evaluation keeps the run's witness.
std::unique_ptr<Observer> witness_observer(Run& run);
/// Adds to the run's statistics, as it is destroyed.
std::unique_ptr<Observer> counting_observer(Run& run);

class Driver {
 public:
  Driver(std::unique_ptr<Engine> engine, Run& run, Meter& meter);

  Engine& engine() { return *engine_; }
  void add(std::unique_ptr<Observer> observer) { observers_.push_back(std::move(observer)); }
  /// Offers every solution of the subproblem up to the run's target, but for those in the parts that the slice gets, as
  /// deferred or given up.
  void explore(const Subproblem& subproblem, Slice& slice);

 private:
  void visit(const Node& asked, Slice& slice);
  void leave(Bound bound, Observer::Fate fate);

  std::unique_ptr<Engine> engine_;
  Run& run_;
  Meter& meter_;
  std::vector<std::unique_ptr<Observer>> observers_;
  std::vector<int> path_;
};

}  // namespace copic
