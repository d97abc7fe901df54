// A check on proofs, which only tests can switch on. Given an optimal solution, every step that bounds, fixes, reduces
// or prunes makes sure that it keeps that solution, and the first that does not ends the run with its name.
//
// A wrong step goes unnoticed once the optimum has been found. So for `patience` steps the run looks for solutions
// that are merely as good as the witness, as if it had started from the second best.
#pragma once

#include <atomic>
#include <mutex>
#include <stdexcept>
#include <string_view>

#include "copic/solve.hpp"
#include "core/instance.hpp"

namespace copic {

class LostOptimum : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

struct WitnessSettings {
  Solution optimum{};
  std::int64_t patience = 0;
};

/// Safe to use from many threads. Its checks throw LostOptimum.
class Witness {
 public:
  Witness(const Instance& instance, const WitnessSettings& settings);

  double value() const { return value_; }
  std::int64_t patience() const { return patience_; }
  /// With the sides in the order of `view`.
  Solution solution(const Instance& view) const;

  static void require(bool kept, std::string_view place, std::string_view step);
  /// For a bound on a set of solutions that holds the witness.
  void check(Bound bound, std::string_view place) const;
  /// A symmetry cut has dropped the witness in favour of this image, which must cost the same.
  void move_to(const Solution& image, std::string_view place);

  /// For a tree that cannot tell which subproblem holds the witness: it has to `arrive` there before it is finished.
  void await(const char* place) { awaited_by_ = place; }
  void arrive() { awaited_by_ = nullptr; }
  void require_arrival() const;

 private:
  const Instance& instance_;
  double value_;
  std::int64_t patience_;
  mutable std::mutex mutex_;
  Solution solution_;
  std::atomic<const char*> awaited_by_{nullptr};
};

}  // namespace copic
