// Exact linear algebra for linear matroids, over a prime field or the rationals.
#pragma once

#include <gmpxx.h>

#include <type_traits>

#include "core/set_system.hpp"
#include "tools/prime_field.hpp"
#include "tools/spare_memory.hpp"

namespace copic {

struct Rationals {
  using Value = mpq_class;
  static Value from(std::int64_t value) { return static_cast<long>(value); }
  static Value subtract(const Value& a, const Value& b) { return a - b; }
  static Value multiply(const Value& a, const Value& b) { return a * b; }
  static Value inverse(const Value& a) { return 1 / a; }
};

template <class Field>
using FieldRow = std::vector<typename Field::Value>;

/// Called before a row is written. A rational is a ratio of minors, which grow by up to a word for each row.
template <class Field>
void account_for_row(std::int64_t entries, int rows, Meter& meter) {
  constexpr bool rational = std::is_same_v<Field, Rationals>;
  meter.tick((rational ? 200 : 4) * entries);
  if (rational && entries * rows > 1000) require_spare_memory(entries * (128 + 16 * rows));
}

template <class Field>
void scale_to_one(const Field& field, FieldRow<Field>& lead, int column) {
  const auto scale = field.inverse(lead[column]);
  for (auto& value : lead) {
    if (value != 0) value = field.multiply(value, scale);
  }
}

/// Subtracts the multiple of `lead`, which is 1 in this column, that makes the row 0 there.
template <class Field>
void eliminate(const Field& field, FieldRow<Field>& row, const FieldRow<Field>& lead, int column) {
  const auto factor = row[column];
  if (std::is_same_v<Field, PrimeField> && factor == 1) {
    // Modulo 2, this is the only case.
    for (std::size_t e = 0; e < row.size(); ++e) row[e] = field.subtract(row[e], lead[e]);
    return;
  }
  for (std::size_t e = 0; e < row.size(); ++e) {
    if (lead[e] != 0) row[e] = field.subtract(row[e], field.multiply(factor, lead[e]));
  }
}

template <class Field>
int first_nonzero(const FieldRow<Field>& row) {
  return static_cast<int>(std::find_if(row.begin(), row.end(), [](const auto& v) { return v != 0; }) - row.begin());
}

/// Looks at these columns alone, so its time does not depend on how many others there are.
template <class Field>
bool are_independent(const Field& field, const LinearMatroid& matroid, Elements columns) {
  std::vector<FieldRow<Field>> leads;
  std::vector<int> pivots;
  for (const int e : columns) {
    FieldRow<Field> vector;
    for (const auto& given : matroid.matrix) vector.push_back(field.from(given[e]));
    for (int k = 0; k < length(leads); ++k) {
      if (vector[pivots[k]] != 0) eliminate(field, vector, leads[k], pivots[k]);
    }
    if (pivots.emplace_back(first_nonzero<Field>(vector)) == length(vector)) return false;
    scale_to_one(field, vector, pivots.back());
    leads.push_back(std::move(vector));
  }
  return true;
}

/// A matrix in terms of one of its column bases: row r is 1 at base(r), and 0 at the rest of the base. After `Stopped`
/// it is fit for nothing.
template <class Field>
class Tableau {
 public:
  Tableau(const LinearMatroid& matroid, Field field, Meter& meter) : field_(field) {
    for (const auto& given : matroid.matrix) {
      account_for_row<Field>(length(given), length(matroid.matrix), meter);
      auto& row = rows_.emplace_back();
      row.reserve(given.size());
      for (const std::int64_t value : given) row.push_back(field_.from(value));
    }
    base_.assign(rows_.size(), -1);
    for (int r = 0; r < rank();) {
      if (const int column = first_nonzero<Field>(rows_[r]); column < length(rows_[r])) {
        pivot(r++, column, meter);
      } else {
        rows_.erase(rows_.begin() + r);
        base_.pop_back();
      }
    }
  }
  Tableau(const Tableau& other, Meter& meter) : field_(other.field_), base_(other.base_) {
    for (const auto& row : other.rows_) {
      account_for_row<Field>(length(row), other.rank(), meter);
      rows_.push_back(row);
    }
  }

  const Field& field() const { return field_; }
  int rank() const { return length(rows_); }
  const FieldRow<Field>& row(int r) const { return rows_[r]; }
  int base(int r) const { return base_[r]; }
  int row_of(int element) const {
    return static_cast<int>(std::find(base_.begin(), base_.end(), element) - base_.begin());
  }

  void unlock() { locked_.assign(rank(), 0); }
  /// Makes the element part of the base until `unlock`, unless the locked ones span it.
  bool lock(int element, Meter& meter) {
    for (int r = 0; r < rank(); ++r) {
      if (locked_[r] || rows_[r][element] == 0) continue;
      if (base_[r] != element) pivot(r, element, meter);
      locked_[r] = 1;
      return true;
    }
    return false;
  }

  void pivot(int r, int column, Meter& meter) {
    auto& lead = rows_[r];
    account_for_row<Field>(length(lead), rank(), meter);
    scale_to_one(field_, lead, column);
    for (auto& row : rows_) {
      account_for_row<Field>(length(row), rank(), meter);
      if (&row != &lead && row[column] != 0) eliminate(field_, row, lead, column);
    }
    base_[r] = column;
  }

 private:
  Field field_;
  std::vector<FieldRow<Field>> rows_;
  std::vector<int> base_;
  std::vector<char> locked_;
};

}  // namespace copic
