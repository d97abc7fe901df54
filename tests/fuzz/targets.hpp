// One target for each parser. A target swallows InputError; anything else that escapes from it is a fault.
#pragma once

#include <functional>
#include <map>
#include <string>

namespace copic::testing {

/// Each returns whether the parser accepted the bytes.
const std::map<std::string, std::function<bool(const std::string& bytes)>>& fuzz_targets();

}  // namespace copic::testing
