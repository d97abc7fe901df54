// The two forms whose entries are products: factors and Kronecker.
#include <algorithm>
#include <utility>

#include "core/coupling.hpp"

namespace copic {
namespace {

/// The mass of all products of a value from `a` and one from `b`.
Mass product_mass(const Mass& a, const Mass& b) {
  return {.positive = a.positive * b.positive + a.negative * b.negative,
          .negative = a.positive * b.negative + a.negative * b.positive,
          .highest = std::max(a.highest * b.highest, a.lowest * b.lowest),
          .lowest = std::min(a.highest * b.lowest, a.lowest * b.highest),
          .integral = a.integral && b.integral};
}

std::vector<int> nonzero_places(Costs values) {
  std::vector<int> places;
  for (int k = 0; k < length(values); ++k) {
    if (values[k] != 0) places.push_back(k);
  }
  return places;
}

/// Calls `visit(block, elements)` for the elements of x in each block of this size.
template <class Visit>
void for_each_block(Elements x, int size, Visit visit) {
  Member ascending;
  if (!std::is_sorted(x.begin(), x.end())) x = ascending = sorted({x.begin(), x.end()});
  while (!x.empty()) {
    const int block = x[0] / size;
    const auto count = std::lower_bound(x.begin(), x.end(), (block + 1) * size) - x.begin();
    visit(block, x.first(count));
    x = x.subspan(count);
  }
}

}  // namespace

FactorCoupling::FactorCoupling(Factors factors)
    : Coupling(factors.left.columns(), factors.right.columns()), factors_(std::move(factors)) {}

double FactorCoupling::at(int i, int j) const {
  double total = 0;
  for (int p = 0; p < factors_.left.rows(); ++p) total += factors_.left(p, i) * factors_.right(p, j);
  return total;
}

void FactorCoupling::add_rows(Elements x, std::span<double> sum) const {
  for (int p = 0; p < factors_.left.rows(); ++p) {
    const double weight = sum_over(factors_.left.row(p), x);
    const auto row = factors_.right.row(p);
    for (std::size_t j = 0; j < row.size(); ++j) sum[j] += weight * row[j];
  }
}

std::int64_t FactorCoupling::row_steps(int count) const {
  return std::int64_t{factors_.left.rows()} * (count + columns() / 2) + 5;
}

Accumulator FactorCoupling::value(Elements x, Elements y) const {
  Accumulator total;
  for (int p = 0; p < factors_.left.rows(); ++p) {
    Accumulator left;
    Accumulator right;
    for (const int i : x) left.add(factors_.left(p, i));
    for (const int j : y) right.add(factors_.right(p, j));
    total.add_product(left, right);
  }
  return total;
}

Mass FactorCoupling::mass() const {
  Mass total;
  for (int p = 0; p < factors_.left.rows(); ++p) {
    const Mass term = product_mass(mass_of(factors_.left.row(p)), mass_of(factors_.right.row(p)));
    total.positive += term.positive;
    total.negative += term.negative;
    total.highest += term.highest;
    total.lowest += term.lowest;
    total.integral = total.integral && term.integral;
  }
  total.allow_for_rounding(factors_.left.rows() + 2);
  return total;
}

std::optional<std::vector<Entry>> FactorCoupling::entries(std::int64_t limit, Meter& meter) const {
  constexpr std::int64_t cheap_scan = 50'000'000;
  if (row_steps(1) * rows() <= cheap_scan) return Coupling::entries(limit, meter);
  std::vector<Entry> terms;
  for (int p = 0; p < factors_.left.rows(); ++p) {
    const auto left = nonzero_places(factors_.left.row(p));
    const auto right = nonzero_places(factors_.right.row(p));
    if (std::ssize(terms) + std::ssize(left) * std::ssize(right) > limit) return std::nullopt;
    for (const int i : left) {
      meter.tick(5 * length(right));
      for (const int j : right) terms.push_back({i, j, factors_.left(p, i) * factors_.right(p, j)});
    }
  }
  return SparseCoupling(rows(), columns(), std::move(terms), &meter).entries(limit, meter);
}

std::unique_ptr<Coupling> FactorCoupling::make_transposed() const {
  return std::make_unique<FactorCoupling>(Factors{factors_.right, factors_.left});
}

KroneckerCoupling::KroneckerCoupling(Kronecker parts)
    : Coupling(parts.left.rows() * parts.right.rows(), parts.left.columns() * parts.right.columns()),
      parts_(std::move(parts)) {}

double KroneckerCoupling::at(int i, int j) const {
  const auto& [a, b] = parts_;
  return a(i / b.rows(), j / b.columns()) * b(i % b.rows(), j % b.columns());
}

// The elements that share a row of A add up their rows of B first. One by one, a large x would cost as much as writing
// Q out.
void KroneckerCoupling::add_rows(Elements x, std::span<double> sum) const {
  const Matrix& b = parts_.right;
  std::vector<double> merged;
  for_each_block(x, b.rows(), [&](int outer, Elements block) {
    Costs inner = b.row(block[0] % b.rows());
    if (block.size() > 1) {
      merged.assign(b.columns(), 0);
      for (const int i : block) {
        const auto row = b.row(i % b.rows());
        for (std::size_t l = 0; l < row.size(); ++l) merged[l] += row[l];
      }
      inner = merged;
    }
    double* out = sum.data();
    for (const double weight : parts_.left.row(outer)) {
      for (std::size_t l = 0; weight != 0 && l < inner.size(); ++l) out[l] += weight * inner[l];
      out += inner.size();
    }
  });
}

std::int64_t KroneckerCoupling::row_steps(int count) const {
  const std::int64_t blocks = std::min(count, parts_.left.rows());
  return (blocks * columns() + (count - blocks) * parts_.right.columns()) / 2 + 5;
}

Accumulator KroneckerCoupling::value(Elements x, Elements y) const {
  const Matrix& a = parts_.left;
  const Matrix& b = parts_.right;
  Accumulator total;
  std::vector<Accumulator> merged;
  std::vector<Accumulator> by_column_of_a;
  for_each_block(x, b.rows(), [&](int outer, Elements block) {
    const auto merged_steps = std::ssize(block) * b.columns() + 3 * (std::ssize(y) + a.columns());
    if (std::ssize(block) * std::ssize(y) <= merged_steps) {
      for (const int i : block) {
        const auto inner = b.row(i % b.rows());
        for (const int j : y) total.add_product(a(outer, j / b.columns()), inner[j % b.columns()]);
      }
      return;
    }
    merged.assign(b.columns(), {});
    for (const int i : block) {
      const auto row = b.row(i % b.rows());
      for (std::size_t l = 0; l < row.size(); ++l) merged[l].add(row[l]);
    }
    by_column_of_a.assign(a.columns(), {});
    for (const int j : y) by_column_of_a[j / b.columns()].add(merged[j % b.columns()]);
    for (int k = 0; k < a.columns(); ++k) total.add_product(a(outer, k), by_column_of_a[k]);
  });
  return total;
}

Mass KroneckerCoupling::mass() const {
  Mass mass = product_mass(mass_of(parts_.left.values()), mass_of(parts_.right.values()));
  mass.allow_for_rounding(2);
  return mass;
}

std::optional<std::vector<Entry>> KroneckerCoupling::entries(std::int64_t limit, Meter& meter) const {
  const auto& [a, b] = parts_;
  const auto outer = nonzero_places(a.values());
  const auto inner = nonzero_places(b.values());
  if (std::ssize(outer) * std::ssize(inner) > limit) return std::nullopt;
  std::vector<Entry> result;
  for (const int s : outer) {
    meter.tick(10 * length(inner));
    for (const int t : inner) {
      result.push_back({s / a.columns() * b.rows() + t / b.columns(), s % a.columns() * b.columns() + t % b.columns(),
                        a.values()[s] * b.values()[t]});
    }
  }
  return result;
}

std::unique_ptr<Coupling> KroneckerCoupling::make_transposed() const {
  return std::make_unique<KroneckerCoupling>(Kronecker{parts_.left.transposed(), parts_.right.transposed()});
}

}  // namespace copic
