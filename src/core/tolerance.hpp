// How much better than the incumbent a solution must be to count, where the data is not all integers.
//
// A run starts fine: it ignores only differences as small as the rounding of its bounds. That costs nothing unless many
// solutions lie just above the optimum, or tie with it and have bounds that fall just short. A bound that is so close
// is a near tie. Once near ties have taken as long as all else, and a second, the run turns coarse, and ignores
// differences up to half of the promised tolerance. The other half is left for the rounding of values.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/numbers.hpp"

namespace copic {

class Tolerance {
 public:
  /// The run is one of `shares`, whose tolerances and times add up.
  Tolerance(const Numbers& numbers, double shares) : numbers_(numbers), shares_(shares) {}

  bool is_fine() const { return is_fine_ && !numbers_.integral; }
  void turn_coarse() { is_fine_ = false; }

  /// Only values up to this count as better than `level`.
  double cutoff(double level) const {
    if (!is_fine() || level == infinity) return coarse_cutoff(level);
    return std::max(coarse_cutoff(level), below(level, rounding(std::abs(level) + 2 * numbers_.negative)));
  }
  /// A bound above this proves that `level` is optimal.
  double coarse_cutoff(double level) const {
    if (level == infinity) return numbers_.positive + (numbers_.integral ? 0 : 1e-6 * numbers_.magnitude());
    return numbers_.integral ? level - 1 : below(level, numbers_.promised_tolerance(level) / 2 / shares_);
  }
  /// Whether a method that has left this much open has only its own rounding to blame.
  bool is_only_rounding(double difference) const {
    constexpr double methods_excess = 64;
    return difference <= methods_excess * rounding(numbers_.magnitude());
  }

  /// Charges a near tie with the steps since the last one, and says whether it is time to turn coarse.
  bool has_lost_patience(std::int64_t steps) {
    constexpr double longest_charge = 3e7;
    constexpr double least_patience = 1e9;
    const auto now = static_cast<double>(steps);
    charged_ += std::clamp(now - last_near_tie_, 0.0, longest_charge / shares_);
    last_near_tie_ = now;
    return charged_ > std::max(least_patience / shares_, now - charged_);
  }

 private:
  static double below(double level, double difference) { return std::nextafter(level - difference, -infinity); }
  /// A few times what the bound of a single solution allows for, so that one of a tie is above the cutoff.
  double rounding(double size) const {
    return rounding_error(3 * (numbers_.response_roundings + numbers_.entry_roundings + 4), size);
  }

  Numbers numbers_;
  double shares_;
  bool is_fine_ = true;
  double charged_ = 0;
  double last_near_tie_ = 0;
};

}  // namespace copic
