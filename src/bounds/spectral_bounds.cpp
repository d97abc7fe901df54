#include "bounds/spectral_bounds.hpp"

#include <cmath>
#include <utility>

#include "algebra/semidefinite.hpp"
#include "tools/linear_assignment.hpp"

namespace copic {
namespace {

/// With x = (1 + s·s₀)/2 and y = (1 + t·s₀)/2. The first block holds x and then s₀; y, unless tied, is the second.
double semidefinite_bound(const Instance& instance, int rounds, Meter& meter) {
  const int m = instance.x().size();
  const bool tied = instance.tied();
  SignForm form{Matrix::zeros(m + 1, m + 1), Matrix::zeros(m + 1, tied ? 0 : instance.y().size())};
  double constant = instance.offset();
  const auto add_linear = [&](double& entry, double cost) { entry += cost / 4, constant += cost / 2; };
  std::vector<double> row(instance.y().size());
  for (int i = 0; i < m; ++i) {
    meter.tick(instance.q().row_steps(1) + 3 * length(row));
    instance.q().copy_row(i, row);
    add_linear(form.within(m, i), instance.x().cost[i] + (tied ? std::exchange(row[i], 0) : 0));
    for (int j = 0; j < length(row); ++j) {
      const double eighth = row[j] / 8;
      constant += 2 * eighth;
      form.within(m, i) += eighth;
      (tied ? form.within : form.across)(m, j) += eighth;
      (tied ? form.within(std::max(i, j), std::min(i, j)) : form.across(i, j)) += eighth;
    }
  }
  for (int j = 0; j < form.across.columns(); ++j) add_linear(form.across(m, j), instance.y().cost[j]);
  for (int i = 0; i <= m; ++i) {
    for (int j = 0; j < i; ++j) form.within(j, i) = form.within(i, j);
  }
  return constant + sign_form_bound(form, rounds, meter) - 1e-9 * instance.numbers().magnitude();
}

double cheapest_assignment(const Matrix& cost, Meter& meter) {
  LinearAssignment solver;
  solver.solve(cost.values().data(), cost.rows(), cost.rows(), meter);
  double total = 0;
  for (int i = 0; i < cost.rows(); ++i) total += cost(i, solver.column_of(i));
  return total;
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
        sums[i] += matrix(i, j) = i == j ? 0 : (given(i, j) + given(j, i)) / 2;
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

}  // namespace

std::vector<BoundJob> semidefinite_bounds(const Instance& instance) {
  if (!instance.x().is_free() || !instance.y().is_free() || instance.q_mass().forbids) return {};
  const Instance view = instance.x().size() > instance.y().size() ? instance.swapped() : instance;
  const double m = view.x().size();
  const double n = view.y().size();
  if (m < 2 || m > 3000 || m * n > 2e7) return {};
  std::vector<BoundJob> jobs;
  for (const int rounds : {15, 200}) {
    jobs.push_back({m * n * (5.0 * rounds + (view.tied() ? 0 : m / 6)) + m * m * m / 6,
                    [view, rounds](Meter& meter) { return semidefinite_bound(view, rounds, meter); }});
  }
  return jobs;
}

std::vector<BoundJob> eigenvalue_bounds(const Instance& instance) {
  const Kronecker* q = koopmans_beckmann(instance);
  if (!q || q->left.rows() < 2 || q->left.rows() > 500) return {};
  return {{10 * std::pow(q->left.rows(), 3), [instance, q](Meter& meter) {
             const double bound =
                 std::max(sorted_rows_bound(instance, *q, meter), projection_bound(instance, *q, meter));
             return instance.offset() + bound - 1e-9 * instance.numbers().magnitude();
           }}};
}

}  // namespace copic
