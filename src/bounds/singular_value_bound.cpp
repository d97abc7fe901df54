// For two assignments X and Y that permute the rows and the columns of an m × n matrix: min ⟨A, X·B·Yᵀ⟩ + c·X + d·Y.
//
// Let Â be A less its means by row and by column, plus its overall mean; r and p its sums by row and by column, and R
// its total. Let B̂, s, q and S be the same for B. The parts are at right angles, and permutations keep them so:
//
//     ⟨A, XBYᵀ⟩ = ⟨Â, XB̂Yᵀ⟩ + rᵀXs / n + pᵀYq / m − R·S / (m·n).
//
// The relaxation lets X and Y be any orthogonal matrices in the first term, which by von Neumann's trace inequality
// (1937) is then at least −Σ σ_k(Â)·σ_k(B̂). The next two join c and d in two linear assignments, whose duals are
// checked. For a sum of squared differences the bound is never below 0. It is the projection bound of
// eigenvalue_bound.cpp, with singular values for eigenvalues.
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
  if (std::sqrt(std::min(a.squares, b.squares)) < least_spectral_scale) return {};
  // With N = m + n, 256·N² roundings of |A|·|B| are allowed. The terms of each of the four parts have at most that
  // size, and are rounded at most 2·N + 6 times: 4·(2·N + 6) ≤ 10·N². A centred entry has four terms, each of a matrix
  // no larger than A and rounded at most N + 5 times, and singular values move no further in norm (Mirsky): for both
  // matrices 8·(N + 5) ≤ 14·N². The rest is for the eigendecompositions, as in eigenvalue_bound.cpp.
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
