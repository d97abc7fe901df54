#pragma once

#include <stdexcept>
#include <string>

namespace copic {

/// Checks what a header promises, in every build: an internal error is better than a wrong proof.
inline void ensure(bool holds, const char* promise) {
  if (!holds) [[unlikely]]
    throw std::logic_error(std::string("an invariant is broken: ") + promise);
}

}  // namespace copic
