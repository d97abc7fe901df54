// What the tree asks of a bound on a SpinGraph.
#pragma once

#include <functional>

#include "core/warm_state.hpp"
#include "spins/reduced_graph.hpp"

namespace copic {

/// Values are those of the graph, without its `error`.
class SpinBound {
 public:
  struct Client {
    /// A bound above this closes the subproblem.
    std::function<double()> level;
    std::function<void(const Signs&)> offer;
    /// If set, takes bounds on the way, and says whether to pause.
    std::function<bool(double)> report{};
  };
  struct Verdict {
    double bound = -infinity;
    /// They hold for all signs up to the level. With any, the graph is worth reducing again before it is split.
    std::vector<Tie> implied{};
    /// The ends of the pair to branch on, with its likelier sign; 0 if it has paused.
    Tie split{0, 0, 0};
    /// With a split, a guess at how often the work will double before all parts are closed.
    double doublings = 0;
  };

  virtual ~SpinBound() = default;
  /// The graph has two or more nodes. `warm` may come from any subproblem, and from another kind of bound.
  virtual Verdict tighten(const ReducedGraph& reduced, const WarmState* warm, const Client& client) = 0;
  /// After `tighten`, with the same graph.
  virtual WarmStart warm_state(const ReducedGraph& reduced) const = 0;
  /// The cliques or cycles that it has ended with.
  virtual int cuts() const = 0;
};

/// The semidefinite bound with clique inequalities, for dense graphs and for rows.
std::unique_ptr<SpinBound> make_sdp_bound(Meter& meter);
/// The linear bound with odd cycles, for graphs in which few edges at a node carry its weight.
std::unique_ptr<SpinBound> make_cycle_bound(Meter& meter);

}  // namespace copic
