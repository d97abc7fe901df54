#pragma once

#include <atomic>
#include <chrono>

#include "io/results/series.hpp"

namespace copic {

/// The limits of a whole series, of which each step gets a share. Any thread may use it.
class SeriesBudget {
 public:
  struct Share {
    double seconds = 0;
    double work = 0;
  };

  explicit SeriesBudget(const Options& options) : options_(options) {}

  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }
  std::int64_t work() const { return work_; }
  /// The first step is always begun.
  std::optional<Limit> limit_reached() const;
  /// The least part that is left of any limit.
  double part_left() const;
  /// Whether only its share has kept the step from going on.
  bool has_cut_short(const Result& step) const;

  /// For a step that gets one of so many shares of what is left, but not less than `least` if there is that much.
  Options options_for(double shares, Share least) const;
  void charge(const Result& step);
  void stop(Limit limit) { stop_ = static_cast<int>(limit); }
  /// Leaves time for what follows the last step.
  void reserve(double seconds) { reserved_ = seconds; }

 private:
  double seconds_left() const;

  const Options& options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<std::int64_t> work_{0};
  std::atomic<double> reserved_{0};
  std::atomic<bool> has_begun_{false};
  std::atomic<int> stop_{-1};  // A Limit, once there is one.
};

Result solve_chain(const Chain& chain, const Problem& first, const Options& options);
Result solve_batch(const Batch& batch, const Options& options, const std::optional<Checkpoint>& checkpoint,
                   const Delivery& delivery);

}  // namespace copic
