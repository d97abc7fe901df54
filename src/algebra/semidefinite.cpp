#include "algebra/semidefinite.hpp"

#include <Eigen/Eigenvalues>

#include "algebra/cholesky.hpp"
#include "tools/invariant.hpp"
#include "tools/random.hpp"
#include "tools/rounding.hpp"

namespace copic {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Large products go a panel at a time, so that the meter is ticked in between.
constexpr Index panel = 64;

/// The transpose, since Eigen stores by columns.
Eigen::Map<const MatrixXd> columns_view(const Matrix& matrix) {
  return {matrix.values().data(), matrix.columns(), matrix.rows()};
}

/// Points the vector against its gradient, and returns the gradient's length.
double oppose(Eigen::Ref<VectorXd> vector, const VectorXd& gradient) {
  const double length = gradient.norm();
  if (length > 0) vector = gradient / -length;
  return length;
}

}  // namespace

double sign_form_bound(const TwoBlockForm& form, int rounds, Meter& meter) {
  const auto within = columns_view(form.within);
  const auto across = columns_view(form.across);
  const Index m = within.rows();
  const Index n = across.rows();
  const Index rank = std::min<Index>(16, m);
  Random random(1);
  MatrixXd s(rank, m);
  MatrixXd t = MatrixXd::Zero(rank, n);
  for (double& value : s.reshaped()) value = random.noise() / 4;
  VectorXd first(m);
  VectorXd second(n);
  // With a second block, only the last sign of the first meets the others of its own.
  const auto within_gradient = [&](Index i) -> VectorXd {
    return n == 0 || i == m - 1 ? VectorXd(s * within.col(i)) : VectorXd(s.col(m - 1) * within(m - 1, i));
  };
  MatrixXd gradients;
  for (int round = 0; round < rounds; ++round) {
    for (Index j = 0; j < n; j += 4 * panel) {
      meter.tick(rank * m * panel);
      gradients.noalias() = s * across.middleRows(j, std::min(4 * panel, n - j)).transpose();
      for (Index k = 0; k < gradients.cols(); ++k) second[j + k] = oppose(t.col(j + k), gradients.col(k));
    }
    for (Index i = 0; i < m; i += panel) {
      meter.tick(rank * (n == 0 ? m : n) * panel / 4);
      gradients.noalias() = t * across.middleCols(i, std::min(panel, m - i));
      for (Index k = 0; k < gradients.cols(); ++k)
        first[i + k] = oppose(s.col(i + k), gradients.col(k) + within_gradient(i + k));
    }
  }
  if (!(first.sum() > 0)) return within.isZero(0) && across.isZero(0) ? 0 : -infinity;
  const double floor = 1e-7 * first.mean();
  first.array() += floor;
  second.array() += floor;
  // The second block is diagonal, so the Schur complement stands for the whole.
  Matrix complement = form.within;
  Eigen::Map<MatrixXd> transposed(&complement(0, 0), m, m);
  for (Index j = 0; j < n; j += panel) {
    const Index width = std::min(panel, n - j);
    meter.tick(m * m * width / 6);
    const MatrixXd scaled =
        second.segment(j, width).cwiseSqrt().cwiseInverse().asDiagonal() * across.middleRows(j, width);
    for (Index i = 0; i < m; i += 4 * panel) {
      const Index count = std::min(4 * panel, m - i);
      transposed.block(0, i, i + count, count).noalias() -=
          scaled.leftCols(i + count).transpose() * scaled.middleCols(i, count);
    }
  }
  Cholesky cholesky;
  for (int attempt = 0; attempt < 10; ++attempt) {
    const double growth = 1 + std::pow(2.5, attempt) / rounds;
    const VectorXd diagonal = transposed.diagonal() + growth * first;
    if (!cholesky.factor(complement, std::span(diagonal.data(), m), meter)) continue;
    // A term of G = B·E⁻¹·Bᵀ is rounded 3 times in each factor (root, inverse, product), once as their product, n times
    // in the sum and once with the diagonal: n + 8. As S has a factor, G_ii ≤ d_i, and by Cauchy–Schwarz the terms of
    // G_ik, and W_ik = S_ik + G_ik too, are at most √(d_i·d_k) in size. Over all i and k that is 2·m·trace D.
    // The trace itself is rounded at most m + n + 1 times, and twice more in the result.
    const double trace = growth * first.sum() + second.sum();
    return -trace - rounding_error(static_cast<double>(2 * m * (n + 8) + m + n + 3), trace) -
           cholesky.allowance(static_cast<double>(m), cholesky.trace());
  }
  return -infinity;
}

std::vector<double> symmetric_eigenvalues(const Matrix& matrix, Meter& meter) {
  meter.tick(std::ssize(matrix.values()) * matrix.rows());
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(MatrixXd(columns_view(matrix)), Eigen::EigenvaluesOnly);
  ensure(solver.info() == Eigen::Success, "the eigenvalues behind a bound have converged");
  const VectorXd& values = solver.eigenvalues();
  return {values.begin(), values.end()};
}

}  // namespace copic
