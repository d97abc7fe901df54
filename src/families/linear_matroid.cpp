// Column bases of a matrix. A tableau holds the matrix in terms of one base, and the oracle pivots it to the next:
// O(rank · n) for each element that changes. Arithmetic is exact.
#include <cmath>

#include "families/families.hpp"
#include "families/tableau.hpp"

namespace copic {
namespace {

template <class Field>
class TableauBasis final : public Basis {
 public:
  TableauBasis(const Tableau<Field>& tableau, Elements member, Meter& meter) : tableau_(tableau, meter), meter_(meter) {
    tableau_.unlock();
    for (const int e : member) tableau_.lock(e, meter);
  }

  void circuit(int entering, std::vector<int>& result) override {
    result.clear();
    for (int r = 0; r < tableau_.rank(); ++r) {
      if (tableau_.row(r)[entering] != 0) result.push_back(tableau_.base(r));
    }
  }
  void cocircuit(int leaving, std::vector<int>& result) override {
    result.clear();
    const auto& row = tableau_.row(tableau_.row_of(leaving));
    for (int e = 0; e < length(row); ++e) {
      if (e != leaving && row[e] != 0) result.push_back(e);
    }
  }
  void exchange(int leaving, int entering) override { tableau_.pivot(tableau_.row_of(leaving), entering, meter_); }

 private:
  Tableau<Field> tableau_;
  Meter& meter_;
};

template <class Field>
class GreedyOracle final : public Oracle {
 public:
  GreedyOracle(const Tableau<Field>& tableau, Meter& meter) : Oracle(meter), tableau_(tableau, meter) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    meter().tick(std::int64_t{30 + tableau_.rank()} * length(cost));
    greedy_order(cost, fix, order_, meter());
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
class LinearMatroidSystem final : public SetSystem {
 public:
  LinearMatroidSystem(const Family& family, const LinearMatroid& matroid, Field field, Meter& meter)
      : SetSystem(family), matroid_(matroid), tableau_(matroid, field, meter) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<GreedyOracle<Field>>(tableau_, meter);
  }
  bool contains(Elements elements) const override {
    if (length(elements) != tableau_.rank()) return false;
    // Columns that are independent modulo a prime are so over the rationals, which are far slower.
    if (std::is_same_v<Field, Rationals> && are_independent(PrimeField(), matroid_, elements)) return true;
    return are_independent(tableau_.field(), matroid_, elements);
  }
  std::optional<int> cardinality() const override { return tableau_.rank(); }
  double oracle_steps() const override { return (30.0 + 2.0 * tableau_.rank() * tableau_.rank()) * size() + 50; }
  bool is_matroid() const override { return true; }
  std::unique_ptr<Basis> basis(Elements member, Meter& meter) const override {
    return std::make_unique<TableauBasis<Field>>(tableau_, member, meter);
  }

 private:
  const LinearMatroid& matroid_;
  Tableau<Field> tableau_;
};

/// Hadamard's bound on the minors, by rows.
double log2_largest_minor(const LinearMatroid& matroid, Meter& meter) {
  double bits = 0;
  std::vector<double> squares;
  for (const auto& row : matroid.matrix) {
    meter.tick(std::int64_t{50} * length(row));
    squares.clear();
    for (const std::int64_t value : row) squares.push_back(std::pow(static_cast<double>(value), 2));
    std::sort(squares.rbegin(), squares.rend());
    squares.resize(std::min(squares.size(), matroid.matrix.size()));
    bits += std::log2(std::max(1.0, std::accumulate(squares.begin(), squares.end(), 0.0))) / 2;
  }
  return bits;
}

}  // namespace

SystemPointer make_system(const Family& family, const LinearMatroid& kind, Meter& meter) {
  // A prime above every minor gives the same matroid as the rationals.
  if (kind.modulus || log2_largest_minor(kind, meter) < 60) {
    return std::make_shared<LinearMatroidSystem<PrimeField>>(
        family, kind, PrimeField(kind.modulus.value_or(PrimeField::mersenne)), meter);
  }
  return std::make_shared<LinearMatroidSystem<Rationals>>(family, kind, Rationals{}, meter);
}

}  // namespace copic
