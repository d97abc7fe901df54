#pragma once

#include <cstdint>
#include <functional>
#include <utility>

namespace copic {

/// Hears of the steps of all the meters that work for it.
class Overseer {
 public:
  virtual ~Overseer() = default;
  /// Throws Stopped if the work is to end.
  virtual void poll(std::int64_t steps) = 0;
};

/// Unwinds a method once its run has ended, by a limit or by a proof.
struct Stopped {};

/// One thread's count of elementary steps, each about a nanosecond. Every long loop ticks one, which is how it learns
/// of limits: `tick` throws Stopped.
class Meter {
 public:
  /// A meter that never stops anything.
  Meter() = default;
  explicit Meter(Overseer& overseer) : overseer_(&overseer) {}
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

  Overseer* overseer_ = nullptr;
  std::function<void()> check_;
  std::int64_t steps_ = 0;
  std::int64_t reported_ = 0;
};

}  // namespace copic
