#pragma once

#include <array>
#include <optional>

#include "analysis/reduction.hpp"

namespace copic {

class Structure;

/// Members with (x[0] − x[1])ᵀ Q (y[0] − y[1]) ≠ 0.
struct Counterexample {
  std::array<Member, 2> x;
  std::array<Member, 2> y;
};

/// At most one of `part` and `witness` is set; neither, if the question is undecided.
struct Linearization {
  /// Equal to xᵀQy for all members, to within `error`, which is 0 for integer data.
  std::optional<LinearPart> part{};
  double error = 0;
  std::optional<Counterexample> witness{};
};

Linearization find_linearization(Structure& structure);

/// The same function of the members, with no constant.
LinearPart without_constant(LinearPart part, const Reduction& reduction);

}  // namespace copic
