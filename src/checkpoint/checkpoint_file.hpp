// The checkpoint file of docs/format.md.
#pragma once

#include <string>

#include "io/text/source.hpp"
#include "solver/resumable.hpp"

namespace copic {

/// The same for the same numbers, whatever the problem and its elements are called.
std::string fingerprint(const Problem& problem);

/// Closes the text of an object, which ends after a comma.
std::string with_checksum(const std::string& text);
std::string checkpoint_text(const SavedWork& work, const std::string& fingerprint);
SavedWork read_checkpoint(const Source& source, const std::string& fingerprint);

}  // namespace copic
