// Q, for minimisation, behind one interface whatever its form. Compact forms stay compact.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "copic/problem.hpp"
#include "core/numbers.hpp"
#include "core/set_system.hpp"

namespace copic {

class Coupling {
 public:
  Coupling(int rows, int columns) : rows_(rows), columns_(columns) {}
  virtual ~Coupling() = default;

  int rows() const { return rows_; }
  int columns() const { return columns_; }

  virtual double at(int i, int j) const = 0;
  /// Adds the given rows to `sum`: Qᵀx.
  virtual void add_rows(Elements x, std::span<double> sum) const = 0;
  /// The steps that add_rows takes for this many rows.
  virtual std::int64_t row_steps(int count) const { return std::int64_t{count} * columns() / 2 + 5; }
  /// How often a term is rounded on its way into an entry, and into a sum of this many rows or columns.
  virtual int entry_roundings() const { return 0; }
  virtual int sum_roundings(int count) const { return count; }
  /// xᵀQy.
  virtual Accumulator value(Elements x, Elements y) const;
  /// The mass of the entries; for products, of the terms that make them up.
  virtual Mass mass() const = 0;
  /// The non-zero entries, each cell once, unless there may be more than `limit`.
  virtual std::optional<std::vector<Entry>> entries(std::int64_t limit, Meter& meter) const;

  /// What rounding took from the entries that are sums of repeated cells. Only `value` includes it.
  virtual std::span<const Entry> remainders() const { return {}; }

  void copy_row(int i, std::span<double> row) const;
  /// Built on first use.
  const Coupling& transposed() const;

 private:
  virtual std::unique_ptr<Coupling> make_transposed() const = 0;

  int rows_;
  int columns_;
  mutable std::once_flag transposed_once_;
  mutable std::unique_ptr<Coupling> transposed_;
};

/// Entries in order of rows, then columns.
class SparseCoupling final : public Coupling {
 public:
  /// Adds up repeated cells and drops zeros.
  SparseCoupling(int rows, int columns, std::vector<Entry> entries, Meter* meter = nullptr);

  std::span<const Entry> all() const { return entries_; }
  std::span<const Entry> row(int i) const { return all().subspan(starts_[i], starts_[i + 1] - starts_[i]); }

  double at(int i, int j) const override;
  void add_rows(Elements x, std::span<double> sum) const override;
  std::int64_t row_steps(int count) const override;
  Accumulator value(Elements x, Elements y) const override;
  int entry_roundings() const override { return 1; }
  int sum_roundings(int count) const override { return std::min(count, longest_line_); }
  Mass mass() const override { return mass_; }
  std::span<const Entry> remainders() const override { return remainders_; }
  std::optional<std::vector<Entry>> entries(std::int64_t limit, Meter& meter) const override;

 private:
  std::unique_ptr<Coupling> make_transposed() const override;

  std::vector<Entry> entries_;
  std::vector<Entry> remainders_;
  std::vector<int> starts_;
  Mass mass_;
  int longest_line_ = 0;  // The most entries of a row or a column.
};

class FactorCoupling final : public Coupling {
 public:
  explicit FactorCoupling(Factors factors);
  const Factors& factors() const { return factors_; }

  int entry_roundings() const override { return factors_.left.rows() + 1; }
  int sum_roundings(int /*count*/) const override { return Sum::roundings; }
  double at(int i, int j) const override;
  void add_rows(Elements x, std::span<double> sum) const override;
  std::int64_t row_steps(int count) const override;
  Accumulator value(Elements x, Elements y) const override;
  Mass mass() const override;
  std::optional<std::vector<Entry>> entries(std::int64_t limit, Meter& meter) const override;

 private:
  std::unique_ptr<Coupling> make_transposed() const override;

  Factors factors_;
};

class KroneckerCoupling final : public Coupling {
 public:
  explicit KroneckerCoupling(Kronecker parts);
  const Kronecker& parts() const { return parts_; }

  int entry_roundings() const override { return 1; }
  double at(int i, int j) const override;
  void add_rows(Elements x, std::span<double> sum) const override;
  std::int64_t row_steps(int count) const override;
  Accumulator value(Elements x, Elements y) const override;
  Mass mass() const override;
  std::optional<std::vector<Entry>> entries(std::int64_t limit, Meter& meter) const override;

 private:
  std::unique_ptr<Coupling> make_transposed() const override;

  Kronecker parts_;
};

/// sign · Q. A dense matrix is not copied, and must outlive the result.
std::shared_ptr<const Coupling> make_coupling(const Interaction& interaction, int rows, int columns, double sign,
                                              Meter* meter = nullptr);

/// A coupling that owns its matrix.
std::shared_ptr<const Coupling> dense_coupling(Matrix matrix);

/// All of Q written out.
Matrix expand(const Coupling& q, Meter& meter);

}  // namespace copic
