// libFuzzer's entry point, for the target that COPIC_FUZZ_TARGET names.
#include <cstdint>
#include <cstdlib>

#include "fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("COPIC_FUZZ_TARGET");
  static const auto& target = copic::testing::fuzz_targets().at(name ? name : "any-file");
  target(std::string(data, data + size));
  return 0;
}
