// What an engine has found out about one node. It is a claim with its evidence, and trees/driver.hpp acts on it.
#pragma once

#include <cstdint>
#include <vector>

#include "core/numbers.hpp"
#include "core/warm_state.hpp"

namespace copic {

/// How a bound can be checked. The three floors are linear functions below the objective, made from the engine's duals.
enum class Evidence : std::uint8_t {
  contradiction,       ///< Propagating the decisions leaves no solution.
  listing,             ///< Every solution up to the target has been offered, so the bound says nothing.
  response,            ///< x is decided, and y's oracle gives the bound.
  termwise_floor,      ///< What the multipliers leave of each product is taken at its worst.
  floor_by_partners,   ///< Each element is charged its cheapest partners.
  semidefinite_floor,  ///< What the multipliers leave is semidefinite.
  replay,              ///< Only running the engine again shows it.
};

/// Decisions are pieces of a path, in the code of the tree.
struct Evaluation {
  struct Child {
    std::vector<int> decisions;
    Bound bound{};
  };

  /// For all the node's solutions up to the run's target.
  Bound bound = Bound::infeasible();
  /// Decisions that hold for all those solutions, since the opposite of each takes the floor above the target.
  std::vector<int> implied{};
  /// Parts that hold all those solutions, the most promising first, but for those that it has offered or given up.
  std::vector<Child> children{};
  /// The bound of a part that it cannot close, since only rounding or an approximation is in the way.
  Bound given_up = Bound::infeasible();

  const char* source = "";  ///< The bound's name.
  Evidence evidence = Evidence::contradiction;
  /// If set, each child starts from this, and not from where its sibling has ended.
  WarmStart warm{};
  /// Whether the children are to wait among the open subproblems, even if there is time for them.
  bool defers = false;
  std::int64_t inner_nodes = 0;  ///< Of an engine with a loop of its own.
  int cuts = 0;                  ///< In use at this node.

  static Evaluation listed(const char* source) {
    return {.bound = {}, .source = source, .evidence = Evidence::listing};
  }
};

}  // namespace copic
