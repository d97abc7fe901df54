#pragma once

#include <algorithm>
#include <functional>

#include "tools/meter.hpp"

namespace copic {

/// Sorts in pieces and checks the limits between them, since one sort of millions of items would outlast a limit.
/// The caller counts the steps.
template <class Iterator, class Less = std::less<>>
void stoppable_sort(Iterator first, Iterator last, Meter& meter, Less less = {}) {
  constexpr int piece = 1 << 19;
  for (; last - first > piece; meter.report()) {
    const Iterator middle = first + (last - first) / 2;
    std::nth_element(first, middle, last, less);
    meter.report();
    stoppable_sort(first, middle, meter, less);
    first = middle;
  }
  std::sort(first, last, less);
}

}  // namespace copic
