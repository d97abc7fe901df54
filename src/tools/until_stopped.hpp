#pragma once

#include "tools/meter.hpp"

namespace copic {

/// A report of progress for a solve within another, which ends it once `check` throws Stopped.
template <class Check>
auto until_stopped(Check check) {
  return [check](const auto& /*progress*/) {
    try {
      check();
      return true;
    } catch (const Stopped&) {
      return false;
    }
  };
}

}  // namespace copic
