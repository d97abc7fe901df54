// Rows times variables. A row Σ a_i·x_i ≤ b stays true when it is multiplied by x_j or by 1 − x_j. Products that have a
// column use it. Each other one is replaced by the linear estimate that is safe for its sign and tightest at the point:
// x·y ≥ 0, x·y ≥ x + y − 1, x·y ≤ x or x·y ≤ y.
//
// Sources. Sherali and Adams (1990); for products without a column, Bestuzheva, Gleixner and Achterberg, "Efficient
// separation of RLT cuts for implicit and explicit bilinear products" (2023).
#include "lp/separator.hpp"

namespace copic {
namespace {

constexpr double least_product_violation = 1e-3;

class RowProducts {
 public:
  explicit RowProducts(const Formulation& model)
      : model_(model), product_with_(model.columns(), -1), known_(model.rows.size()), support_(model.rows.size()) {
    for (const SharedRow& row : model.rows) is_usable_.push_back(row->terms.size() > 1 && row->is_small_and_whole());
  }

  void operator()(Separation& cuts) {
    for (int row = 0; row < length(support_); ++row) {
      support_[row].clear();
      cuts.meter.tick(5 + 2 * length(model_.rows[row]->terms));
      for (const Term& term : model_.rows[row]->terms) {
        if (cuts.point[term.element] > whole_tolerance) support_[row].push_back(term);
      }
    }
    // With a whole factor, the facets of the pairs say as much.
    for (int j = 0; j < model_.columns(); ++j) {
      if (fractionality(cuts.point[j]) > least_product_violation) multiply_by(j, cuts);
    }
  }

 private:
  void multiply_by(int j, Separation& cuts) {
    rows_.clear();
    for (const auto [i, pair] : model_.partners.leaving(j)) {
      if (model_.pairs[pair].is_parity) continue;
      product_with_[i] = model_.pairs[pair].column;
      cuts.meter.tick(5 + 3 * length(model_.rows_at[i]));
      if (cuts.point[i] <= whole_tolerance) continue;
      for (const Term& cell : model_.rows_at[i]) {
        if (is_usable_[cell.element] && !std::exchange(known_[cell.element], 1)) rows_.push_back(cell.element);
      }
    }
    for (const int row : rows_) {
      known_[row] = 0;
      cuts.meter.tick(20 + 16 * length(support_[row]));
      for (const double sign : {1.0, -1.0}) {
        const double limit = sign > 0 ? model_.rows[row]->upper : -model_.rows[row]->lower;
        for (const bool is_complement : {false, true}) {
          if (limit < infinity) try_product(row, sign, limit, j, is_complement, cuts);
        }
      }
    }
    for (const auto arc : model_.partners.leaving(j)) product_with_[arc.head] = -1;
  }

  /// Gives `take` the terms of a linear function below (Σ sign·a_i·x_i − limit) times the factor, and returns its
  /// constant.
  double linearize(std::span<const Term> terms, double sign, double limit, int j, bool is_complement,
                   std::span<const double> point, auto take) const {
    double constant = is_complement ? -limit : 0;
    double on_factor = is_complement ? limit : -limit;
    for (const auto [i, given] : terms) {
      if (is_complement) take(i, sign * given);
      const double weight = is_complement ? -sign * given : sign * given;
      if (i != j && product_with_[i] >= 0) {
        take(product_with_[i], weight);
      } else if (i == j || (weight < 0 && point[j] < point[i])) {
        on_factor += weight;
      } else if (weight < 0) {
        take(i, weight);
      } else if (point[i] + point[j] > 1) {
        take(i, weight);
        on_factor += weight;
        constant -= weight;
      }
    }
    take(j, on_factor);
    return constant;
  }

  void try_product(int row, double sign, double limit, int j, bool is_complement, Separation& cuts) const {
    double sum = 0;
    const auto evaluate = [&](int column, double weight) { sum += weight * cuts.point[column]; };
    const double at_zero = linearize(support_[row], sign, limit, j, is_complement, cuts.point, evaluate);
    if (at_zero + sum < least_product_violation) return;
    std::vector<Term> terms;
    const auto collect = [&](int column, double weight) { terms.push_back({column, weight}); };
    const double constant = linearize(model_.rows[row]->terms, sign, limit, j, is_complement, cuts.point, collect);
    cuts.add(std::move(terms), -constant);
  }

  const Formulation& model_;
  std::vector<char> is_usable_;
  std::vector<int> product_with_;  // The column of each one's product with the factor, or -1.
  std::vector<char> known_;
  std::vector<int> rows_;
  std::vector<std::vector<Term>> support_;
};

}  // namespace

Separator separate_row_products(const Formulation& model) {
  if (model.rows.empty() || std::ranges::all_of(model.pairs, &Formulation::Pair::is_parity)) return {};
  return RowProducts(model);
}

}  // namespace copic
