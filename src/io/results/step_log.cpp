#include "io/results/step_log.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "copic/error.hpp"

namespace copic {
namespace {

constexpr std::size_t most_held_bytes = 4 << 20;

Descriptor nameless_file() {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "copic-XXXXXX";
  if (error) return {};
  Descriptor file(mkostemp(path.data(), O_CLOEXEC));
  if (file.is_open()) unlink(path.c_str());
  return file;
}

}  // namespace

void StepLog::put(std::size_t number, const Result& result, std::string_view line) {
  if (held_.size() > most_held_bytes && can_spill_) spill();
  if (number >= places_.size()) places_.resize(number + 1);
  const std::size_t start = spilled_ + held_.size();
  held_ += line;
  if (has(number)) --counts_[static_cast<int>(places_[number].status)];
  ++counts_[static_cast<int>(result.status)];
  largest_tolerance_ = std::max(largest_tolerance_, result.tolerance.value_or(0));
  places_[number] = {start, static_cast<std::uint32_t>(line.size()), result.status};
}

/// Without room on disk, the steps stay in memory.
void StepLog::spill() {
  if (!file_.is_open()) file_ = nameless_file();
  can_spill_ = file_.is_open() && file_.write_at(spilled_, held_);
  if (!can_spill_) return;
  spilled_ += held_.size();
  held_.clear();
}

Step StepLog::at(std::size_t number) const {
  if (!has(number)) return {};
  const Place& place = places_[number];
  std::string line(place.size, '\0');
  if (place.start >= spilled_) {
    held_.copy(line.data(), place.size, place.start - spilled_);
  } else if (!file_.read_at(place.start, line)) {
    throw InputError("a temporary file cannot be read: " + std::generic_category().message(errno));
  }
  return parse_step_line(line).value().second;
}

Step step_of(const Result& series, std::size_t number) {
  if (series.steps.empty()) return series.step_log ? series.step_log->at(number) : Step{};
  const bool is_explained = series.steps[number].status == Status::infeasible && series.step_log;
  Step step = is_explained ? series.step_log->at(number) : Step{};
  step.result = series.steps[number];
  return step;
}

Status status_of_step(const Result& series, std::size_t number) {
  if (!series.steps.empty()) return series.steps[number].status;
  return series.step_log ? series.step_log->status(number) : Status::unknown;
}

std::size_t steps_with(Status status, const Result& series) {
  if (series.steps.empty() && series.step_log) return series.step_log->count(status);
  return std::ranges::count(series.steps, status, &Result::status);
}

}  // namespace copic
