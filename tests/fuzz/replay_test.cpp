#include <gtest/gtest.h>

#include <filesystem>

#include "fuzz/targets.hpp"
#include "io/text/source.hpp"

namespace copic::testing {
namespace {

TEST(Fuzzing, SeedsAreAcceptedAndFindingsStayMended) {
  for (const auto& [name, target] : fuzz_targets()) {
    int seeds = 0;
    for (const auto& file : std::filesystem::directory_iterator(COPIC_ROOT "/tests/fuzz/corpus/" + name)) {
      SCOPED_TRACE(file.path());
      const bool accepted = target(read_bytes(file.path()));
      if (file.path().filename().string().starts_with("finding-")) continue;
      EXPECT_TRUE(accepted);
      ++seeds;
    }
    EXPECT_GT(seeds, 0) << name;
  }
}

}  // namespace
}  // namespace copic::testing
