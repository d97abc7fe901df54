#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace copic {

/// Such as: unknown key "cots"; did you mean "cost"? Known keys: …
std::string unknown_name(std::string_view kind, std::string_view name, const std::vector<std::string>& known);

}  // namespace copic
