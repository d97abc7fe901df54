#include "core/coupling.hpp"

#include <gmock/gmock.h>

#include "support/draw.hpp"

namespace copic::testing {
namespace {

TEST(KroneckerForm, SumsEqualThoseOfItsCells) {
  for_seeds(200, [](Draw& draw) {
    const auto part = [&] { return draw.matrix(draw.between(1, 12), draw.between(1, 12)); };
    const KroneckerCoupling q({part(), part()});
    Member x = draw.subset(q.rows(), draw.unit());
    const Member y = draw.subset(q.columns(), draw.unit());
    if (draw.chance(0.5)) std::reverse(x.begin(), x.end());
    std::vector<double> expected(q.columns());
    for (const int i : x) {
      for (int j = 0; j < q.columns(); ++j) expected[j] += q.at(i, j);
    }
    std::vector<double> sum(q.columns());
    q.add_rows(x, sum);
    EXPECT_THAT(sum, ::testing::Pointwise(::testing::DoubleNear(1e-7), expected));
    EXPECT_NEAR(q.value(x, y).value(), sum_over(expected, y), 1e-6);
  });
}

}  // namespace
}  // namespace copic::testing
