// A problem on free elements, or a cut without products, as a polynomial in 0-1 variables with integer weights.
//
// Integer costs are divided by their common divisor. Others are scaled by a power of two and rounded down; each belongs
// to a term that is 0 or 1, so no solution costs less than the polynomial says.
#pragma once

#include "copic/solve.hpp"
#include "core/instance.hpp"

namespace copic {

struct WholeQubo {
  struct Partner {
    int variable;
    std::int64_t weight;
  };

  /// Both sides are free; or they are one undirected cut, and Q is diagonal.
  WholeQubo(Instance given, const SparseCoupling& q, Meter& meter);

  int size() const { return length(linear); }
  Solution solution(std::span<const char> values) const;
  /// For the polynomial's minimum.
  Bound bound(std::int64_t least) const;

  Instance instance;
  std::vector<std::int64_t> linear;
  /// Each product is listed at both its variables, once.
  std::vector<std::vector<Partner>> partners;
  std::int64_t magnitude = 0;  ///< No sum of weights is larger in size.
  int shift = 0;
  std::int64_t divisor = 0;
};

}  // namespace copic
