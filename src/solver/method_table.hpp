#pragma once

#include <string>

#include "methods/method.hpp"

namespace copic {

/// A tree that gets some steps before the chosen method starts.
struct Opening {
  const char* name;
  Plan plan;
  double steps;
};

struct Choice {
  const char* name = "";
  Plan plan;
  std::vector<Opening> openings{};
};

/// The named method, or for "auto" the one with the lowest estimate. Throws InputError if it does not apply.
Choice choose_method(const std::string& name, Structure& structure);

/// Throws InputError unless this is "auto" or the name of a method.
void require_known_method(const std::string& name);

}  // namespace copic
