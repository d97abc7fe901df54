// A proof by case analysis, cut into subproblems that any thread or process can take up.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/evaluation.hpp"
#include "core/task.hpp"
#include "core/witness.hpp"
#include "tools/meter.hpp"

namespace copic {

struct Subproblem {
  /// The way from the root, which has an empty path. Its meaning depends on the tree and the instance alone.
  std::vector<int> path;
  Bound bound{};
  WarmStart warm{};
};

/// One time slice of work on a subproblem.
class Slice {
 public:
  Slice(const Meter& meter, std::int64_t steps) : meter_(meter), start_(meter.steps()), steps_(steps) {}

  /// Whether it is time to defer what is left.
  bool over() const {
    const std::int64_t spent = meter_.steps() - start_;
    if (due && due->load(std::memory_order_relaxed)) return true;
    return spent >= steps_ || (spent >= shortest && wanted && wanted->load(std::memory_order_relaxed));
  }
  /// Called after a costly start, to make the slice long enough to pay for it.
  void amortize() { steps_ = std::max(steps_, std::min(most_steps, 20 * (meter_.steps() - start_))); }

  static constexpr std::int64_t shortest = 100'000;
  static constexpr std::int64_t longest = 200'000'000;

  std::vector<Subproblem> deferred;
  Bound ceiling = Bound::infeasible();  ///< The lowest bound of a part that an engine has given up.
  std::int64_t most_steps = longest;
  /// Set while another thread has nothing to do.
  const std::atomic<bool>* wanted = nullptr;
  /// Set once the time is up, however few the steps: those of a user's oracle may take any time.
  const std::atomic<bool>* due = nullptr;
  /// Takes a valid bound for the whole subproblem, before the slice ends.
  std::function<void(Bound)> raise_bound = [](Bound) {};

 private:
  const Meter& meter_;
  std::int64_t start_;
  std::int64_t steps_;
};

/// What an engine is asked about.
struct Node {
  Elements path;
  Bound bound;  ///< Its parent's.
  WarmStart warm;
  /// 0 for a subproblem that may lie anywhere. Any other is a child of the last node that was one less deep.
  int depth;
  const Slice& slice;
  /// Takes bounds on the way; null unless the node holds all that is left of its subproblem.
  const std::function<void(Bound)>* report;
};

/// One thread's workspace for a tree. It evaluates nodes, and leaves their order, pruning and deferral to the driver.
class Engine {
 public:
  virtual ~Engine() = default;

  /// Offers the solutions that it meets. It makes progress however short the slice is.
  virtual Evaluation evaluate(const Node& node) = 0;
  /// Hears of the steps below a node, once all its children are closed.
  virtual void learn(Elements /*path*/, std::int64_t /*steps*/) {}
  /// Whether a node at depth 0 costs so much more than a child that a slice should be made to pay for it.
  virtual bool has_costly_start() const { return false; }
  /// What a deferred child starts from, if the evaluation does not say.
  virtual WarmStart warm_start() const { return nullptr; }
  /// The whole proof of the run's target, if it can tell.
  virtual std::optional<double> estimate_steps() { return std::nullopt; }

  // For observers, right after an evaluation.

  /// Those that its floor was made from; null if it needs none.
  virtual WarmStart duals() const { return warm_start(); }
  /// Whether the witness agrees with a path.
  virtual bool admits(const Witness& witness, Elements path) = 0;
  /// Checks the steps inside a node that admits the witness, and moves the witness to its image under any symmetry or
  /// reduction that has dropped it. False if `admits` cannot tell which child holds it.
  virtual bool audit(Witness& /*witness*/, const Evaluation& /*node*/) { return true; }
};

class Tree {
 public:
  virtual ~Tree() = default;

  /// Tells trees apart whose paths mean different things. It changes whenever their meaning does.
  virtual std::string signature() const = 0;
  /// Those of the rows, if the meaning of its paths depends on them. They are saved with the paths.
  const std::vector<double>& prices() const { return prices_; }
  void keep_prices(std::vector<double> prices) { prices_ = std::move(prices); }
  virtual std::unique_ptr<Engine> engine(Meter& meter) const = 0;
  /// Turns open subproblems into those that another run, which knows nothing else of this one, is best off with.
  virtual void prepare_to_save(std::vector<Subproblem>& /*open*/) const {}
  /// An estimate of the steps for the root, which cannot be cut into slices.
  virtual double root_steps() const { return 0; }
  /// Whether the tree mostly finds good solutions by itself, and ends soon, even if the sides are large.
  virtual bool self_reliant() const { return false; }
  /// Whether its subproblems have bounds of their own, so that taking the lowest first raises the whole's.
  virtual bool has_node_bounds() const { return true; }
  /// A task that raises the bound, for a tree whose open subproblems do not.
  virtual std::unique_ptr<Task> bounding_task(Meter& /*meter*/) const { return nullptr; }

 private:
  std::vector<double> prices_;
};

}  // namespace copic
