// For Koopmans–Beckmann problems: the Gilmore–Lawler bound by sorting, and the projected eigenvalue bound of Hadley,
// Rendl and Wolkowicz.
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
    eigenvalues.erase(std::min_element(eigenvalues.begin(), eigenvalues.end(),
                                       [](double a, double b) { return std::abs(a) < std::abs(b); }));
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
  const Bound by_rows = numbers.safe_sum(instance.offset() + sorted_rows_bound(instance, q, meter), n + 4);
  // Householder's reduction and the QR steps are exact for a matrix within a small multiple of n² roundings in norm,
  // and by Hoffman and Wielandt the eigenvalues move no further. Each other part is a sum of at most n² terms, and by
  // Cauchy–Schwarz their size is at most twice the product of the norms.
  const Bound projected = numbers.safe(instance.offset() + projection_bound(instance, q, meter), 32 * n * n,
                                       8 * norm(q.left) * norm(q.right));
  return std::max(by_rows, projected);
}

}  // namespace

std::vector<BoundJob> eigenvalue_bounds(const Instance& instance) {
  const Kronecker* q = koopmans_beckmann(instance);
  if (!q || q->left.rows() < 2 || q->left.rows() > 500) return {};
  return {{10 * std::pow(q->left.rows(), 3),
           [instance, q](Meter& meter) { return eigenvalue_bound(instance, *q, meter); }}};
}

}  // namespace copic
