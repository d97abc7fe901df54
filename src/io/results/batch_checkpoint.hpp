#pragma once

#include <chrono>

#include "io/results/series.hpp"

namespace copic {

/// The checkpoint of a batch. A line is added for each step, so saving does not take longer as the batch goes on.
class BatchCheckpoint {
 public:
  /// Puts the saved steps in the log. A file that is damaged or another's throws InputError, and is left as it is.
  BatchCheckpoint(const Batch& batch, Checkpoint settings, StepLog& log);

  /// Takes a step_line. A failure only leaves a warning.
  void add(std::string_view line);
  /// Returns the warnings.
  std::vector<std::string> finish();

 private:
  void load(std::size_t count, StepLog& log);
  bool open_for_adding();
  void note_failure(const std::string& cause);

  Checkpoint settings_;
  std::string heading_;
  Descriptor file_;
  std::size_t size_ = 0;  // Of the whole lines.
  std::chrono::steady_clock::time_point synced_ = std::chrono::steady_clock::now();
  std::vector<std::string> warnings_;
};

}  // namespace copic
