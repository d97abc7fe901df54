// The number policy. Every cost is a double, and +infinity means forbidden.
//
// Integer data is accepted only while no sum of an objective's terms can pass `largest_exact_sum`, so that adding and
// subtracting it is exact. A number becomes a Bound only by stating how often it may have been rounded.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "copic/family.hpp"
#include "tools/invariant.hpp"
#include "tools/rounding.hpp"

namespace copic {

/// Leaves three bits below 2^53 for potentials and differences.
inline constexpr double largest_exact_sum = 0x1p50;
/// Up to this size of its terms, an Accumulator gets an objective right to 1e-9.
inline constexpr double largest_float_sum = 1e36;

/// Upper estimates of the size of a set of finite costs.
struct Mass {
  double positive = 0;  ///< The sum of the positive costs.
  double negative = 0;  ///< Minus the sum of the negative costs.
  double highest = 0;   ///< The largest cost, or 0.
  double lowest = 0;    ///< The smallest cost, or 0.
  double least = 0;     ///< The smallest cost, if it is known that every cell has a positive one; or 0.
  bool integral = true;
  bool forbids = false;

  void add(double value) {
    if (value == infinity) {
      forbids = true;
      return;
    }
    positive += std::max(value, 0.0);
    negative -= std::min(value, 0.0);
    highest = std::max(highest, value);
    lowest = std::min(lowest, value);
    integral = integral && (std::abs(value) >= 0x1p52 || value == static_cast<double>(static_cast<long long>(value)));
  }
  double largest() const { return std::max(highest, -lowest); }
  /// Makes the sums upper estimates again, after each of their terms was rounded up to `count` times.
  void allow_for_rounding(double count);
};

Mass mass_of(std::span<const double> values, double sign = 1);

/// A proven lower bound on the objective. Only Numbers makes one from a computed value, and the run, the open
/// subproblems and the pruning of trees take nothing else.
class Bound {
 public:
  /// Says nothing.
  constexpr Bound() = default;
  /// There is no solution.
  static constexpr Bound infeasible() { return Bound(infinity); }
  /// The value of a Bound that was written to a file, or sent to another process.
  static constexpr Bound restored(double value) { return Bound(value); }

  constexpr operator double() const { return value_; }  // NOLINT(google-explicit-constructor)

 private:
  friend struct Numbers;
  friend class Run;
  constexpr explicit Bound(double value) : value_(value) {}

  double value_ = -infinity;
};

/// What one instance's data says about precision.
struct Numbers {
  bool integral = true;
  double positive = 0;  ///< No solution's positive terms add up to more.
  double negative = 0;  ///< Likewise for the size of its negative terms.
  double largest = 0;   ///< The size of the largest single cost.

  double remainders = 0;  ///< The total size of what rounding took from costs, entries and the offset.

  int entry_roundings = 0;        ///< Of a term, on its way into a cost or an entry of Q.
  double response_roundings = 0;  ///< Likewise into Instance::response_costs, or a sum of a member's rows of Q.
  double fixed_point_error = 0;   ///< What FixedPoint may lose of one solution's cost.

  double magnitude() const { return positive + negative; }

  /// For a `value` that would be a bound in exact arithmetic, where each term was rounded at most `roundings` times.
  /// Steps that round down, and oracles' bounds, do not count. The terms of a solution that costs v have a total size
  /// of at most |v| + 2·negative; `extra_terms` is the size of any that the caller brought in, such as multipliers.
  Bound safe(double value, double roundings, double extra_terms = 0) const {
    ensure(!std::isnan(value + extra_terms), "a bound is a number");
    if (std::isinf(value)) return Bound(value);
    const double size = std::abs(value) + 2 * negative + extra_terms;
    return Bound(add_down(value, -rounding_error(roundings + entry_roundings, size)));
  }
  /// Likewise if costs were only added and subtracted, which is exact for integer data.
  Bound safe_sum(double value, double roundings, double extra_terms = 0) const {
    ensure(!std::isnan(value), "a bound is a number");
    return integral ? Bound(value) : safe(value, roundings, extra_terms);
  }
  /// For a value that comes from the instance's costs and entries by exact steps, and ones that round down.
  Bound rounded_down(double value) const { return safe_sum(value, 0); }
  /// For Instance::response_costs' result plus an oracle's bound on those costs.
  Bound safe_response(double value) const { return safe_sum(value, response_roundings + 1); }

  /// The most by which a solution may beat one of this value that is called optimal.
  double promised_tolerance(double value) const {
    return integral ? 0 : 1e-9 * std::max(std::min(1.0, largest), std::abs(value));
  }
};

/// Flow and matching algorithms work on these, so that reduced costs never round below zero.
__extension__ using Wide = __int128;

/// Turns costs into integers below 2^80: exactly for integer data, and otherwise to 2^-80 of the largest cost.
class FixedPoint {
 public:
  /// A separate, higher digit that counts broken constraints: no sum of converted costs reaches it.
  static constexpr Wide violation = Wide{1} << 108;

  explicit FixedPoint(double largest, int bits = 80) : shift_(largest > 0 ? bits - 1 - std::ilogb(largest) : 0) {}
  Wide operator()(double value) const {
    return value == infinity ? violation : static_cast<Wide>(std::ldexp(value, shift_));
  }
  /// A converted cost is off by less than this.
  double unit() const { return std::ldexp(1, -shift_); }

 private:
  int shift_;
};

}  // namespace copic
