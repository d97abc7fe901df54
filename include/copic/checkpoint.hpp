#pragma once

#include <string>

#include "copic/solve.hpp"

namespace copic {

struct Checkpoint {
  std::string path{};
  double interval = 10;  ///< The most seconds of work that a kill loses.
};

/// Resumes from the file if it exists, and saves to it at intervals and at the end. A file that is damaged, or belongs
/// to another instance or method, throws InputError and is left as it is. Users' own families cannot be saved.
Result solve(const Problem& problem, const Options& options, const Checkpoint& checkpoint);

}  // namespace copic
