// Arithmetic whose error is known: rounded in one direction, or counted. Results that are exact stay exact.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

namespace copic {

/// The most that a result can be off by, if its terms have this total size and each is rounded at most `count` times.
/// The 2% cover errors of errors, for counts up to 2^46.
inline double rounding_error(double count, double size) { return count * size * (1.02 * 0x1p-53); }

/// What a + b has lost by being rounded to `sum`, exactly (Knuth). NaN if the sum is infinite.
inline double lost_in_sum(double a, double b, double sum) {
  const double part = sum - a;
  return (a - (sum - part)) + (b - part);
}

/// At most any number that rounds to this one. Loops over it vectorise.
inline double just_below(double value) { return std::min(value * (1 - 0x1p-52), value * (1 + 0x1p-52)); }

/// The value, or if `lower` the next double below it; it is then finite and not 0. A branch would be a coin toss.
inline double lowered_if(bool lower, double value) {
  const auto bits = std::bit_cast<std::int64_t>(value);
  return std::bit_cast<double>(bits - ((bits >> 63 | 1) & -std::int64_t{lower}));
}

inline double add_down(double a, double b) {
  const double sum = a + b;
  return lowered_if(lost_in_sum(a, b, sum) < 0, sum);
}
inline double add_up(double a, double b) { return -add_down(-a, -b); }

inline double multiply_down(double a, double b) {
  const double product = a * b;
  return lowered_if(std::fma(a, b, -product) < 0, product);
}

/// A sum that keeps its rounding errors, so that they do not grow with the number of terms.
class Sum {
 public:
  /// `value` is as good as a sum whose terms are rounded this often, for up to 2^27 terms.
  static constexpr int roundings = 3;

  explicit Sum(double first = 0) : total_(first) {}

  void add(double term) {
    const double before = std::exchange(total_, total_ + term);
    const double lost = lost_in_sum(before, term, total_);
    lost_ += lost;
    size_of_lost_ += std::abs(lost);
    ++count_;
  }
  double value() const { return std::isfinite(total_) ? total_ + lost_ : total_; }
  double at_least() const { return is_exact() ? total_ : add_down(total_, add_down(lost_, -doubt())); }
  double at_most() const { return is_exact() ? total_ : add_up(total_, add_up(lost_, doubt())); }

 private:
  bool is_exact() const { return size_of_lost_ == 0 || !std::isfinite(total_); }
  double doubt() const { return rounding_error(static_cast<double>(count_), size_of_lost_); }

  double total_;
  double lost_ = 0;
  double size_of_lost_ = 0;
  std::int64_t count_ = 0;
};

inline Sum sum_of(std::span<const double> values, std::span<const int> chosen) {
  Sum sum;
  for (const int e : chosen) sum.add(values[e]);
  return sum;
}
inline double sum_over(std::span<const double> values, std::span<const int> chosen) {
  return sum_of(values, chosen).value();
}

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
  /// What `value` leaves out.
  double remainder() const {
    Accumulator rest = *this;
    rest.add(-value());
    return std::isfinite(parts_[0]) ? rest.value() : 0;
  }

 private:
  /// Returns what rounding has lost.
  static double add_to(double& total, double value) {
    const double before = std::exchange(total, total + value);
    return std::isfinite(total) ? lost_in_sum(before, value, total) : 0;
  }

  std::array<double, 3> parts_{};
};

}  // namespace copic
