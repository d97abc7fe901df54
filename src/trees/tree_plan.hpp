#pragma once

#include <functional>
#include <memory>
#include <string>

#include "analysis/structure.hpp"
#include "core/run.hpp"
#include "trees/tree.hpp"

namespace copic {

using TreeFactory = std::function<std::unique_ptr<Tree>(Run&, Meter&)>;

/// How a tree suits an instance.
struct TreePlan {
  /// Why it suits; or, if `make` is empty, the condition that fails.
  std::string reason{};
  TreeFactory make{};
  /// An estimate of the whole proof. If it is infinite, the tree is only there for its bound, and no rule chooses it.
  double steps = infinity;
  /// Whether its bounds are good enough to be worth having where no proof will end.
  bool strong = false;
  /// Steps of search that come before a tree that is dear to set up and unlikely to finish.
  double search_first = 0;
  /// Its root is stronger than the bounds on a whole instance.
  bool replaces_bounds = false;
  /// What it takes to learn whether it beats another tree; infinite if it is not worth a trial.
  double trial_steps = infinity;
  /// Whether it may beat the spin tree on a binary problem, although it knows less about those.
  bool rivals_spins = false;
};

/// A tree that could do the proof in place of the chosen one.
struct Contender {
  /// When its trial comes.
  enum class Trial : std::uint8_t {
    before_search,
    first,       ///< Before the chosen tree starts.
    if_slow,     ///< Once that is estimated, or found, to take many times as long.
    if_stalled,  ///< Once its proof is far off, and it does not raise the bound.
    if_open,     ///< Once the run is some way in, with no end in sight. The two then share the steps by their gaps.
    if_cheap,  ///< Once that is found to take many times as long. It leads once its estimate is near the steps so far.
  };

  std::string engine;
  TreeFactory make;
  /// If this is infinite it gets no trial, and only goes on with saved work that it has begun.
  double trial_steps = infinity;
  Trial trial = Trial::if_slow;
  /// For the result, if it wins; null where it is the chosen method.
  const char* method = nullptr;
  std::string reason{};
};

}  // namespace copic
