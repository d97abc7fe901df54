#pragma once

#include <cstdint>

namespace copic {

/// Work that goes on in small time slices beside a proof.
class Task {
 public:
  virtual ~Task() = default;
  /// Works for about this long. False if there is nothing more to do.
  virtual bool advance(std::int64_t steps) = 0;
  /// Hands over anything held back, as the run ends.
  virtual void flush() {}
};

}  // namespace copic
