#include "analysis/linearization.hpp"

#include <cmath>
#include <utility>

#include "algebra/factorization.hpp"
#include "analysis/product_size.hpp"
#include "analysis/structure.hpp"
#include "tools/random.hpp"

namespace copic {
namespace {

/// Looks for a witness among the members that the oracles give.
class CounterexampleSearch {
 public:
  explicit CounterexampleSearch(Structure& structure) : instance_(structure.instance()), meter_(structure.meter()) {}

  bool a_side_is_empty() const { return empty_; }

  /// Random members settle most instances before any hull is needed.
  std::optional<Counterexample> at_random() {
    Random random(1);
    Counterexample witness;
    for (const int side : {0, 1}) {
      std::vector<double> cost(part(side).size());
      const double centre = part(side).system->takes_any_signs() ? 0.5 : 0;
      for (Member& member : side == 0 ? witness.x : witness.y) {
        for (double& value : cost) value = random.unit() - centre;
        if (!cheapest(side, cost, member)) return std::nullopt;
      }
    }
    return confirmed(std::move(witness));
  }

  /// Given a direction v of y for which UᵀQv ≠ 0: the extreme x along Qv, then the extreme y along Qᵀ(x − x′).
  std::optional<Counterexample> along(std::span<const Term> direction) {
    Counterexample witness;
    std::vector<double> cost(instance_.x().size());
    std::vector<double> column(cost.size());
    for (const auto [j, weight] : direction) {
      instance_.q_transposed().copy_row(j, column);
      for (int i = 0; i < length(cost); ++i) cost[i] += weight * column[i];
    }
    if (!extremes(0, cost, witness.x)) return std::nullopt;
    cost.assign(instance_.y().size(), 0);
    instance_.q().add_rows(witness.x[0], cost);
    for (double& value : cost) value = -value;
    instance_.q().add_rows(witness.x[1], cost);
    return extremes(1, cost, witness.y) ? confirmed(std::move(witness)) : std::nullopt;
  }

 private:
  const Part& part(int side) const { return side == 0 ? instance_.x() : instance_.y(); }
  bool cheapest(int side, Costs cost, Member& member) {
    const auto oracle = part(side).system->oracle(meter_);
    const Answer& answer = oracle->minimize(cost, part(side).fix);
    empty_ = empty_ || answer.bound == infinity;
    member = sorted(answer.member);
    return answer.found && obeys(member, part(side).fix);
  }
  bool extremes(int side, std::vector<double> cost, std::array<Member, 2>& members) {
    if (!cheapest(side, cost, members[0])) return false;
    for (double& value : cost) value = -value;
    return cheapest(side, cost, members[1]);
  }
  std::optional<Counterexample> confirmed(Counterexample witness) const {
    double interaction = 0;
    for (const int a : {0, 1}) {
      meter_.tick(4 * instance_.q().row_steps(length(witness.x[a])));
      for (const int b : {0, 1})
        interaction += (a == b ? 1 : -1) * instance_.q().value(witness.x[a], witness.y[b]).value();
    }
    const double pairs =
        1.0 * (length(witness.x[0]) + length(witness.x[1])) * (length(witness.y[0]) + length(witness.y[1]));
    const double noise = instance_.q_mass().integral ? 0 : 0x1p-50 * pairs * instance_.q_mass().largest();
    return std::abs(interaction) > noise ? std::optional(std::move(witness)) : std::nullopt;
  }

  const Instance& instance_;
  Meter& meter_;
  bool empty_ = false;
};

/// The largest entry of UᵀQV in size, or the first above the tolerance.
struct Peak {
  double size = 0;
  int column = 0;

  void see(double value, int at) {
    if (std::abs(value) > size) {
      size = std::abs(value);
      column = at;
    }
  }
};

/// Empty if it runs out of steps.
std::optional<Peak> scan_rows(const Coupling& q, const Reduction& reduction, double tolerance, double most_steps,
                              Meter& meter) {
  Peak peak;
  std::vector<double> row(reduction.hulls[1].dimension());
  const std::int64_t start = meter.steps();
  for (int k = 0; k < reduction.hulls[0].dimension() && peak.size <= tolerance; ++k) {
    if (static_cast<double>(meter.steps() - start) > most_steps) return std::nullopt;
    reduction.row(q, k, row, meter);
    for (int l = 0; l < length(row); ++l) peak.see(row[l], l);
  }
  return peak;
}

std::optional<Peak> scan_sparse(const SparseCoupling& q, const Reduction& reduction, double tolerance,
                                double most_steps, Meter& meter) {
  const Hull& columns = reduction.hulls[1];
  std::vector<Entry> terms;
  for (int l = 0; l < columns.dimension(); ++l) {
    for (const auto [j, weight] : columns.direction(l)) terms.push_back({j, l, weight});
  }
  const SparseCoupling v(q.columns(), columns.dimension(), std::move(terms), &meter);
  Peak peak;
  std::vector<double> row(columns.dimension());
  std::vector<int> touched;
  const std::int64_t start = meter.steps();
  for (int k = 0; k < reduction.hulls[0].dimension() && peak.size <= tolerance; ++k) {
    if (static_cast<double>(meter.steps() - start) > most_steps) return std::nullopt;
    touched.clear();
    for (const auto [i, weight] : reduction.hulls[0].direction(k)) {
      for (const Entry& entry : q.row(i)) {
        meter.tick(5 + 4 * length(v.row(entry.column)));
        for (const Entry& term : v.row(entry.column))
          row[touched.emplace_back(term.column)] += weight * entry.value * term.value;
      }
    }
    for (const int l : touched) peak.see(std::exchange(row[l], 0), l);
  }
  return peak;
}

/// A few columns of the left factor span the others, so only their rows of the product need to be looked at.
Peak scan_factors(const Factors& given, const Reduction& reduction, Meter& meter) {
  const Factors reduced = reduction.of_factors(given);
  Peak peak;
  for (const int k : spanning_columns(reduced.left, meter)) {
    meter.tick(std::int64_t{2} * reduced.right.rows() * reduced.right.columns());
    for (int l = 0; l < reduced.right.columns(); ++l) {
      double value = 0;
      for (int p = 0; p < reduced.left.rows(); ++p) value += reduced.left(p, k) * reduced.right(p, l);
      peak.see(value, l);
    }
  }
  return peak;
}

}  // namespace

Linearization find_linearization(Structure& structure) {
  const Instance& instance = structure.instance();
  const Mass& mass = instance.q_mass();
  if (instance.tied()) return {};
  const LinearPart nothing{std::vector<double>(instance.x().size()), std::vector<double>(instance.y().size())};
  if (mass.forbids) return {};
  if (mass.largest() == 0) return {nothing};
  CounterexampleSearch search(structure);
  if (auto witness = search.at_random()) return {.witness = std::move(witness)};
  if (search.a_side_is_empty()) return {nothing};
  const Reduction* reduction = structure.reduction();
  if (!reduction) return {};

  constexpr int noise_roundings = 32;  // What was linearizable before it was written down may be this far off.
  const double entry_size = reduction->largest_weight() * mass.largest();
  const bool exact = mass.integral && entry_size <= 0x1p53;
  const double tolerance = exact ? 0 : rounding_error(noise_roundings, entry_size);
  const Coupling& q = instance.q();
  const double most_steps = structure.thorough() || !structure.is_compact() ? infinity : 3e8;
  const auto* factors = dynamic_cast<const FactorCoupling*>(&q);
  const auto sparse = factors ? nullptr : structure.sparse();
  const auto peak = factors  ? scan_factors(factors->factors(), *reduction, structure.meter())
                    : sparse ? scan_sparse(*sparse, *reduction, tolerance, most_steps, structure.meter())
                             : scan_rows(q, *reduction, tolerance, most_steps, structure.meter());
  if (!peak) return {};
  if (peak->size > tolerance) return {.witness = search.along(reduction->hulls[1].direction(peak->column))};

  // x − x₀ has at most this many non-zero coordinates, and likewise y − y₀.
  double pairs = 1;
  for (const int side : {0, 1}) {
    pairs *= std::min(reduction->hulls[side].dimension(),
                      2 * (side == 0 ? instance.x() : instance.y()).system->largest_member());
  }
  double residual = peak->size;
  if (factors && !exact) {
    const Size largest = [](Costs values) { return mass_of(values).largest(); };
    residual = product_size(reduction->of_factors(factors->factors()), largest, largest, structure.meter());
  }
  const double error = pairs * (residual + reduction->entry_error(instance));
  return {reduction->linear_part(instance), error + rounding_error(4, error) + Reduction::linear_part_error(instance)};
}

LinearPart without_constant(LinearPart part, const Reduction& reduction) {
  for (const int side : {0, 1}) {
    const Hull& hull = reduction.hulls[side];
    std::vector<double>& cost = side == 0 ? part.x : part.y;
    // What is left of the origin after moving along the hull as far as possible towards 0.
    std::vector<double> rest(cost.size());
    for (const int e : reduction.origins[side]) rest[e] = 1;
    for (int k = 0; k < hull.dimension(); ++k) {
      const auto direction = hull.direction(k);
      const double amount = rest[direction[0].element] / direction[0].weight;
      for (const auto [e, weight] : direction) rest[e] -= amount * weight;
    }
    const auto off_zero = std::find_if(rest.begin(), rest.end(), [](double value) { return std::abs(value) > 1e-9; });
    if (off_zero == rest.end()) continue;
    // That element gives an equation with a non-zero right-hand side, and a multiple of it takes the constant.
    const auto element = static_cast<int>(off_zero - rest.begin());
    const double multiple = std::exchange(part.constant, 0) / *off_zero;
    cost[element] += multiple;
    for (int k = 0; k < hull.dimension(); ++k) {
      const auto direction = hull.direction(k);
      for (const auto [e, weight] : direction) {
        if (e == element) cost[direction[0].element] -= multiple * weight / direction[0].weight;
      }
    }
    return part;
  }
  // Both hulls hold 0, which can serve as the origin.
  return {std::vector<double>(part.x.size()), std::vector<double>(part.y.size())};
}

}  // namespace copic
