// The lazy pool of the lifted relaxation. Each cut is a product of two affine forms in the variables that no solution
// makes negative, so it is linear in the lifted matrix Z. product_separation.hpp lists the kinds.
//
// The splitting has to project onto the box and the cuts together. It makes one pass of Hildreth's method in each
// iteration, from the multipliers of the last: each cut in turn moves Z, and its own multiplier, just so far that it
// holds or the multiplier is 0. After de Meijer, Sotirov, Wiegele and Zhao, "Partitioning through projections" (2023).
#pragma once

#include <unordered_map>

#include "bounds/dnn/dnn_problem.hpp"
#include "tools/lines.hpp"

namespace copic {

/// left · right ≥ 0, on the model's variables, where the element −1 stands for 1. If `is_tight` the product is 0.
struct ProductCut {
  std::vector<Term> left;
  std::vector<Term> right;
  bool is_tight = false;
};

struct PricedCut {
  std::shared_ptr<const ProductCut> cut;
  float price = 0;  ///< Not negative, unless the cut is tight.
};

/// Calls visit(i, j, a, b) for the terms a·b·Z_ij of a cut, which has 1 for each chosen variable. Either j = 0, which
/// stands for the diagonal too, or i > j > 0 and the pair may be chosen.
template <class Visit>
void for_lifted_terms(const ProductCut& cut, const DnnProblem& problem, Visit visit) {
  const auto place_of = [&](int e) {
    return e < 0 || problem.fix[e] == Fix::in ? 0 : problem.fix[e] == Fix::out ? -1 : problem.place_of[e];
  };
  for (const auto [e, a] : cut.left) {
    const int first = place_of(e);
    for (std::size_t k = 0; k < cut.right.size() && first >= 0; ++k) {
      const int second = place_of(cut.right[k].element);
      const int i = std::max(first, second);
      const int j = first == second ? 0 : std::min(first, second);
      if (j == 0 || (j > 0 && problem.cost(i, j) != infinity)) visit(i, j, a, cut.right[k].weight);
    }
  }
}

class ProductPool {
 public:
  explicit ProductPool(Meter& meter) : meter_(meter) {}

  /// Empties it. The problem must outlive its use here.
  void load(const DnnProblem& problem, int stride);
  /// False if the cut says nothing here, or is known; its price then adds up.
  bool add(PricedCut priced);
  /// Drops those without a price.
  void drop_idle();
  const std::vector<PricedCut>& cuts() const { return cuts_; }

  /// One pass. It reads and moves the first column and the lower triangle of Z.
  void project(Lines& lifted);
  /// Takes the cuts, times their prices, from a symmetric matrix of costs, but for its corner.
  void take_from(Lines& costs) const;
  /// What they have in the corner.
  double constant() const;
  void scale_prices(float factor);

 private:
  struct Cell {
    int place;
    float weight;
    float share;  ///< Of each of the entries of Z that stand for it: two, or three with the diagonal.
  };
  struct Row {
    int end;
    float constant;
    float pace;  ///< The change of price that mends a violation of 1.
    float lowest_price;
    std::uint64_t key;
  };

  Meter& meter_;
  const DnnProblem* problem_ = nullptr;
  int stride_ = 0;
  std::vector<PricedCut> cuts_;
  std::vector<Row> rows_;
  std::vector<Cell> cells_;
  std::unordered_map<std::uint64_t, int> by_key_;
  std::vector<float> sums_;  // By place, and 0 between calls.
};

}  // namespace copic
