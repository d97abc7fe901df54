#pragma once

#include <cstddef>
#include <new>

namespace copic {

/// Throws std::bad_alloc unless this much memory, and a margin, is left. GMP would end the process where it finds none.
inline void require_spare_memory(std::size_t bytes = 0) {
  constexpr std::size_t margin = 4 << 20;
  ::operator delete(::operator new(bytes + margin));
}

}  // namespace copic
