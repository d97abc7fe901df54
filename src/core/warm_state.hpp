#pragma once

#include <cstddef>
#include <memory>

namespace copic {

/// What a bound has learnt at a subproblem, such as multipliers, for the parts of it that are taken up later. It saves
/// time and nothing else, so it may be dropped at any moment, and is never stored or sent.
class WarmState {
 public:
  virtual ~WarmState() = default;
  virtual std::size_t bytes() const = 0;
};

using WarmStart = std::shared_ptr<const WarmState>;

}  // namespace copic
