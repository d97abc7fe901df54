// The checkpoint file of docs/format.md.
#pragma once

#include <string>

#include "copic/checkpoint.hpp"
#include "io/text/source.hpp"
#include "solver/resumable.hpp"

namespace copic {

/// The same for the same numbers, whatever the problem and its elements are called.
std::string fingerprint(const Problem& problem);

/// Closes the text of an object, which ends after a comma.
std::string with_checksum(const std::string& text);
std::string checkpoint_text(const SavedWork& work, const std::string& fingerprint);
SavedWork read_checkpoint(const Source& source, const std::string& fingerprint);

/// One problem's checkpoint on disk. Opening and loading it throw InputError.
class CheckpointFile {
 public:
  CheckpointFile(const Problem& problem, const Checkpoint& checkpoint);

  double interval() const { return settings_.interval; }
  /// Empty if there is no file yet.
  std::optional<SavedWork> load() const;
  /// A failure must not cost the run its answer, so it only leaves a warning, until a later call succeeds.
  void save(const SavedWork& work);
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  Checkpoint settings_;
  std::string fingerprint_;
  std::vector<std::string> warnings_;
};

}  // namespace copic
