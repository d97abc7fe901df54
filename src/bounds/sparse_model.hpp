// An instance with a sparse Q as one list of 0-1 variables, with products and rows. The variables are x, then y unless
// it is tied, and then, if any row is on what the sides share, one for each element that both may choose.
//
// It is the model of the Lagrangian bound in product_multipliers.cpp, and has the same solutions as the instance. Two
// kinds of row are added, and each holds for all of them: at most one of a clique of forbidden pairs; and for a shared
// variable w = x·y, those of x + y − w ≤ 1, w ≤ x and w ≤ y that oppose its leaning (Fortet; McCormick).
#pragma once

#include "core/instance.hpp"

namespace copic {

struct SparseModel {
  struct Product {
    int first;
    int second;
    double cost;
    bool in_clique = false;  ///< It is forbidden, and a row says so together with others.
  };
  /// A Row, by variables.
  struct Inequality {
    std::vector<Term> terms;
    double limit;
    double unit = 1;  ///< The size of a typical excess.
  };

  SparseModel(Instance given, const SparseCoupling& q, Meter& meter);

  int size() const { return length(cost); }
  int sides() const { return instance.tied() ? 1 : 2; }
  template <class T>
  std::span<T> of_side(int side, std::span<T> all) const {
    return all.subspan(starts[side], starts[side + 1] - starts[side]);
  }

  Instance instance;
  std::array<int, 3> starts{};
  std::vector<double> cost;  ///< With tied sides, squares are linear costs.
  std::vector<Product> products;
  std::vector<Inequality> rows;
  /// How often a term is rounded on its way into a Lagrangian bound.
  double roundings = 0;
};

}  // namespace copic
