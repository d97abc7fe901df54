// Column bases of a matrix. A tableau holds the matrix in terms of one base, and the oracle pivots it to the next:
// O(rank · n) for each element that changes. Arithmetic is exact.
#include <gmpxx.h>

#include <cmath>

#include "core/prime_field.hpp"
#include "families/families.hpp"

namespace copic {
namespace {

struct Rationals {
  using Value = mpq_class;
  static Value from(std::int64_t value) { return static_cast<long>(value); }
  static Value subtract(const Value& a, const Value& b) { return a - b; }
  static Value multiply(const Value& a, const Value& b) { return a * b; }
  static Value inverse(const Value& a) { return 1 / a; }
};

template <class Field>
class Tableau final : public Basis {
 public:
  Tableau(const LinearMatroid& matroid, Field field) : field_(field) {
    for (const auto& given : matroid.matrix) {
      auto& row = rows_.emplace_back();
      for (const std::int64_t value : given) row.push_back(field_.from(value));
    }
    base_.assign(rows_.size(), -1);
    for (int r = 0; r < length(rows_);) {
      const auto first = std::find_if(rows_[r].begin(), rows_[r].end(), [](const auto& v) { return v != 0; });
      if (first != rows_[r].end()) {
        pivot(r, static_cast<int>(first - rows_[r].begin()));
        ++r;
      } else {
        rows_.erase(rows_.begin() + r);
        base_.pop_back();
      }
    }
  }

  int rank() const { return length(rows_); }
  void unlock() { locked_.assign(rank(), 0); }
  /// Makes the element part of the base for good, unless the locked ones span it.
  bool lock(int element, Meter& meter) {
    for (int r = 0; r < rank(); ++r) {
      if (locked_[r] || rows_[r][element] == 0) continue;
      if (base_[r] != element) {
        meter.tick(std::int64_t{std::is_same_v<Field, Rationals> ? 200 : 4} * rank() * length(rows_[r]));
        pivot(r, element);
      }
      locked_[r] = 1;
      return true;
    }
    return false;
  }
  bool lock_all(Elements elements) {
    Meter unlimited;
    unlock();
    return std::all_of(elements.begin(), elements.end(), [&](int e) { return lock(e, unlimited); });
  }

  void circuit(int entering, std::vector<int>& result) override {
    result.clear();
    for (int r = 0; r < rank(); ++r) {
      if (rows_[r][entering] != 0) result.push_back(base_[r]);
    }
  }
  void cocircuit(int leaving, std::vector<int>& result) override {
    result.clear();
    const auto& row = rows_[row_of(leaving)];
    for (int e = 0; e < length(row); ++e) {
      if (e != leaving && row[e] != 0) result.push_back(e);
    }
  }
  void exchange(int leaving, int entering) override { pivot(row_of(leaving), entering); }

 private:
  int row_of(int element) const {
    return static_cast<int>(std::find(base_.begin(), base_.end(), element) - base_.begin());
  }
  void pivot(int r, int column) {
    auto& lead = rows_[r];
    const auto scale = field_.inverse(lead[column]);
    for (auto& value : lead) value = field_.multiply(value, scale);
    for (auto& row : rows_) {
      if (&row == &lead || row[column] == 0) continue;
      const auto factor = row[column];
      for (std::size_t e = 0; e < row.size(); ++e) row[e] = field_.subtract(row[e], field_.multiply(factor, lead[e]));
    }
    base_[r] = column;
  }

  Field field_;
  std::vector<std::vector<typename Field::Value>> rows_;
  std::vector<int> base_;
  std::vector<char> locked_;
};

template <class Field>
class GreedyOracle final : public Oracle {
 public:
  GreedyOracle(Tableau<Field> tableau, Meter& meter) : Oracle(meter), tableau_(std::move(tableau)) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    meter().tick(std::int64_t{30 + tableau_.rank()} * length(cost));
    greedy_order(cost, fix, order_);
    tableau_.unlock();
    for (const auto [price, e] : order_) {
      if (tableau_.lock(e, meter())) {
        answer.member.push_back(e);
      } else if (fix[e] == Fix::in) {
        return;
      }
    }
    answer.found = length(answer.member) == tableau_.rank();
  }

  Tableau<Field> tableau_;
  std::vector<Priced> order_;
};

template <class Field>
class LinearSystem final : public SetSystem {
 public:
  LinearSystem(const Family& family, const LinearMatroid& matroid, Field field)
      : SetSystem(family), tableau_(matroid, field) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<GreedyOracle<Field>>(tableau_, meter);
  }
  bool contains(Elements elements) const override {
    return length(elements) == tableau_.rank() && Tableau<Field>(tableau_).lock_all(elements);
  }
  std::optional<int> cardinality() const override { return tableau_.rank(); }
  double oracle_steps() const override { return (30.0 + 2.0 * tableau_.rank() * tableau_.rank()) * size() + 50; }
  bool is_matroid() const override { return true; }
  std::unique_ptr<Basis> basis(Elements member) const override {
    auto result = std::make_unique<Tableau<Field>>(tableau_);
    result->lock_all(member);
    return result;
  }

 private:
  Tableau<Field> tableau_;
};

/// Hadamard's bound on the minors, by rows.
double log2_largest_minor(const LinearMatroid& matroid) {
  double bits = 0;
  std::vector<double> squares;
  for (const auto& row : matroid.matrix) {
    squares.clear();
    for (const std::int64_t value : row) squares.push_back(std::pow(static_cast<double>(value), 2));
    std::sort(squares.rbegin(), squares.rend());
    squares.resize(std::min(squares.size(), matroid.matrix.size()));
    bits += std::log2(std::max(1.0, std::accumulate(squares.begin(), squares.end(), 0.0))) / 2;
  }
  return bits;
}

}  // namespace

SystemPointer make_system(const Family& family, const LinearMatroid& kind) {
  // A prime above every minor gives the same matroid as the rationals.
  if (kind.modulus || log2_largest_minor(kind) < 60) {
    return std::make_shared<LinearSystem<PrimeField>>(family, kind,
                                                      PrimeField(kind.modulus.value_or(PrimeField::mersenne)));
  }
  return std::make_shared<LinearSystem<Rationals>>(family, kind, Rationals{});
}

}  // namespace copic
