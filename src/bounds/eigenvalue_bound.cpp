// Two bounds for Koopmans–Beckmann problems, min Σ a_ij·b_π(i)π(j) + Σ c_iπ(i) over the permutations π. The diagonals
// of A and B go into c. Both end in a linear assignment, whose duals are checked.
//
// By sorted rows (Gilmore 1962, Lawler 1963). Each item may order the others as it likes. Item i in place k then pays
// the least inner product of row i of A with row k of B, which is that of one rising and the other falling.
//
// By projection (Hadley, Rendl and Wolkowicz, "A new lower bound via projection for the quadratic assignment problem",
// 1992). Let A and B be symmetric, with row sums r and s and totals R and S, and let the columns of V be an orthonormal
// basis of the vectors that add up to 0. A permutation matrix is X = 11ᵀ/n + VYVᵀ with Y orthogonal, and
//
//     trace AXBXᵀ = trace (VᵀAV)·Y·(VᵀBV)·Yᵀ + (2/n)·rᵀXs − R·S/n².
//
// The relaxation lets Y be any orthogonal matrix, apart from X. The first term is then least for the eigenvalues of one
// matrix rising and those of the other falling, and the second joins c. Antisymmetric parts meet only each other, and
// by Cauchy–Schwarz cost at least minus the product of their norms.
#include <cmath>

#include "algebra/semidefinite.hpp"
#include "analysis/structure.hpp"
#include "bounds/bound_table.hpp"
#include "tools/linear_assignment.hpp"

namespace copic {
namespace {

double cheapest_assignment(const Matrix& cost, Meter& meter) {
  LinearAssignment solver;
  solver.solve(cost.values().data(), cost.rows(), cost.rows(), meter);
  return solver.prove(cost.values().data(), meter);
}

Matrix own_costs(const Instance& instance, const Kronecker& q) {
  const int n = q.left.rows();
  Matrix cost = Matrix::from_values(n, n, instance.x().cost);
  for (int cell = 0; cell < n * n; ++cell)
    cost(cell / n, cell % n) += q.left(cell / n, cell / n) * q.right(cell % n, cell % n);
  return cost;
}

/// The least inner product of two lists is that of one rising and the other falling.
double least_product(Costs rising, Costs also_rising) {
  return std::inner_product(rising.begin(), rising.end(), also_rising.rbegin(), 0.0);
}

double sorted_rows_bound(const Instance& instance, const Kronecker& q, Meter& meter) {
  const int n = q.left.rows();
  std::array<std::vector<std::vector<double>>, 2> rows;
  for (int i = 0; i < 2 * n; ++i) {
    const Costs given = (i < n ? q.left : q.right).row(i % n);
    auto& row = rows[i / n].emplace_back(given.begin(), given.end());
    row.erase(row.begin() + i % n);
    meter.tick(50 * n);
    std::sort(row.begin(), row.end());
  }
  Matrix cost = own_costs(instance, q);
  for (int cell = 0; cell < n * n; ++cell) {
    meter.tick(n);
    cost(cell / n, cell % n) += least_product(rows[0][cell / n], rows[1][cell % n]);
  }
  return cheapest_assignment(cost, meter);
}

struct Projected {
  /// Of the symmetric part, less its diagonal.
  Projected(const Matrix& given, Meter& meter) : sums(given.rows()) {
    const int n = given.rows();
    Matrix matrix = Matrix::zeros(n, n);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        matrix(i, j) = i == j ? 0 : (given(i, j) + given(j, i)) / 2;
        sums[i] += matrix(i, j);
        skew += std::pow((given(i, j) - given(j, i)) / 2, 2);
      }
    }
    total = std::accumulate(sums.begin(), sums.end(), 0.0);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) matrix(i, j) += (total / n - sums[i] - sums[j]) / n;
    }
    eigenvalues = symmetric_eigenvalues(matrix, meter);
    // The projection has made one eigenvalue 0, that of the vector of ones.
    eigenvalues.erase(std::ranges::min_element(eigenvalues, {}, [](double value) { return std::abs(value); }));
  }

  std::vector<double> sums;
  double total = 0;
  double skew = 0;  ///< The squared norm of the antisymmetric part.
  std::vector<double> eigenvalues;
};

double projection_bound(const Instance& instance, const Kronecker& q, Meter& meter) {
  const int n = q.left.rows();
  const Projected a(q.left, meter);
  const Projected b(q.right, meter);
  Matrix cost = own_costs(instance, q);
  for (int cell = 0; cell < n * n; ++cell) cost(cell / n, cell % n) += 2 * a.sums[cell / n] * b.sums[cell % n] / n;
  return least_product(a.eigenvalues, b.eigenvalues) + cheapest_assignment(cost, meter) - a.total * b.total / n / n -
         std::sqrt(a.skew * b.skew);
}

double norm(const Matrix& matrix) {
  const Costs values = matrix.values();
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
}

Bound eigenvalue_bound(const Instance& instance, const Kronecker& q, Meter& meter) {
  const Numbers& numbers = instance.numbers();
  const double n = q.left.rows();
  // A term is rounded once as a product, n − 2 times in the inner product, once into the cell's cost and once with the
  // offset; one of the diagonal, 4 times.
  const Bound by_rows = numbers.safe_sum(instance.offset() + sorted_rows_bound(instance, q, meter), n + 4);
  const double value = instance.offset() + projection_bound(instance, q, meter);
  if (std::min(norm(q.left), norm(q.right)) < least_spectral_scale) return by_rows;
  // In units of one rounding of |A|·|B|, the product of the Frobenius norms, 256·n² are allowed.
  // - By Cauchy–Schwarz, the terms of the four parts have sizes of at most 1, 2, 1 and 1. None is rounded more than
  //   2·n² + 6 times, as the squares of the antisymmetric parts are: below 18·n² for n ≥ 2.
  // - A projected entry has four terms, each of a matrix no larger than A in norm, and rounded at most 2·n + 5 times.
  //   By Hoffman and Wielandt the eigenvalues move no further in norm, and dropping the one nearest to 0 at most
  //   doubles that. For both matrices: 16·(2·n + 5) ≤ 36·n².
  // - That leaves 50·n² roundings of its norm for the backward error of each eigendecomposition. Householder's
  //   reduction and the QR steps are known to need a small multiple of n² (Wilkinson); that multiple is not derived
  //   here.
  return std::max(by_rows, numbers.safe(value, 32 * n * n, 8 * norm(q.left) * norm(q.right)));
}

}  // namespace

std::vector<BoundJob> eigenvalue_bounds(const Instance& instance) {
  const Kronecker* q = koopmans_beckmann(instance);
  if (!q || q->left.rows() < 2 || q->left.rows() > 500) return {};
  return {{10 * std::pow(q->left.rows(), 3),
           [instance, q](Meter& meter) { return eigenvalue_bound(instance, *q, meter); }}};
}

}  // namespace copic
