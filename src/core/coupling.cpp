#include "core/coupling.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/repeated_coupling.hpp"

namespace copic {
namespace {

class DenseCoupling final : public Coupling {
 public:
  DenseCoupling(const Matrix& matrix, int rows, int columns, double sign)
      : Coupling(rows, columns), matrix_(matrix), sign_(sign) {}
  DenseCoupling(Matrix&& matrix, int rows, int columns, double sign)
      : Coupling(rows, columns), owned_(std::move(matrix)), matrix_(owned_), sign_(sign) {}

  double at(int i, int j) const override { return sign_ * matrix_(i, j); }
  void add_rows(Elements x, std::span<double> sum) const override {
    const double sign = sign_;
    for (const int i : x) {
      const auto row = matrix_.row(i);
      for (std::size_t j = 0; j < row.size(); ++j) sum[j] += sign * row[j];
    }
  }
  Accumulator value(Elements x, Elements y) const override {
    Accumulator total;
    if (y.empty()) return total;
    for (const int i : x) {
      const auto row = matrix_.row(i);
      for (const int j : y) total.add(sign_ * row[j]);
    }
    return total;
  }
  Mass mass() const override {
    Mass mass = mass_of(matrix_.values(), sign_);
    if (mass.lowest == 0 && mass.highest > 0) {
      mass.least = mass.highest;
      for (const double value : matrix_.values()) mass.least = std::min(mass.least, sign_ * value);
    }
    return mass;
  }

 private:
  std::unique_ptr<Coupling> make_transposed() const override {
    Matrix flipped = matrix_.values().empty() ? Matrix::zeros(columns(), rows()) : matrix_.transposed();
    return std::make_unique<DenseCoupling>(std::move(flipped), columns(), rows(), sign_);
  }

  Matrix owned_;
  const Matrix& matrix_;
  double sign_;
};

Matrix scaled(Matrix matrix, double factor) {
  for (int i = 0; i < matrix.rows(); ++i) {
    for (double& value : matrix.row(i)) value *= factor;
  }
  return matrix;
}

/// Brings two lists whose products matter to about the same size, by a power of two, so that no product changes. Sums
/// and squares of a lopsided pair would overflow although its products are modest.
void balance(std::span<double> a, std::span<double> b) {
  const Mass first = mass_of(a);
  const Mass second = mass_of(b);
  if (first.largest() == 0 || second.largest() == 0) {
    for (const auto values : {a, b}) std::fill(values.begin(), values.end(), 0.0);
    return;
  }
  constexpr int harmless = 10;
  const int shift = (std::ilogb(first.largest()) - std::ilogb(second.largest())) / 2;
  if ((first.integral && second.integral) || std::abs(shift) <= harmless) return;
  for (double& value : a) value = std::ldexp(value, -shift);
  for (double& value : b) value = std::ldexp(value, shift);
}

Factors balanced(Factors q) {
  for (int p = 0; p < q.left.rows(); ++p) balance(q.left.row(p), q.right.row(p));
  return q;
}

Kronecker balanced(Kronecker q) {
  const auto cells = [](Matrix& matrix) { return std::span(matrix.row(0).data(), matrix.values().size()); };
  balance(cells(q.left), cells(q.right));
  return q;
}

}  // namespace

Accumulator Coupling::value(Elements x, Elements y) const {
  Accumulator total;
  for (const int i : x) {
    for (const int j : y) total.add(at(i, j));
  }
  return total;
}

std::optional<std::vector<Entry>> Coupling::entries(std::int64_t limit, Meter& meter) const {
  std::vector<Entry> result;
  std::vector<double> row(columns());
  for (int i = 0; i < rows(); ++i) {
    meter.tick(row_steps(1) + columns());
    copy_row(i, row);
    for (int j = 0; j < columns(); ++j) {
      if (row[j] != 0) result.push_back({i, j, row[j]});
    }
    if (std::ssize(result) > limit) return std::nullopt;
  }
  return result;
}

void Coupling::copy_row(int i, std::span<double> row) const {
  std::fill(row.begin(), row.end(), 0.0);
  add_rows({&i, 1}, row);
}

const Coupling& Coupling::transposed() const {
  std::call_once(transposed_once_, [&] { transposed_ = make_transposed(); });
  return *transposed_;
}

std::shared_ptr<const Coupling> make_coupling(const Interaction& interaction, int rows, int columns, double sign,
                                              Meter* meter) {
  using Pointer = std::shared_ptr<const Coupling>;
  if (rows == 0 || columns == 0) return std::make_shared<SparseCoupling>(rows, columns, std::vector<Entry>{});
  const auto listed = [&](int count, auto entry_at, int parts = 1) {
    std::vector<Entry> entries;
    entries.reserve(count);
    for (int k = 0; k < count; ++k) {
      if (meter) meter->tick(5);
      entries.push_back(entry_at(k));
      entries.back().value *= sign;
    }
    return std::make_shared<SparseCoupling>(rows / parts, columns / parts, std::move(entries), meter);
  };
  return std::visit(
      Overloaded{[&](const Matrix& q) -> Pointer { return std::make_shared<DenseCoupling>(q, rows, columns, sign); },
                 [&](const Sparse& q) -> Pointer {
                   auto block = listed(
                       length(q.entries), [&](int k) { return q.entries[k]; }, q.parts);
                   if (q.parts == 1) return block;
                   return std::make_shared<RepeatedCoupling>(std::move(block), q.parts);
                 },
                 [&](const Diagonal& q) -> Pointer {
                   return listed(rows, [&](int i) { return Entry{i, i, q.values[i]}; });
                 },
                 [&](const Factors& q) -> Pointer {
                   if (q.left.rows() == 0) return std::make_shared<SparseCoupling>(rows, columns, std::vector<Entry>{});
                   return std::make_shared<FactorCoupling>(balanced(Factors{scaled(q.left, sign), q.right}));
                 },
                 [&](const Kronecker& q) -> Pointer {
                   return std::make_shared<KroneckerCoupling>(balanced(Kronecker{scaled(q.left, sign), q.right}));
                 }},
      interaction);
}

std::shared_ptr<const Coupling> dense_coupling(Matrix matrix) {
  const int rows = matrix.rows();
  const int columns = matrix.columns();
  return std::make_shared<DenseCoupling>(std::move(matrix), rows, columns, 1);
}

Matrix expand(const Coupling& q, Meter& meter) {
  Matrix matrix = Matrix::zeros(q.rows(), q.columns());
  for (int i = 0; i < q.rows(); ++i) {
    meter.tick(q.row_steps(1) + q.columns());
    q.add_rows({&i, 1}, matrix.row(i));
  }
  return matrix;
}

}  // namespace copic
