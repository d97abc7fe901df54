// Branch and bound for any families: a subproblem fixes elements in or out, and a Relaxation bounds it.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "core/run.hpp"
#include "trees/tree.hpp"

namespace copic {

/// A decision about an element of x (side 0) or y (side 1), as it stands in a path.
inline int encode(int side, int element, Fix fix) { return 4 * element + 2 * side + (fix == Fix::in ? 1 : 0); }
inline void apply_decision(int code, std::array<std::vector<Fix>, 2>& fix) {
  fix[code / 2 % 2][code / 4] = code % 2 == 1 ? Fix::in : Fix::out;
}

struct Evaluation {
  struct Child {
    std::vector<int> decisions;
    double bound = -infinity;
  };

  /// Valid, rounding included.
  double bound = infinity;
  /// Decisions that hold for every solution up to the run's target.
  std::vector<int> implied{};
  /// Parts that hold all those solutions, the most promising first.
  std::vector<Child> children{};

  void add_children(int side, const std::vector<Branch>& branches);
};

class Relaxation {
 public:
  virtual ~Relaxation() = default;
  /// Bounds a subproblem that has an open element in x, and offers the solutions that it meets. `cold` says that the
  /// last call was about some distant subproblem.
  virtual Evaluation evaluate(const std::array<std::vector<Fix>, 2>& fix, bool cold, Slice& slice) = 0;
};

struct ElementTreeSettings {
  std::function<std::unique_ptr<Relaxation>(Meter&)> relaxation;
  double root_steps = 0;
  bool self_reliant = false;
};

/// Once x is fixed, the tree calls y's oracle, and branches on y where that is inexact.
std::unique_ptr<Tree> make_element_tree(const Instance& instance, Run& run, ElementTreeSettings settings);

/// No bound at all: lists every x.
std::unique_ptr<Tree> make_listing_tree(const Instance& instance, Run& run);
/// Gilmore–Lawler bounds, for dense Q.
std::unique_ptr<Tree> make_gilmore_lawler_tree(const Instance& instance, Run& run);
/// Multipliers on the products, for sparse Q. `q` is the instance's Q.
std::unique_ptr<Tree> make_product_tree(const Instance& instance, const SparseCoupling& q, Run& run, Meter& meter);

}  // namespace copic
