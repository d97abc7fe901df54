// A proof by case analysis, cut into subproblems that any thread or process can take up.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "copic/family.hpp"
#include "tools/meter.hpp"

namespace copic {

struct Subproblem {
  /// The way from the root, which has an empty path. Its meaning depends on the tree and the instance alone.
  std::vector<int> path;
  double bound = -infinity;
};

/// One stint of work on a subproblem.
class Slice {
 public:
  Slice(const Meter& meter, std::int64_t steps) : meter_(meter), start_(meter.steps()), steps_(steps) {}

  /// Whether it is time to defer what is left.
  bool over() const {
    const std::int64_t spent = meter_.steps() - start_;
    return spent >= steps_ || (spent >= shortest && wanted && wanted->load(std::memory_order_relaxed));
  }
  /// Called after a costly start, to make the slice long enough to pay for it.
  void amortize() { steps_ = std::max(steps_, std::min(most_steps, 20 * (meter_.steps() - start_))); }
  void defer(std::vector<int> path, double bound) { deferred.push_back({std::move(path), bound}); }

  static constexpr std::int64_t shortest = 100'000;
  static constexpr std::int64_t longest = 200'000'000;

  std::vector<Subproblem> deferred;
  std::int64_t most_steps = longest;
  /// Set while another thread has nothing to do.
  const std::atomic<bool>* wanted = nullptr;
  /// Takes a valid bound for the whole subproblem, before the slice ends.
  std::function<void(double)> raise_bound = [](double) {};

 private:
  const Meter& meter_;
  std::int64_t start_;
  std::int64_t steps_;
};

/// One thread's workspace for a tree.
class Explorer {
 public:
  virtual ~Explorer() = default;
  /// Offers every solution of the subproblem up to the run's target, but for those in the parts that it defers.
  /// It makes progress however short the slice is.
  virtual void explore(const Subproblem& subproblem, Slice& slice) = 0;
};

/// Work that goes on in small stints beside a proof.
class Task {
 public:
  virtual ~Task() = default;
  /// Works for about this long. False if there is nothing more to do.
  virtual bool advance(std::int64_t steps) = 0;
  /// Hands over anything held back, as the run ends.
  virtual void flush() {}
};

class Tree {
 public:
  virtual ~Tree() = default;

  /// Tells trees apart whose paths mean different things. It changes whenever their meaning does.
  virtual std::string signature() const = 0;
  virtual std::unique_ptr<Explorer> explorer(Meter& meter) const = 0;
  /// An estimate of the steps for the root, which cannot be cut into slices.
  virtual double root_steps() const { return 0; }
  /// Whether the tree mostly finds good solutions by itself, and ends soon, even if the sides are large.
  virtual bool self_reliant() const { return false; }
  /// Whether finishing is a proof even where the rounding of sums exceeds the tolerance.
  virtual bool settles_rounding() const { return false; }
  /// For a tree that works on an approximation: what the parts that it has closed are proven to cost.
  virtual double ceiling() const { return infinity; }
  /// A task that raises the bound, for a tree whose open subproblems do not.
  virtual std::unique_ptr<Task> bounding_task(Meter& /*meter*/) const { return nullptr; }
};

}  // namespace copic
