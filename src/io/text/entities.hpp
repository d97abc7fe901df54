#pragma once

#include <string>
#include <string_view>

namespace copic {

/// With HTML's character entities decoded: all numbered ones, and the named ones of European alphabets.
std::string without_entities(std::string_view text);

}  // namespace copic
