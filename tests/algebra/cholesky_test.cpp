#include "algebra/cholesky.hpp"

#include <gmpxx.h>
#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "kernels/kernels.hpp"
#include "tools/random.hpp"

namespace copic::testing {
namespace {

/// B·Bᵀ for a B with fewer columns than rows, so singular but for rounding. Rows differ in size by up to 2^spread.
Matrix rounded_gram_matrix(int n, int spread, int exponent, Random& random) {
  Matrix b = Matrix::zeros(n, std::max(1, n - 1 - random.below(3)));
  for (int i = 0; i < n; ++i) {
    const int own = random.below(spread + 1);
    for (int k = 0; k < b.columns(); ++k) b(i, k) = std::ldexp(random.noise(), own);
  }
  Matrix a = Matrix::zeros(n, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      for (int k = 0; k < b.columns(); ++k) a(i, j) += b(i, k) * b(j, k);
      a(i, j) = std::ldexp(a(i, j), exponent);
    }
  }
  return a;
}

std::vector<double> diagonal_in(const Matrix& a) {
  std::vector<double> diagonal(a.rows());
  for (int i = 0; i < a.rows(); ++i) diagonal[i] = a(i, i);
  return diagonal;
}

/// Raises the diagonal by ever more units in the last place, until there is a factor.
bool factor_barely(Matrix& a, Cholesky& cholesky) {
  Meter meter;
  for (int attempt = 0; attempt < 12; ++attempt) {
    if (cholesky.factor(a, diagonal_in(a), meter)) return true;
    for (int i = 0; i < a.rows(); ++i) a(i, i) += std::ldexp(std::nextafter(a(i, i), infinity) - a(i, i), attempt);
  }
  return false;
}

bool is_exactly_definite(const Matrix& a) {
  const int n = a.rows();
  std::vector<mpq_class> rest(a.values().begin(), a.values().end());
  for (int k = 0; k < n; ++k) {
    if (rest[k * n + k] <= 0) return false;
    for (int i = k + 1; i < n; ++i) {
      for (int j = k + 1; j <= i; ++j) rest[i * n + j] -= rest[i * n + k] * rest[j * n + k] / rest[k * n + k];
    }
  }
  return true;
}

/// The claim for all z with entries in [-1, 1], and for all z on any two places: Σ |LLᵀ − A| is within the allowance.
void expect_within_allowance(const Matrix& a, const Cholesky& cholesky) {
  const int n = a.rows();
  mpq_class total = 0;
  mpq_class trace = 0;
  std::vector<mpq_class> on_diagonal(n);
  for (int i = 0; i < n; ++i) {
    trace += a(i, i);
    for (int j = i; j >= 0; --j) {
      mpq_class error = -a(i, j);
      for (int k = 0; k <= j; ++k) error += mpq_class(cholesky.row(i)[k]) * mpq_class(cholesky.row(j)[k]);
      if (i == j) on_diagonal[i] = abs(error);
      total += (i == j ? 1 : 2) * abs(error);
      const mpq_class on_two = 2 * abs(error) + on_diagonal[i] + on_diagonal[j];
      ASSERT_TRUE(i == j || on_two <= cholesky.allowance(2, a(i, i) + a(j, j))) << i << ", " << j;
    }
    ASSERT_TRUE(on_diagonal[i] <= cholesky.allowance(1, a(i, i))) << i;
  }
  EXPECT_TRUE(trace <= cholesky.trace());
  EXPECT_TRUE(total <= cholesky.allowance(n, cholesky.trace()));
}

class CholeskyKernel : public ::testing::TestWithParam<std::string> {
  void SetUp() override { kernels::use_instruction_set(GetParam()); }
  void TearDown() override { kernels::use_instruction_set(""); }
};

TEST_P(CholeskyKernel, AllowanceCoversTheExactResidualOfNearlySingularMatrices) {
  Random random(1);
  Cholesky cholesky;
  // The orders lie around the kernel's blocks. With the lowest exponents, products underflow.
  for (const int n : {1, 2, 3, 7, 8, 9, 16, 17, 33, 45, 5}) {
    for (const int exponent : {0, 900, -1020, -1060}) {
      for (const int spread : {0, 20}) {
        SCOPED_TRACE(::testing::Message() << n << " rows, exponent " << exponent << ", spread " << spread);
        Matrix a = rounded_gram_matrix(n, spread, exponent, random);
        ASSERT_TRUE(factor_barely(a, cholesky));
        expect_within_allowance(a, cholesky);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, CholeskyKernel, ::testing::ValuesIn(kernels::instruction_sets()));

TEST(Cholesky, AllowanceCoversIndefiniteMatricesThatHaveAFactor) {
  Random random(2);
  Cholesky cholesky;
  int indefinite = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const int n = 2 + trial % 7;
    Matrix a = rounded_gram_matrix(n, 0, 0, random);
    ASSERT_TRUE(factor_barely(a, cholesky));
    indefinite += is_exactly_definite(a) ? 0 : 1;
    // A unit vector has Σ |z_i| ≤ √n and Σ |z_i|·a_ii ≤ trace, so this bounds the lowest eigenvalue.
    const double shift = cholesky.allowance(std::sqrt(n), cholesky.trace());
    for (int i = 0; i < n; ++i) a(i, i) += shift;
    EXPECT_TRUE(is_exactly_definite(a)) << trial;
    EXPECT_LT(shift, 1e-14 * cholesky.trace());
  }
  EXPECT_GT(indefinite, 10);
}

TEST(Cholesky, ProvesNothingFromNegativePivotsOrNumbersOutOfRange) {
  Cholesky cholesky;
  Meter meter;
  const auto has_factor = [&](double beside, double last) {
    return cholesky.factor(Matrix::from_values(2, 2, {0, 0, beside, 0}), std::vector{1.0, last}, meter);
  };
  for (const double beside : {1.0, -1.5, 1e200, infinity, std::numeric_limits<double>::quiet_NaN()})
    EXPECT_FALSE(has_factor(beside, 1)) << beside;
  EXPECT_TRUE(has_factor(0.5, 1));
  EXPECT_TRUE(has_factor(0.5, infinity));
  EXPECT_EQ(cholesky.allowance(2, cholesky.trace()), infinity);
}

}  // namespace
}  // namespace copic::testing
