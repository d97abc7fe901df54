// Random steps from one member of a family to another, of any length.
#pragma once

#include <memory>

#include "core/set_system.hpp"
#include "tools/random.hpp"

namespace copic {

/// An element may be in both lists, and then stays.
struct Exchange {
  Member out;
  Member in;
};

class RandomMoves {
 public:
  /// What the moves may look at. The slopes are what each element adds to the cost, given the others.
  struct Context {
    Costs slope;
    Random& random;
    Meter& meter;
  };

  explicit RandomMoves(const Context& context)
      : slope_(context.slope), random_(context.random), meter_(context.meter) {}
  virtual ~RandomMoves() = default;

  virtual void reset(Elements member) = 0;
  /// `move` arrives empty. False if this attempt has led to no member. The member stays as it is.
  virtual bool propose(Exchange& move) = 0;
  /// Makes the move that was just proposed.
  virtual void accept(const Exchange& move) = 0;

 protected:
  Costs slope_;
  Random& random_;
  Meter& meter_;
};

using MovesPointer = std::unique_ptr<RandomMoves>;

/// The family outlives each of these.
MovesPointer subset_moves(int size, const RandomMoves::Context& context);
MovesPointer matroid_moves(const SetSystem& system, const RandomMoves::Context& context);
MovesPointer cover_moves(const SetCover& cover, const RandomMoves::Context& context);
MovesPointer path_moves(const Path& path, const RandomMoves::Context& context);
MovesPointer cut_moves(const Cut& cut, const RandomMoves::Context& context);
MovesPointer matching_moves(Graph graph, const RandomMoves::Context& context);

}  // namespace copic
