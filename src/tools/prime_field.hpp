#pragma once

#include <cstdint>

namespace copic {

/// Arithmetic modulo a prime below 2^63.
class PrimeField {
 public:
  using Value = std::uint64_t;
  static constexpr Value mersenne = (Value{1} << 61) - 1;

  explicit PrimeField(Value prime = mersenne) : prime_(prime) {}

  Value from(std::int64_t value) const {
    const std::int64_t rest = value % static_cast<std::int64_t>(prime_);
    return static_cast<Value>(rest) + (rest < 0 ? prime_ : 0);
  }
  /// The inverse of 2, for an odd prime.
  Value half() const { return (prime_ + 1) / 2; }
  Value subtract(Value a, Value b) const { return a >= b ? a - b : a + prime_ - b; }
  Value multiply(Value a, Value b) const {
    if (prime_ >> 32 == 0) return a * b % prime_;
    __extension__ const auto product = static_cast<unsigned __int128>(a) * b;
    if (prime_ != mersenne) return static_cast<Value>(product % prime_);
    const Value folded = (static_cast<Value>(product) & mersenne) + static_cast<Value>(product >> 61);
    return folded >= mersenne ? folded - mersenne : folded;
  }
  Value inverse(Value a) const {
    Value result = 1;
    for (Value power = prime_ - 2; power > 0; power /= 2, a = multiply(a, a)) {
      if (power % 2 == 1) result = multiply(result, a);
    }
    return result;
  }

 private:
  Value prime_;
};

}  // namespace copic
