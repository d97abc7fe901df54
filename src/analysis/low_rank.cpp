#include "analysis/low_rank.hpp"

#include <cmath>

#include "algebra/factorization.hpp"
#include "analysis/product_size.hpp"
#include "analysis/structure.hpp"
#include "tools/random.hpp"

namespace copic {
namespace {

constexpr int sampled_terms = highest_low_rank + 4;
constexpr int highest_approximate_rank = 4;
/// The most of the matrix's energy that an approximation may leave over.
constexpr double largest_leftover = 0.05;

/// A matrix as leftᵀ·right plus a residual, with the size of that.
struct Split {
  Factors factors;
  double negative = 0;  ///< The sum of the residual's negative entries, in size.
  double lowest = 0;    ///< The size of its most negative entry.
  bool exact = true;
  bool as_given = false;
  bool explains = true;

  int rank() const { return factors.left.rows(); }
};

Matrix top_rows(const Matrix& matrix, int count) {
  const auto values = matrix.values().first(std::size_t{1} * count * matrix.columns());
  return Matrix::from_values(count, matrix.columns(), {values.begin(), values.end()});
}

Factors leading_terms(const Spectrum& spectrum, int count) {
  return {top_rows(spectrum.factors.left, count), top_rows(spectrum.factors.right, count)};
}

double energy(Costs values) { return std::inner_product(values.begin(), values.end(), values.begin(), 0.0); }

double largest_residual(const Matrix& matrix, const Factors& factors) {
  const FactorCoupling model(factors);
  double largest = 0;
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.columns(); ++j) largest = std::max(largest, std::abs(matrix(i, j) - model.at(i, j)));
  }
  return largest;
}

/// The exact rank if it is low, or else the place of the sharpest drop that leaves little over.
std::optional<int> useful_rank(const Spectrum& spectrum, double total_energy) {
  if (spectrum.numerical_rank() <= highest_low_rank) return spectrum.numerical_rank();
  const Costs values = spectrum.values;
  std::optional<int> best;
  for (int r = 1; r <= highest_approximate_rank; ++r) {
    if (energy(values.first(r)) < (1 - largest_leftover) * total_energy) continue;
    if (!best || values[r - 1] * values[*best] > values[*best - 1] * values[r]) best = r;
  }
  return best;
}

/// A random 32×32 part rules out most matrices in no time.
bool sample_looks_low_rank(int rows, int columns, const std::function<double(int, int)>& entry, Meter& meter) {
  constexpr int size = 32;
  if (rows <= size || columns <= size) return true;
  Random random(1);
  std::vector<int> picked(size);
  for (int& j : picked) j = random.below(columns);
  Matrix sample = Matrix::zeros(size, size);
  for (int a = 0; a < size; ++a) {
    const int i = random.below(rows);
    for (int b = 0; b < size; ++b) sample(a, b) = entry(i, picked[b]);
  }
  return useful_rank(leading_spectrum(sample, sampled_terms, meter), energy(sample.values())).has_value();
}

std::optional<Split> split_matrix(const Matrix& matrix, Meter& meter) {
  const Spectrum spectrum = leading_spectrum(matrix, sampled_terms, meter);
  const auto rank = useful_rank(spectrum, energy(matrix.values()));
  if (!rank) return std::nullopt;
  Split split{leading_terms(spectrum, *rank)};
  split.exact = *rank == spectrum.numerical_rank();
  std::vector<double> residual;
  std::int64_t explained = 0;  // The entries that the factors get roughly right, less the others.
  for (int i = 0; i < matrix.rows(); ++i) {
    meter.tick((3 + *rank) * matrix.columns());
    residual.assign(matrix.row(i).begin(), matrix.row(i).end());
    for (int p = 0; p < *rank; ++p) {
      for (int j = 0; j < matrix.columns(); ++j) residual[j] -= split.factors.left(p, i) * split.factors.right(p, j);
    }
    for (const double value : residual) {
      split.negative -= std::min(value, 0.0);
      split.lowest = std::max(split.lowest, -value);
    }
    for (int j = 0; j < matrix.columns(); ++j) {
      if (matrix(i, j) != 0) explained += std::abs(residual[j]) < std::abs(matrix(i, j)) / 2 ? 1 : -1;
    }
  }
  split.negative += rounding_error(static_cast<double>(matrix.values().size()), split.negative);
  split.explains = explained >= 0;
  return split;
}

/// The terms of `a`, and those of `b` negated.
Factors difference(const Factors& a, const Factors& b) {
  const auto stacked = [](const Matrix& top, const Matrix& bottom, double sign) {
    std::vector<double> values(top.values().begin(), top.values().end());
    for (const double value : bottom.values()) values.push_back(sign * value);
    return Matrix::from_values(top.rows() + bottom.rows(), top.columns(), std::move(values));
  };
  return {stacked(a.left, b.left, 1), stacked(a.right, b.right, -1)};
}

/// At most `counts` entries of the vectors on either side are not 0.
std::optional<Split> split_factors(const Factors& factors, std::array<double, 2> counts, Meter& meter) {
  if (factors.left.rows() == 1 &&
      mass_of(factors.left.values()).largest() * mass_of(factors.right.values()).largest() > 0) {
    return Split{.factors = factors, .as_given = true};
  }
  const Spectrum spectrum = product_spectrum(factors, meter);
  const auto rank = useful_rank(spectrum, energy(spectrum.values));
  if (!rank) return std::nullopt;
  // Factors that are far from orthogonal would make poor coordinates.
  if (*rank == factors.left.rows() && (*rank == 0 || spectrum.values.back() > 0.02 * spectrum.values[0]))
    return Split{.factors = factors, .as_given = true};
  Split split{.factors = leading_terms(spectrum, *rank), .exact = *rank == spectrum.numerical_rank()};
  const auto size_with = [](double count) {
    return [count](Costs values) {
      const Mass mass = mass_of(values);
      return std::min(mass.positive + mass.negative, count * mass.largest());
    };
  };
  split.negative = product_size(difference(factors, split.factors), size_with(counts[0]), size_with(counts[1]), meter);
  split.lowest = split.negative;
  return split;
}

/// Factors of a Q that is too large to write out, and the most that they are off by in an entry.
std::optional<std::pair<Factors, double>> compact_factors(const Coupling& q, Meter& meter) {
  if (const auto* sparse = dynamic_cast<const SparseCoupling*>(&q)) {
    // One term for each row that has an entry, or else for each such column.
    for (const bool flip : {false, true}) {
      const auto& view = flip ? static_cast<const SparseCoupling&>(q.transposed()) : *sparse;
      std::vector<int> used = indices(view.rows());
      std::erase_if(used, [&](int i) { return view.row(i).empty(); });
      if (length(used) > highest_low_rank) continue;
      Factors factors{Matrix::zeros(length(used), view.rows()), Matrix::zeros(length(used), view.columns())};
      for (int p = 0; p < length(used); ++p) {
        factors.left(p, used[p]) = 1;
        view.copy_row(used[p], factors.right.row(p));
      }
      if (flip) std::swap(factors.left, factors.right);
      return std::pair(std::move(factors), 0.0);
    }
    return std::nullopt;
  }
  const auto& [a, b] = dynamic_cast<const KroneckerCoupling&>(q).parts();
  const Spectrum outer = leading_spectrum(a, sampled_terms, meter);
  const Spectrum inner = leading_spectrum(b, sampled_terms, meter);
  const int rank = outer.numerical_rank() * inner.numerical_rank();
  if (rank > highest_low_rank || rank == 0) return std::nullopt;
  Factors factors{Matrix::zeros(rank, q.rows()), Matrix::zeros(rank, q.columns())};
  for (int p = 0; p < rank; ++p) {
    const int s = p / inner.numerical_rank();
    const int t = p % inner.numerical_rank();
    for (int i = 0; i < q.rows(); ++i)
      factors.left(p, i) = outer.factors.left(s, i / b.rows()) * inner.factors.left(t, i % b.rows());
    for (int j = 0; j < q.columns(); ++j)
      factors.right(p, j) = outer.factors.right(s, j / b.columns()) * inner.factors.right(t, j % b.columns());
  }
  const auto error_of = [](const Matrix& matrix, const Spectrum& spectrum) {
    return largest_residual(matrix, leading_terms(spectrum, spectrum.numerical_rank()));
  };
  const double error =
      error_of(a, outer) * mass_of(b.values()).largest() + error_of(b, inner) * mass_of(a.values()).largest();
  return std::pair(std::move(factors), 2 * error);
}

/// Coordinates along a hull, as costs of their pivots.
Matrix on_pivots(const Matrix& coordinates, const Hull& hull, int size) {
  Matrix result = Matrix::zeros(coordinates.rows(), size);
  for (int p = 0; p < coordinates.rows(); ++p) {
    for (int k = 0; k < hull.dimension(); ++k)
      result(p, hull.direction(k)[0].element) = coordinates(p, k) / hull.direction(k)[0].weight;
  }
  return result;
}

class Finder {
 public:
  explicit Finder(Structure& structure)
      : structure_(structure),
        instance_(structure.instance()),
        q_(instance_.q()),
        meter_(structure.meter()),
        pairs_(1.0 * instance_.x().system->largest_member() * instance_.y().system->largest_member()) {}

  std::shared_ptr<const LowRank> find() {
    constexpr double largest_expansion = 4e6;
    if (const auto* given = dynamic_cast<const FactorCoupling*>(&q_)) {
      factors_ = &given->factors();
    } else if (structure_.is_compact() && 1.0 * q_.rows() * q_.columns() > largest_expansion) {
      if (!(derived_ = compact_factors(q_, meter_))) return nullptr;
      factors_ = &derived_->first;
    }
    auto plain = split_as_given();
    // Removing a last term is the business of linearization, and free sides have nothing to remove.
    const bool settled =
        (plain && plain->exact && plain->rank() <= 1) || (instance_.x().is_free() && instance_.y().is_free());
    const Reduction* reduction = settled ? nullptr : structure_.reduction();
    auto reduced = reduction ? split_reduced(*reduction) : std::nullopt;
    const auto badness = [](const std::optional<Split>& split) {
      return !split ? 1000 : split->rank() + (split->exact ? 0 : 100);
    };
    if (badness(reduced) < badness(plain)) return std::make_shared<LowRank>(shifted_model(*reduced, *reduction));
    return plain ? std::make_shared<LowRank>(model(std::move(*plain))) : nullptr;
  }

 private:
  std::array<double, 2> member_sizes(double factor) const {
    return {factor * instance_.x().system->largest_member(), factor * instance_.y().system->largest_member()};
  }

  std::optional<Split> split_as_given() {
    if (factors_) return split_factors(*factors_, member_sizes(1), meter_);
    if (!sample_looks_low_rank(
            q_.rows(), q_.columns(), [&](int i, int j) { return q_.at(i, j); }, meter_))
      return std::nullopt;
    return split_matrix(expand(q_, meter_), meter_);
  }

  std::optional<Split> split_reduced(const Reduction& reduction) {
    if (factors_) return split_factors(reduction.of_factors(*factors_), member_sizes(2), meter_);
    const int rows = reduction.hulls[0].dimension();
    const int columns = reduction.hulls[1].dimension();
    if (!sample_looks_low_rank(
            rows, columns, [&](int k, int l) { return reduction.entry(q_, k, l); }, meter_))
      return std::nullopt;
    Matrix matrix = Matrix::zeros(rows, columns);
    for (int k = 0; k < rows; ++k) reduction.row(q_, k, matrix.row(k), meter_);
    auto split = split_matrix(matrix, meter_);
    // Coordinates x − x₀ have both signs, so the residual's positive entries count too.
    if (split) {
      split->lowest = largest_residual(matrix, split->factors);
      split->negative = infinity;
    }
    return split;
  }

  double terms_of(const Factors& factors) const {
    double terms = 0;
    for (int p = 0; p < factors.left.rows(); ++p)
      terms += size_on(instance_.x(), factors.left.row(p)) * size_on(instance_.y(), factors.right.row(p));
    return terms;
  }

  LowRank model(Split split) const {
    const double remainder =
        std::min(split.negative, pairs_ * split.lowest) + (derived_ ? pairs_ * derived_->second : 0);
    // A residual is rounded for each term, and the remainder in a few steps.
    const double rounding =
        split.as_given ? 0 : rounding_error(2 * split.rank() + 8, remainder + terms_of(split.factors));
    return {.factors = std::move(split.factors),
            .linear = {instance_.x().cost, instance_.y().cost, instance_.offset()},
            .remainder = remainder + rounding,
            .exact = split.exact,
            .as_given = split.as_given && !derived_,
            .explains = split.explains};
  }

  /// Multiplies out Σₚ (leftₚ·(x − x₀)) (rightₚ·(y − y₀)), and adds the reduction's linear part.
  LowRank shifted_model(const Split& split, const Reduction& reduction) const {
    const double coordinates =
        std::min(4 * pairs_, 1.0 * reduction.hulls[0].dimension() * reduction.hulls[1].dimension());
    const double entry_error =
        (derived_ ? reduction.largest_weight() * derived_->second : 0) + reduction.entry_error(instance_);
    LowRank result{.factors = {on_pivots(split.factors.left, reduction.hulls[0], q_.rows()),
                               on_pivots(split.factors.right, reduction.hulls[1], q_.columns())},
                   .linear = reduction.linear_part(instance_),
                   .remainder = std::min(split.negative, coordinates * split.lowest) + coordinates * entry_error,
                   .exact = split.exact,
                   .shifted = true,
                   .explains = split.explains};
    // The residual, the origins' sums and multiplying out all round; there are four products for each of the model's.
    const double terms = result.remainder + 4 * terms_of(result.factors) + 3 * instance_.numbers().magnitude();
    result.remainder +=
        Reduction::linear_part_error(instance_) + rounding_error(3 * result.rank() + 2 * Sum::roundings + 4, terms);
    const auto& [left, right] = result.factors;
    LinearPart& linear = result.linear;
    for (int p = 0; p < result.rank(); ++p) {
      const double at_x = sum_over(left.row(p), reduction.origins[0]);
      const double at_y = sum_over(right.row(p), reduction.origins[1]);
      for (int i = 0; i < q_.rows(); ++i) linear.x[i] -= at_y * left(p, i);
      for (int j = 0; j < q_.columns(); ++j) linear.y[j] -= at_x * right(p, j);
      linear.constant += at_x * at_y;
    }
    for (int i = 0; i < q_.rows(); ++i) linear.x[i] += instance_.x().cost[i];
    for (int j = 0; j < q_.columns(); ++j) linear.y[j] += instance_.y().cost[j];
    linear.constant += instance_.offset();
    return result;
  }

  Structure& structure_;
  const Instance& instance_;
  const Coupling& q_;
  Meter& meter_;
  double pairs_;
  const Factors* factors_ = nullptr;
  std::optional<std::pair<Factors, double>> derived_;
};

}  // namespace

LowRank LowRank::swapped() const {
  LowRank result = *this;
  std::swap(result.factors.left, result.factors.right);
  std::swap(result.linear.x, result.linear.y);
  return result;
}

std::shared_ptr<const LowRank> find_low_rank(Structure& structure) {
  const Instance& instance = structure.instance();
  return instance.tied() || instance.q_mass().forbids ? nullptr : Finder(structure).find();
}

}  // namespace copic
