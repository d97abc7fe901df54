#pragma once

#include <cstdint>
#include <functional>
#include <utility>

namespace copic {

class Run;

/// Unwinds a method once its run has ended, by a limit or by a proof.
struct Stopped {};

/// One thread's count of elementary steps, each about a nanosecond. Every long loop ticks one, which is how it learns
/// of limits: `tick` throws Stopped.
class Meter {
 public:
  /// A meter that never stops anything.
  Meter() = default;
  explicit Meter(Run& run) : run_(&run) {}
  /// For work before there is a run: `check` throws Stopped.
  explicit Meter(std::function<void()> check) : check_(std::move(check)) {}
  Meter(const Meter&) = delete;
  Meter& operator=(const Meter&) = delete;

  void tick(std::int64_t steps) {
    steps_ += steps;
    if (steps_ >= reported_ + batch) report();
  }
  /// Checks the limits now.
  void report();
  std::int64_t steps() const { return steps_; }

 private:
  static constexpr std::int64_t batch = 1 << 15;

  Run* run_ = nullptr;
  std::function<void()> check_;
  std::int64_t steps_ = 0;
  std::int64_t reported_ = 0;
};

}  // namespace copic
