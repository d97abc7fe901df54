#include "tools/stoppable_sort.hpp"

#include <gtest/gtest.h>

#include "support/draw.hpp"
#include "tools/util.hpp"

namespace copic::testing {
namespace {

TEST(StoppableSort, SortsALongListAndChecksTheLimitsMeanwhile) {
  Draw draw(1);
  std::vector<int> values(1'100'000);
  for (int& value : values) value = draw.below(1000);
  const std::vector<int> expected = sorted(values);
  int checks = 0;
  Meter meter([&] { ++checks; });
  stoppable_sort(values.begin(), values.end(), meter);
  EXPECT_TRUE(values == expected);
  EXPECT_GT(checks, 2);
}

}  // namespace
}  // namespace copic::testing
