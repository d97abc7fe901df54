// Local search: a population of members of x, bred through x's oracle and improved by a Walker.
#pragma once

#include <functional>
#include <memory>

#include "analysis/structure.hpp"
#include "core/run.hpp"
#include "core/task.hpp"
#include "tools/random.hpp"

namespace copic {

/// An oracle prices only a few rows, and pays for all of them in each round. So beyond this many, it is not shown any.
inline constexpr std::size_t most_rows_for_oracles = 80;

/// Improves one solution at a time.
class Walker {
 public:
  virtual ~Walker() = default;

  /// Starts a walk. `effort` scales its length. A `bred` start is close to good solutions; another is random.
  virtual void begin(const Member& x, double effort, bool bred) = 0;
  /// Takes a step. False once the walk has ended.
  virtual bool advance() = 0;

  /// Solutions that differ in less than this share of their elements compete for one place in the population.
  virtual double niche() const { return 0.2; }

  /// Whether it has lowered huge costs to see the others, so that its values say little about the true ones.
  virtual bool is_rough() const { return false; }

  /// The best solution of this walk; elements are in any order.
  virtual Solution best() const = 0;
  /// Its value, roughly, with penalties for forbidden pairs. Infinity while there is none.
  double best_value() const { return best_value_; }

 protected:
  double best_value_ = infinity;
};

/// Makes one thread's walker; what walkers share is prepared once.
using WalkerFactory = std::function<std::unique_ptr<Walker>(Random&, Meter&)>;

/// Each is empty if it does not apply, except the last.
WalkerFactory flip_responses(const Instance& instance, Meter& meter);
WalkerFactory flip_search(Structure& structure, Meter& meter);
WalkerFactory swap_tabu(const Instance& instance);
WalkerFactory conflict_search(const Instance& instance, Meter& meter);
WalkerFactory order_annealing(const Instance& instance, Meter& meter);
WalkerFactory label_annealing(const Instance& instance, Meter& meter);
WalkerFactory move_tabu(const Instance& instance, Meter& meter);
WalkerFactory noisy_responses(const Instance& instance);

/// Offers what can be built at once for some kinds of instance, before any walker is set up.
void offer_constructed(const Instance& instance, Run& run, Meter& meter);

/// The most specialised walker that applies.
WalkerFactory choose_walker(Structure& structure, Meter& meter);

/// The size of an instance whose solutions are for search to find: its rows or forbidden pairs keep trees from meeting
/// them, and a walker repairs them. Otherwise 0.
double size_for_repairs(Structure& structure);

/// One thread's search. It never ends by itself.
std::unique_ptr<Task> make_search(const Instance& instance, const WalkerFactory& walkers, std::uint64_t seed, Run& run,
                                  Meter& meter);

/// What a walker charges for a forbidden pair: more than a move can gain.
double forbidden_penalty(const Instance& instance);

}  // namespace copic
