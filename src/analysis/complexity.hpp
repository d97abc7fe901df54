#pragma once

#include <string>

#include "analysis/structure.hpp"

namespace copic {

struct Complexity {
  const char* verdict;  ///< "polynomial", "NP-hard" or "open".
  std::string why;
};

/// What is known about the narrowest case of the paper that the instance falls in.
Complexity complexity_of(Structure& structure);

}  // namespace copic
