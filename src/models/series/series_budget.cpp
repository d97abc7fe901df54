#include <algorithm>
#include <cmath>

#include "models/series/series_run.hpp"

namespace copic {

double SeriesBudget::seconds_left() const {
  return *options_.time_limit - std::min<double>(reserved_, most_reserved * *options_.time_limit) - seconds();
}

std::optional<Limit> SeriesBudget::limit_reached() const {
  if (options_.interrupt && *options_.interrupt) return Limit::interrupt;
  if (const int stop = stop_; stop >= 0) return static_cast<Limit>(stop);
  if (options_.time_limit && has_begun_ && seconds_left() <= 0) return Limit::time_limit;
  if (options_.work_limit && has_begun_ && work_ >= *options_.work_limit) return Limit::work_limit;
  return std::nullopt;
}

double SeriesBudget::part_left() const {
  if (limit_reached()) return 0;
  double part = 1;
  if (options_.time_limit > 0) part = std::min(part, seconds_left() / *options_.time_limit);
  if (options_.work_limit > 0)
    part = std::min(part, 1 - static_cast<double>(work_) / static_cast<double>(*options_.work_limit));
  return part;
}

bool SeriesBudget::has_cut_short(const Result& step) const {
  return (step.stopped_by == Limit::time_limit && options_.time_limit) ||
         (step.stopped_by == Limit::work_limit && options_.work_limit);
}

Options SeriesBudget::options_for(double shares, Share least) const {
  const auto share_of = [&](double left, double floor) {
    return std::max(0.0, std::min(left, std::max(floor, left / shares)));
  };
  Options options = options_;
  options.find_conflict = false;
  if (options.time_limit > 0) options.time_limit = share_of(seconds_left(), least.seconds);
  if (options.work_limit > 0) {
    const double share = share_of(static_cast<double>(*options.work_limit - work_), least.work);
    options.work_limit = std::llround(std::min(share, 0x1p62));
  }
  return options;
}

void SeriesBudget::charge(const Result& step) {
  // A step that a work limit cuts short always counts, so that trying again comes to an end.
  work_ += std::max<std::int64_t>(step.work, step.stopped_by == Limit::work_limit ? 1 : 0);
  has_begun_ = true;
  if (step.stopped_by == Limit::interrupt) stop(Limit::interrupt);
}

}  // namespace copic
