// Q as the families can see it. With U and V spanning the differences of members, and any members x₀ and y₀,
//   xᵀQy = (x − x₀)ᵀQ(y − y₀) + xᵀQy₀ + x₀ᵀQy − x₀ᵀQy₀,
// and only the reduced matrix UᵀQV enters the first term. It is zero exactly when Q is linearizable, and its rank is
// the effective rank.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/instance.hpp"

namespace copic {

/// a·x + b·y + constant.
struct LinearPart {
  std::vector<double> x;
  std::vector<double> y;
  double constant = 0;
};

struct Reduction {
  static std::optional<Reduction> of(const Instance& instance, Meter& meter, bool thorough);

  /// Row k of UᵀQV.
  void row(const Coupling& q, int k, std::span<double> result, Meter& meter) const;
  double entry(const Coupling& q, int k, int l) const;
  /// UᵀQV, for a Q of its own kind.
  Factors of_factors(const Factors& factors) const;
  /// No entry of UᵀQV is the sum of more entries of Q than this, counted by their weights.
  double largest_weight() const;
  /// The most that rounding changes an entry of UᵀQV.
  double entry_error(const Instance& instance) const;
  /// The last three terms above, and the most that rounding changes their sum for any members.
  LinearPart linear_part(const Instance& instance) const;
  static double linear_part_error(const Instance& instance);

  std::array<Hull, 2> hulls;
  std::array<Member, 2> origins;
};

/// The product of each direction with the values.
void project(const Hull& hull, Costs values, std::span<double> result);

}  // namespace copic
