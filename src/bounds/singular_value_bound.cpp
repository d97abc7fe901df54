// For two assignments that permute the rows and the columns of a matrix. Its means by row and by column give two linear
// assignments, and by von Neumann's inequality the rest is bounded by the singular values. For a sum of squared
// differences this is never below 0.
#include <cmath>

#include "algebra/semidefinite.hpp"
#include "analysis/structure.hpp"
#include "bounds/bound_table.hpp"
#include "tools/linear_assignment.hpp"

namespace copic {
namespace {

/// The decomposition cannot be stopped, and takes about 0.1 s at this size.
constexpr int most_lines_decomposed = 600;

struct CentredMatrix {
  CentredMatrix(const Matrix& given, Meter& meter) {
    const int m = given.rows();
    const int n = given.columns();
    sums = {std::vector<double>(m), std::vector<double>(n)};
    for (int i = 0; i < m; ++i) {
      for (int j = 0; j < n; ++j) {
        sums[0][i] += given(i, j);
        sums[1][j] += given(i, j);
        squares += std::pow(given(i, j), 2);
      }
    }
    total = std::accumulate(sums[0].begin(), sums[0].end(), 0.0);
    Matrix doubled = Matrix::zeros(m + n, m + n);
    for (int i = 0; i < m; ++i) {
      for (int j = 0; j < n; ++j)
        doubled(i, m + j) = doubled(m + j, i) = given(i, j) - sums[0][i] / n - sums[1][j] / m + total / m / n;
    }
    values = symmetric_eigenvalues(doubled, meter);
  }

  std::array<std::vector<double>, 2> sums;
  double total = 0;
  double squares = 0;
  std::vector<double> values;  ///< Each singular value with both signs, rising.
};

Bound singular_value_bound(const Instance& instance, const Kronecker& q, Meter& meter) {
  const CentredMatrix a(q.left, meter);
  const CentredMatrix b(q.right, meter);
  const double cells = length(q.left.values());
  double value = instance.offset() - a.total * b.total / cells -
                 std::inner_product(a.values.begin(), a.values.end(), b.values.begin(), 0.0) / 2;
  for (const int side : {0, 1}) {
    const int n = length(a.sums[side]);
    std::vector<double> cost = (side == 0 ? instance.x() : instance.y()).cost;
    for (int e = 0; e < n * n; ++e) cost[e] += a.sums[side][e / n] * b.sums[side][e % n] * n / cells;
    LinearAssignment solver;
    solver.solve(cost.data(), n, n, meter);
    value += solver.prove(cost.data(), meter);
  }
  // As for the eigenvalue bound.
  return instance.numbers().safe(value, 32 * std::pow(length(a.values), 2), 8 * std::sqrt(a.squares * b.squares));
}

}  // namespace

std::vector<BoundJob> singular_value_bounds(const Instance& instance) {
  const Kronecker* q = permuted_matrices(instance);
  const int lines = q ? q->left.rows() + q->left.columns() : 0;
  if (!q || q->left.values().empty() || lines > most_lines_decomposed) return {};
  return {{5 * std::pow(lines, 3), [instance, q](Meter& meter) { return singular_value_bound(instance, *q, meter); }}};
}

}  // namespace copic
