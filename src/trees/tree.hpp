// A proof by case analysis, cut into subproblems that any thread or process can take up.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/numbers.hpp"
#include "core/task.hpp"
#include "core/warm_state.hpp"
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
  void defer(std::vector<int> path, Bound bound, WarmStart warm = {}) {
    deferred.push_back({std::move(path), bound, std::move(warm)});
  }
  /// Drops a part although its bound is not above the target, since only rounding or an approximation is in the way.
  void give_up(Bound bound) { ceiling = std::min(ceiling, bound); }

  static constexpr std::int64_t shortest = 100'000;
  static constexpr std::int64_t longest = 200'000'000;

  std::vector<Subproblem> deferred;
  Bound ceiling = Bound::infeasible();  ///< The lowest bound of a part that was given up.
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

/// One thread's workspace for a tree.
class Explorer {
 public:
  virtual ~Explorer() = default;
  /// Offers every solution of the subproblem up to the run's target, but for those in the parts that it defers or
  /// gives up. It makes progress however short the slice is.
  virtual void explore(const Subproblem& subproblem, Slice& slice) = 0;
  /// For a race: the whole proof of the run's target, from a sample or from the root, if it has explored that.
  virtual double estimate_steps() { return infinity; }
};

class Tree {
 public:
  virtual ~Tree() = default;

  /// Tells trees apart whose paths mean different things. It changes whenever their meaning does.
  virtual std::string signature() const = 0;
  /// Those of the rows, if the meaning of its paths depends on them. They are saved with the paths.
  virtual std::vector<double> prices() const { return prices_; }
  void keep_prices(std::vector<double> prices) { prices_ = std::move(prices); }
  virtual std::unique_ptr<Explorer> explorer(Meter& meter) const = 0;
  /// Turns open subproblems into those that another run, which knows nothing else of this one, is best off with.
  virtual void prepare_to_save(std::vector<Subproblem>& /*open*/) const {}
  /// An estimate of the steps for the root, which cannot be cut into slices.
  virtual double root_steps() const { return 0; }
  /// Whether the tree mostly finds good solutions by itself, and ends soon, even if the sides are large.
  virtual bool self_reliant() const { return false; }
  /// A task that raises the bound, for a tree whose open subproblems do not.
  virtual std::unique_ptr<Task> bounding_task(Meter& /*meter*/) const { return nullptr; }

 private:
  std::vector<double> prices_;
};

}  // namespace copic
