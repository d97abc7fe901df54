// For free sides that are too large to prove: the semidefinite bound, roughly and then finely.
//
// With signs s, t and s₀, and x = (1 + s·s₀)/2, y = (1 + t·s₀)/2, the terms of the objective become
//
//     c·x = c/2 + c/2·s·s₀,    q·x·y = q/4 + q/4·(s·s₀ + t·s₀ + s·t).
//
// That is a constant and a form over signs, whose primal, dual and proof are in algebra/semidefinite.hpp. No solution
// has a forbidden pair, so any finite cost may stand for one. Fixings and constraints are left out, which only relaxes.
#include <cmath>

#include "algebra/semidefinite.hpp"
#include "bounds/bound_table.hpp"

namespace copic {
namespace {

/// Any number may stand for a forbidden pair. These make the sums of the rows and columns that have such pairs about 0,
/// so that it does not pay to choose a little of everything: a row's factor times a column's.
std::array<std::vector<double>, 2> penalty_factors(const Instance& instance, Meter& meter) {
  std::array factors{std::vector<double>(instance.x().size(), 1), std::vector<double>(instance.y().size(), 1)};
  for (int round = 0; round < 3 && instance.q_mass().forbids; ++round) {
    const int side = round % 2;
    const Coupling& q = side == 0 ? instance.q() : instance.q_transposed();
    std::vector<double> row(q.columns());
    for (int i = 0; i < q.rows(); ++i) {
      meter.tick(q.row_steps(1) + 2 * length(row));
      q.copy_row(i, row);
      double gain = 0;
      double weight = 1e-6;
      for (int j = 0; j < length(row); ++j) {
        if (row[j] == infinity) weight += factors[1 - side][j];
        gain -= std::min(row[j], 0.0);
      }
      factors[side][i] = gain / weight;
    }
  }
  return factors;
}

/// The first block holds x and then s₀; y, unless tied, is the second.
Bound semidefinite_bound(const Instance& instance, int rounds, Meter& meter) {
  const int m = instance.x().size();
  const bool tied = instance.tied();
  TwoBlockForm form{Matrix::zeros(m + 1, m + 1), Matrix::zeros(m + 1, tied ? 0 : instance.y().size())};
  Sum constant(instance.offset());
  const auto add_linear = [&](double& entry, double cost) {
    entry += cost / 4;
    constant.add(cost / 2);
  };
  const auto factors = penalty_factors(instance, meter);
  double size = instance.numbers().magnitude();
  std::vector<double> row(instance.y().size());
  for (int i = 0; i < m; ++i) {
    meter.tick(instance.q().row_steps(1) + 3 * length(row));
    instance.q().copy_row(i, row);
    for (int j = 0; j < length(row); ++j) {
      if (row[j] != infinity) continue;
      row[j] = std::min(factors[0][i] * factors[1][j], instance.numbers().negative);
      size += row[j];
    }
    add_linear(form.within(m, i), instance.x().cost[i] + (tied ? row[i] : 0));
    if (tied) row[i] = 0;
    for (int j = 0; j < length(row); ++j) {
      const double eighth = row[j] / 8;
      constant.add(2 * eighth);
      form.within(m, i) += eighth;
      (tied ? form.within : form.across)(m, j) += eighth;
      (tied ? form.within(std::max(i, j), std::min(i, j)) : form.across(i, j)) += eighth;
    }
  }
  for (int j = 0; j < form.across.columns(); ++j) add_linear(form.across(m, j), instance.y().cost[j]);
  for (int i = 0; i <= m; ++i) {
    for (int j = 0; j < i; ++j) form.within(j, i) = form.within(i, j);
  }
  // The divisions are exact. An entry with s₀ gathers a row and a column of Q and a linear cost, which a square may
  // have joined: at most m + n + 2 roundings. The constant is a Sum, and 1 more adds the two. Every term counts,
  // whatever the solution, and the parts of each add up to its own size. Count and size are both about twice what that
  // needs.
  const double roundings = 2.0 * (m + length(row)) + Sum::roundings + 4;
  return instance.numbers().safe(constant.value() + sign_form_bound(form, rounds, meter), roundings, 2 * size);
}

}  // namespace

std::vector<BoundJob> semidefinite_bounds(const Instance& instance) {
  if (!instance.x().is_free() || !instance.y().is_free()) return {};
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

}  // namespace copic
