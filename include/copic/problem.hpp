// Choose x and y, each from its family, to minimise or maximise xᵀQy + c·x + d·y + offset.
// A cost of `infinity` (`-infinity` when maximising) forbids an element or a pair.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "copic/family.hpp"

namespace copic {

/// A dense matrix, stored by rows.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::initializer_list<std::initializer_list<double>> rows);
  static Matrix zeros(int rows, int columns);
  static Matrix from_values(int rows, int columns, std::vector<double> values);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double& operator()(int i, int j) { return values_[start(i) + j]; }
  double operator()(int i, int j) const { return values_[start(i) + j]; }
  std::span<double> row(int i) { return std::span(values_).subspan(start(i), columns_); }
  std::span<const double> row(int i) const { return std::span(values_).subspan(start(i), columns_); }
  std::span<const double> values() const { return values_; }
  Matrix transposed() const;

 private:
  std::size_t start(int i) const { return static_cast<std::size_t>(i) * columns_; }

  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> values_;
};

struct Entry {
  int row = 0;
  int column = 0;
  double value = 0;
};

/// Repeated cells add up.
struct Sparse {
  std::vector<Entry> entries{};
  /// With more, x and y each fall into this many parts of one size. The entries then use a part's own numbers, and join
  /// each part of x to each later part of y.
  int parts = 1;
};

struct Diagonal {
  std::vector<double> values{};
};

/// Q = leftᵀ·right, with r×m and r×n matrices.
struct Factors {
  Matrix left{};
  Matrix right{};
};

/// Q = left ⊗ right.
struct Kronecker {
  Matrix left{};
  Matrix right{};
};

using Interaction = std::variant<Sparse, Matrix, Diagonal, Factors, Kronecker>;

struct Side {
  Family family{};
  std::vector<double> cost{};         ///< One per element, or empty for zeros.
  std::vector<std::string> labels{};  ///< One per element, or empty.
  std::vector<int> include{};         ///< Elements that must be chosen.
  std::vector<int> exclude{};         ///< Elements that must not be chosen.
};

/// A number for each element; or, with `elements`, one for each of those. Repeated elements add up.
struct Weights {
  std::vector<double> values{};
  std::vector<int> elements{};
};

/// The weights of x's elements, of y's, and of those that both sides choose add up to between `min` and `max`.
/// Integers hold exactly, and other numbers to 1e-9 of the largest. Tied sides have only `x`.
struct Constraint {
  std::string name{};
  Weights x{};
  Weights y{};
  Weights shared{};
  double min = -infinity;
  double max = infinity;
};

enum class Sense { minimize, maximize };

/// Where a model adds its user's numbers up to a cost or to the offset, what rounding took from each sum. Objectives
/// include it, so they are those of the user's own numbers.
struct Remainders {
  std::vector<double> x{};  ///< One per element, or empty.
  std::vector<double> y{};
  double offset = 0;
};

struct Problem {
  Side x{};
  std::optional<Side> y{};  ///< Empty ties y to x: the objective is xᵀQx + c·x + offset.
  Interaction interaction{};
  double offset = 0;
  Sense sense = Sense::minimize;
  std::string name{};
  std::vector<Constraint> constraints{};
  Remainders remainders{};
};

/// Throws InputError, naming the field, if the problem is malformed.
void validate(const Problem& problem);

}  // namespace copic
