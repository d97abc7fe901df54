// With the centre b = (l + u)/2, a penalty gives variable i the linear cost P·aᵢ·(aᵢ − 2b). The centres are chosen
// among the multiples of ½ so that little is left of the costs.
#include <cmath>

#include "presolve/penalties/penalty.hpp"

namespace copic {
namespace {

using Centres = std::vector<double>;

constexpr int most_rounds = 400;
constexpr double most_steps = 1e8;
constexpr int most_passes = 4;

class CentreFit {
 public:
  CentreFit(const std::vector<Penalty>& penalties, Costs cost, Meter& meter)
      : penalties_(penalties), cost_(cost), meter_(meter) {}

  /// At most one of the variables, or else the middle of the row's sums: conflicts, and the rows of an ordering.
  Centres plainest() const {
    Centres centres;
    for (const Penalty& penalty : penalties_) {
      const Range& row = penalty.row;
      centres.push_back(row.is_positive() && row.has_unit_weights() ? 0.5 : (row.least() + row.most()) / 2);
    }
    return centres;
  }

  /// Where rows depend on each other, as in a flow or an assignment, many centres leave the same costs. Those with the
  /// least Σ P·b² are the sums of one point, so the rows can hold together. Conjugate gradients on the normal equations
  /// converge to them from 0 (Hestenes and Stiefel).
  Centres least_squares() const {
    Centres centres(penalties_.size());
    Centres direction(penalties_.size());
    std::vector<double> left = costs_left(centres);
    double before = infinity;
    double first = 0;
    const double last_step = static_cast<double>(meter_.steps()) + most_steps;
    for (int round = 0; round < most_rounds && static_cast<double>(meter_.steps()) < last_step; ++round) {
      double norm = 0;
      Centres slope;
      for (const Penalty& penalty : penalties_) {
        slope.push_back(-weighted_sum(penalty.row, left));
        norm += penalty.weight * slope.back() * slope.back();
      }
      first = std::max(first, norm);
      if (!(norm > 1e-20 * first)) break;
      std::vector<double> change(left.size());
      for (int r = 0; r < length(penalties_); ++r) {
        direction[r] = slope[r] + norm / before * direction[r];
        move(r, direction[r], change);
      }
      before = norm;
      const double stride = 2 * norm / std::inner_product(change.begin(), change.end(), change.begin(), 0.0);
      for (int r = 0; r < length(centres); ++r) centres[r] += stride * direction[r];
      for (int v = 0; v < length(left); ++v) left[v] += stride * change[v];
    }
    for (double& centre : centres) {
      // Beyond "at most one", people write equations.
      const double half = std::floor(centre) + 0.5;
      centre = std::abs(centre - half) < (std::abs(half) < 1 ? 0.25 : 0.05) ? half : std::nearbyint(centre);
    }
    return centres;
  }

  /// Where choices of one lie among conflicts: raises the heaviest and longest rows by halves, while all of their
  /// variables ask for it. Unless that reaches every variable, the cliques were chance.
  Centres raised(const Centres& plain) const {
    Centres centres = plain;
    std::vector<char> is_reached(cost_.size());
    std::vector<double> left = costs_left(centres);
    std::vector<int> order = indices(length(centres));
    std::ranges::stable_sort(order, std::greater(), [&](int r) {
      return std::pair(std::ilogb(penalties_[r].weight * 1.2), penalties_[r].row.terms.size());
    });
    for (int pass = 0; pass < most_passes; ++pass) {
      for (const int r : order) {
        const auto asks = [&](const Term& term) { return left[term.element] < -0.6 * penalties_[r].weight; };
        const Range& row = penalties_[r].row;
        if (length(row.terms) < 3 || !row.is_positive() || !row.has_unit_weights() ||
            !std::ranges::all_of(row.terms, asks))
          continue;
        centres[r] += 0.5;
        move(r, 0.5, left);
        for (const Term& term : row.terms) is_reached[term.element] = 1;
      }
    }
    const auto is_covered = [&](const Penalty& penalty) {
      return std::ranges::all_of(penalty.row.terms, [&](const Term& term) { return is_reached[term.element]; });
    };
    return std::ranges::all_of(penalties_, is_covered) ? centres : plain;
  }

  double size_left(const Centres& centres) const {
    const Mass mass = mass_of(costs_left(centres));
    return mass.forbids ? infinity : mass.positive + mass.negative;
  }

 private:
  double weighted_sum(const Range& row, Costs values) const {
    meter_.tick(10 + 4 * length(row.terms));
    double sum = 0;
    for (const auto [v, weight] : row.terms) sum += weight * values[v];
    return sum;
  }
  void move(int r, double shift, std::vector<double>& left) const {
    for (const auto [v, weight] : penalties_[r].row.terms) left[v] += 2 * penalties_[r].weight * weight * shift;
  }
  /// Of the variables that are in a row.
  std::vector<double> costs_left(const Centres& centres) const {
    std::vector<double> left(cost_.size());
    for (const Penalty& penalty : penalties_) {
      for (const Term& term : penalty.row.terms) left[term.element] = cost_[term.element];
    }
    for (int r = 0; r < length(penalties_); ++r) {
      for (const auto [v, weight] : penalties_[r].row.terms) left[v] -= penalties_[r].weight * weight * weight;
      move(r, centres[r], left);
    }
    return left;
  }

  const std::vector<Penalty>& penalties_;
  Costs cost_;
  Meter& meter_;
};

}  // namespace

void fit_limits(std::vector<Penalty>& penalties, Costs cost, Meter& meter) {
  for (Penalty& penalty : penalties) {
    const auto is_negative = [](const Term& term) { return term.weight < 0; };
    if (2 * std::ranges::count_if(penalty.row.terms, is_negative) > length(penalty.row.terms)) penalty.row.negate();
  }
  const CentreFit fit(penalties, cost, meter);
  Centres best = fit.plainest();
  // Any freedom explains a little of the costs by chance.
  double to_beat = fit.size_left(best) / 2;
  for (const Centres& centres : {fit.least_squares(), fit.raised(best)}) {
    const double size = fit.size_left(centres);
    if (size < to_beat) best = centres, to_beat = size / 2;
  }
  for (int r = 0; r < length(penalties); ++r) {
    Range& row = penalties[r].row;
    const double centre = std::clamp(best[r], row.least() - 0.5, row.most() + 0.5);
    row.lower = std::floor(centre);
    row.upper = std::ceil(centre);
    penalties[r].width = row.upper - row.lower;
  }
}

}  // namespace copic
