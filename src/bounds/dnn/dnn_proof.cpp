#include "bounds/dnn/dnn_proof.hpp"

#include <cmath>

namespace copic {
namespace {

constexpr int most_shifts = 10;
constexpr double shift_margin = 1.005;
constexpr double least_shift = 2e-5;

double dot_of(std::span<const double> a, const double* b) { return std::transform_reduce(a.begin(), a.end(), b, 0.0); }

/// The lower triangle of P. Its first column has all that is linear.
struct PricedCuts {
  PricedCuts(const DnnProblem& problem, std::span<const PricedCut> cuts, double scale, Meter& meter)
      : entries(Matrix::zeros(problem.size(), problem.size())) {
    for (const auto& [cut, given] : cuts) {
      const double price = scale * given;
      if (price == 0) continue;
      ensure(price > 0 || cut->is_tight, "the price of an inequality is not negative");
      meter.tick(30 + 5 * length(cut->left) * length(cut->right));
      for_lifted_terms(*cut, problem, [&](int i, int j, double a, double b) {
        entries(i, j) += (j == 0 ? price : price / 2) * a * b;
        size += std::abs(price * a * b);
        ++terms;
      });
    }
  }

  Matrix entries;
  double size = 0;  ///< Of all terms of zᵀPz.
  double terms = 0;
};

/// The lower triangle of N, with the signs that the floor needs.
Matrix signed_multipliers(const DnnProblem& problem, const Splitting& splitting, const Lines& guess,
                          const Matrix& cuts) {
  Matrix result = Matrix::zeros(problem.size(), problem.size());
  for (int i = 0; i < problem.size(); ++i) {
    for (int j = 0; j <= i; ++j) {
      const double value = splitting.scale * guess[i * splitting.stride + j];
      const bool is_free = i < problem.binaries() && (j == 0 || j == i || problem.cost(i, j) == infinity);
      result(i, j) = is_free ? value : std::max(value, cuts(i, j));
    }
  }
  return result;
}

/// The lower triangle of S, without the shift.
struct DualSlack {
  DualSlack(const DnnProblem& problem, const Splitting& splitting, const Matrix& multipliers, Meter& meter)
      : entries(Matrix::zeros(problem.size(), problem.size())) {
    const int size = problem.size();
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j <= i; ++j) {
        const double cost = i < problem.binaries() && problem.cost(i, j) != infinity ? problem.cost(i, j) : 0;
        entries(i, j) = cost - multipliers(i, j);
        largest = std::max(largest, std::abs(cost) + 2 * std::abs(multipliers(i, j)));
      }
    }
    const Matrix prices = splitting.face.prices();
    std::vector<double> sizes(size);
    for (int r = 0; r < prices.rows(); ++r) {
      const double largest_price = splitting.scale * mass_of(prices.row(r)).largest();
      for (const auto [i, weight] : problem.equations[r]) {
        meter.tick(size);
        const double factor = splitting.scale * weight;
        sizes[i] += std::abs(weight) * largest_price;
        for (int j = 0; j <= i; ++j) entries(i, j) += factor * prices(r, j);
        for (int j = i; j < size; ++j) entries(j, i) += factor * prices(r, j);
      }
    }
    largest += 2 * std::ranges::max(sizes);
  }

  Matrix entries;
  double largest = 0;  ///< No entry's terms are larger in all.
};

}  // namespace

bool DnnProof::find(const DnnProblem& problem, const Splitting& splitting, const DnnMultipliers& multipliers,
                    bool has_cardinality) {
  problem_ = &problem;
  const int size = problem.size();
  meter_.tick(7 * size * size);
  const PricedCuts cuts(problem, multipliers.cuts, splitting.scale, meter_);
  margins_ = signed_multipliers(problem, splitting, multipliers.total, cuts.entries);
  const DualSlack slack(problem, splitting, margins_, meter_);
  double shift = splitting.scale * (least_shift - multipliers.lowest * shift_margin);
  std::vector<double> diagonal(size);
  for (int attempt = 1;; ++attempt) {
    for (int i = 0; i < size; ++i) diagonal[i] = slack.entries(i, i) + shift;
    if (cholesky_.factor(slack.entries, diagonal, meter_)) break;
    if (attempt == most_shifts) return false;
    shift *= 1 + 0.1 * attempt * attempt;
  }
  // The terms of an entry of S have a total size of at most `largest` + shift. So those of zᵀSz, and those of the floor
  // at z, have at most that times (Σ z)², but for those of P. With n places and k equations, a term is rounded
  // - in S: twice as a product, twice for each equation that adds to its entry, and once with the shift: 2k + 3;
  // - in the floor: fewer than n times among the partners, k + 3 times for the slacks, and 5 times in a price or the
  //   constant: n + k + 8;
  // - in P: twice as a product, at most once for each other term, and then in the floor.
  const double sum = problem.largest_sum;
  const double weighted_sum = sum * (slack.largest + shift);
  const double error = rounding_error(3.0 * length(problem.equations) + size + 11, sum * weighted_sum) +
                       rounding_error(cuts.terms + 2 * size + 10, cuts.size) + cholesky_.allowance(sum, weighted_sum);
  constant_ = margins_(0, 0) - cuts.entries(0, 0) - shift - error;
  for (int i = 1; i < problem.binaries(); ++i) {
    margins_(i, 0) = margins_(i, i) + 2 * margins_(i, 0) - cuts.entries(i, 0) - shift;
    for (int j = 1; j < i; ++j)
      margins_(i, j) = problem.cost(i, j) == infinity ? infinity : margins_(i, j) - cuts.entries(i, j);
  }
  for (int s = 0; s < length(problem.slacks); ++s) {
    const PlaceForm& equation = problem.equations.end()[s - length(problem.slacks)];
    const double factor = shift * problem.slack_tops[s] / equation.back().weight;
    for (const auto [i, weight] : std::span(equation).first(equation.size() - 1))
      (i == 0 ? constant_ : margins_(i, 0)) += factor * weight;
  }
  ungrouped_ = indices(problem.binaries());
  for (const Member& group : problem.groups) {
    for (const int i : group) ungrouped_[i] = 0;
  }
  std::erase(ungrouped_, 0);
  prices_.assign(problem.fix.size(), 0);
  for (int i = 1; i < problem.binaries(); ++i)
    prices_[problem.open[i - 1]] = margins_(i, 0) + cheapest_partners(i, has_cardinality);
  substitution_error_ = rounding_error(size, std::sqrt(sum * weighted_sum));
  first_column_ = solve_for(0);
  curvature_ = least_square(1, 0, first_column_, 1);
  return std::isfinite(constant_);
}

double DnnProof::cheapest_partners(int place, bool has_cardinality) const {
  meter_.tick(8 * problem_->binaries());
  double by_groups = 0;
  for (const Member& group : problem_->groups) {
    double least = infinity;
    for (const int j : group) least = std::min(least, j == place ? 0 : pair_price(place, j));
    by_groups += least;
  }
  if (!has_cardinality || ungrouped_.empty()) return by_groups;
  std::vector<double> pairs;
  int wanted = problem_->most_to_come - 1;
  for (int j = 1; j < problem_->binaries() && wanted > 0; ++j) {
    if (j == place) continue;
    if (pair_price(place, j) > 0) pairs.push_back(pair_price(place, j));
    if (pair_price(place, j) == 0) --wanted;
  }
  if (wanted <= 0) return by_groups;
  if (wanted > length(pairs)) return infinity;
  std::nth_element(pairs.begin(), pairs.begin() + wanted - 1, pairs.end());
  return std::max(by_groups, std::reduce(pairs.begin(), pairs.begin() + wanted));
}

double DnnProof::prices_with(int place) const {
  meter_.tick(5 * problem_->binaries());
  const auto beside = [&](int j) { return j == place ? 0 : margins_(j, 0) + 2 * pair_price(place, j); };
  double total = margins_(place, 0);
  for (const Member& group : problem_->groups) {
    double least = infinity;
    for (const int j : group) least = std::min(least, beside(j));
    total = add_down(total, least);
  }
  for (const int j : ungrouped_) total = add_down(total, std::min(0.0, beside(j)));
  return total;
}

/// A column of L⁻¹, by forward substitution.
std::vector<double> DnnProof::solve_for(int place) const {
  const int size = problem_->size();
  meter_.tick((size - place) * (20 + (size - place) / 6));
  std::vector<double> column(size);
  for (int i = place; i < size; ++i) {
    const double* row = cholesky_.row(i);
    column[i] = ((i == place ? 1 : 0) - dot_of({row + place, row + i}, &column[place])) / row[i];
  }
  return column;
}

// The computed columns v and u, for z_0 and for a variable z_i, have z_0 = v·(Lᵀz + δ) and z_i = u·(Lᵀz + δ′). Each δ
// is at most n roundings of Σ z_k·|row k of L|, which is `substitution_error_`. So, with reach = |α|·|v| + |β|·|u|,
//
//     |αv + βu| · |Lᵀz| ≥ α·z_0 + β·z_i − reach · substitution_error_.
//
// The vector's entries are off by 2 roundings of the reach, and `product`, which is α·z_0 + β·z_i, by one of its own
// size. Taking 0.9999 covers that one, and the n + 10 of the lengths and the rest.
double DnnProof::least_square(double first, double own, std::span<const double> column, double product) const {
  double squares = 0;
  for (std::size_t k = 0; k < column.size(); ++k) squares += std::pow(first * first_column_[k] + own * column[k], 2);
  const double reach = std::abs(first) * std::sqrt(dot_of(first_column_, first_column_.data())) +
                       std::abs(own) * std::sqrt(dot_of(column, column.data()));
  const double least =
      (0.9999 * product - reach * substitution_error_) / (std::sqrt(squares) + rounding_error(3, reach));
  return least > 0 && squares > 1e-250 && least < 1e150 ? least * least : 0;
}

/// The best α and β come from the Gram matrix of the two columns.
std::array<double, 2> DnnProof::curvatures_at(int place) const {
  const std::vector<double> column = solve_for(place);
  const double first = dot_of(first_column_, first_column_.data());
  const double both = dot_of(column, first_column_.data()) / first;
  const double own = dot_of(column, column.data()) / first;
  return {std::max(curvature_, least_square(own - both, 1 - both, column, (own - both) + (1 - both))),
          std::max(curvature_, least_square(own, -both, column, own))};
}

}  // namespace copic
