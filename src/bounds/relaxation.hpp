// A bound for any subproblem that fixes elements in or out. trees/elements branches on it.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "analysis/structure.hpp"
#include "core/evaluation.hpp"
#include "core/run.hpp"

namespace copic {

using SideFixes = std::array<std::vector<Fix>, 2>;

/// A decision about an element of x (side 0) or y (side 1), as it stands in a path.
inline int encode(int side, int element, Fix fix) { return 4 * element + 2 * side + (fix == Fix::in ? 1 : 0); }
inline int side_in(int code) { return code / 2 % 2; }
inline Decision decision_in(int code) { return {code / 4, code % 2 == 1 ? Fix::in : Fix::out}; }

inline void add_children(Evaluation& node, int side, const std::vector<Branch>& branches) {
  for (const Branch& branch : branches) {
    Evaluation::Child& child = node.children.emplace_back();
    for (const auto [element, fix] : branch) child.decisions.push_back(encode(side, element, fix));
  }
}

class Relaxation {
 public:
  virtual ~Relaxation() = default;
  /// Bounds a subproblem that has an open element in x, and offers the solutions that it meets. `report` is set if the
  /// last call was about some distant subproblem, and takes bounds on the way. One that has to pause returns a single
  /// child without decisions, and a warm start.
  virtual Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* report) = 0;

  /// What it knows now, and the way to start from that later, on any thread.
  virtual WarmStart warm_state() const { return nullptr; }
  virtual void warm_up(const WarmStart& /*state*/) {}
  /// Moves the witness to its image, if the last evaluation has dropped it by a symmetry.
  virtual void audit(Witness& /*witness*/) const {}
};

/// Makes one thread's relaxation; what threads share is prepared once.
using RelaxationFactory = std::function<std::unique_ptr<Relaxation>(Meter&)>;

/// How a relaxation suits an instance.
struct RelaxationPlan {
  /// Why it suits; or, if `prepare` is empty, the condition that fails.
  std::string reason{};
  const char* name = "";
  Evidence evidence = Evidence::floor_by_partners;
  std::function<RelaxationFactory(Run&, Meter&)> prepare{};
  /// Estimates of the whole proof, and of its root.
  double steps = infinity;
  double root_steps = 0;
  /// Whether it is to be preferred to any tree whose estimate is hopeless too, since its bounds are strong.
  bool strong = false;
  /// Whether it mostly finds good solutions by itself, and ends soon, even if the sides are large.
  bool self_reliant = false;
  /// Whether its bounds are so good that no subproblem is worth exploring out of their order.
  bool best_first = false;
  /// Whether each child is to start from its parent's warm state, and not from where its sibling has ended.
  bool inherits = false;
  /// As in TreePlan.
  bool rivals_spins = false;
  bool replaces_bounds = false;
  /// Whether its nodes are so cheap and alike that a few random dives tell the size of the tree.
  bool is_sampled = false;
};

}  // namespace copic
