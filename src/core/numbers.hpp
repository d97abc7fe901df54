// The number policy. Every cost is a double, and +infinity means forbidden.
//
// Integer data is accepted only while no sum of an objective's terms can pass `largest_exact_sum`, so that adding and
// subtracting it is exact. Arithmetic that may round passes its bounds through Numbers::safe.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "copic/family.hpp"

namespace copic {

/// Leaves three bits below 2^53 for potentials and differences.
inline constexpr double largest_exact_sum = 0x1p50;
/// Up to this size of its terms, an Accumulator gets an objective right to 1e-9.
inline constexpr double largest_float_sum = 1e36;
/// The error allowed for, relative to the total size of the terms of a sum: 32 roundings all in one direction.
inline constexpr double relative_rounding = 0x1p-48;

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
};

Mass mass_of(std::span<const double> values, double sign = 1);

/// What one instance's data says about precision.
struct Numbers {
  bool integral = true;
  double positive = 0;  ///< No solution's positive terms add up to more.
  double negative = 0;  ///< Likewise for the size of its negative terms.
  double largest = 0;   ///< The size of the largest single cost.

  double fixed_point_error = 0;  ///< What FixedPoint may lose of one solution's cost.
  double oracle_error = 0;       ///< The same if an oracle uses it, and otherwise 0.

  double magnitude() const { return positive + negative; }

  /// A valid bound, given one computed with rounding. A sum near `bound` has terms of total size |bound| + 2·negative;
  /// `extra_terms` is the size of any terms that the caller brought in, such as multipliers.
  double safe(double bound, double extra_terms = 0) const {
    return std::isinf(bound)
               ? bound
               : bound - relative_rounding * (std::abs(bound) + 2 * negative + extra_terms) - oracle_error;
  }
  /// Likewise for a bound that only added and subtracted costs.
  double safe_sum(double bound) const { return integral ? bound : safe(bound); }

  /// Only values up to this count as better than `best`.
  double cutoff(double best) const;
};

/// Sums with three times the precision of a double, so that even huge terms that cancel leave the small ones intact.
class Accumulator {
 public:
  void add(double value) { parts_[2] += add_to(parts_[1], add_to(parts_[0], value)); }
  void add_product(double a, double b) {
    const double product = a * b;
    add(product);
    if (const double rest = std::fma(a, b, -product); rest != 0) add(rest);
  }
  void add(const Accumulator& other) {
    for (const double part : other.parts_) add(part);
  }
  void add_product(double a, const Accumulator& b) {
    for (const double part : b.parts_) add_product(a, part);
  }
  void add_product(const Accumulator& a, const Accumulator& b) {
    for (const double part : a.parts_) add_product(part, b);
  }
  double value() const {
    double sum = parts_[0];
    const double rest = add_to(sum, parts_[1]);
    return sum + (rest + parts_[2]);
  }

 private:
  /// Returns what rounding has lost.
  static double add_to(double& total, double value) {
    const double before = std::exchange(total, total + value);
    const double part = total - before;
    return std::isfinite(total) ? (before - (total - part)) + (value - part) : 0;
  }

  std::array<double, 3> parts_{};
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

 private:
  int shift_;
};

}  // namespace copic
