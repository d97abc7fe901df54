#include <algorithm>
#include <utility>

#include "copic/error.hpp"
#include "copic/problem.hpp"

namespace copic {

Matrix::Matrix(std::initializer_list<std::initializer_list<double>> rows)
    : rows_(static_cast<int>(rows.size())), columns_(rows_ == 0 ? 0 : static_cast<int>(rows.begin()->size())) {
  for (const auto& row : rows) {
    if (std::ssize(row) != columns_) throw InputError("the rows of a matrix differ in length");
    values_.insert(values_.end(), row);
  }
}

Matrix Matrix::zeros(int rows, int columns) {
  return from_values(rows, columns, std::vector<double>(std::size_t{1} * std::max(rows, 0) * std::max(columns, 0)));
}

Matrix Matrix::from_values(int rows, int columns, std::vector<double> values) {
  if (rows < 0 || columns < 0 || std::ssize(values) != std::int64_t{rows} * columns) {
    throw InputError("a matrix needs rows × columns values");
  }
  Matrix matrix;
  matrix.rows_ = rows;
  matrix.columns_ = columns;
  matrix.values_ = std::move(values);
  return matrix;
}

Matrix Matrix::transposed() const {
  constexpr int tile = 32;
  Matrix result = zeros(columns_, rows_);
  for (int first = 0; first < rows_; first += tile) {
    const int last = std::min(rows_, first + tile);
    for (int j = 0; j < columns_; ++j) {
      for (int i = first; i < last; ++i) result(j, i) = (*this)(i, j);
    }
  }
  return result;
}

}  // namespace copic
