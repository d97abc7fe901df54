#include "bounds/dnn/face.hpp"

#include <cmath>

namespace copic {
namespace {

/// A vector depends on the earlier ones if they leave less than this part of its square.
constexpr double least_novelty = 1e-9;

void add_scaled(double factor, std::span<const double> from, std::span<double> to) {
  for (std::size_t k = 0; k < from.size(); ++k) to[k] += factor * from[k];
}
double square_of(std::span<const double> values) {
  return std::transform_reduce(values.begin(), values.end(), values.begin(), 0.0);
}

}  // namespace

void Face::load(const DnnProblem& problem) {
  size_ = problem.size();
  stride_ = kernels::padded_order(size_);
  equations_ = length(problem.equations);
  std::vector<std::vector<double>> basis;
  recipes_.clear();
  centre_.clear();
  const std::vector<Term> first_place{{0, 1}};
  for (int r = 0; r <= equations_; ++r) {
    meter_.tick(std::int64_t{size_ + equations_} * (1 + length(basis)));
    std::vector<double> vector(size_);
    std::vector<double> recipe(equations_ + 1);
    for (const auto [place, weight] : r < equations_ ? problem.equations[r] : first_place) vector[place] = weight;
    recipe[r] = 1;
    const double before = square_of(vector);
    for (std::size_t k = 0; k < basis.size(); ++k) {
      const double along = std::transform_reduce(vector.begin(), vector.end(), basis[k].begin(), 0.0);
      add_scaled(-along, basis[k], vector);
      add_scaled(-along, recipes_[k], recipe);
    }
    const double after = square_of(vector);
    if (!(after > least_novelty * before)) continue;
    for (std::vector<double>* line : {&vector, &recipe}) {
      for (double& value : *line) value /= std::sqrt(after);
    }
    for (int i = 0; i < size_ && r == equations_; ++i) centre_.push_back(vector[i] / vector[0]);
    basis.push_back(std::move(vector));
    recipes_.push_back(std::move(recipe));
  }
  rank_ = length(basis) - 1;
  height_ = kernels::padded_order(rank_ + 1);
  for (Lines* lines : {&basis_, &columns_, &images_}) lines->assign(height_ * stride_);
  corner_.assign(height_ * height_);
  for (int k = 0; k <= rank_; ++k) {
    for (int i = 0; i < size_; ++i)
      basis_[k * stride_ + i] = columns_[i * height_ + k] = static_cast<float>(basis[k][i]);
  }
}

/// With the basis B and H = B·W − ½·B·W·Bᵀ·B, the projection is W − Bᵀ·H − Hᵀ·B.
void Face::project(Lines& matrix, bool without_centre) {
  const int rank = rank_ + (without_centre ? 1 : 0);
  meter_.tick(std::int64_t{stride_} * stride_ * (height_ + 2 * rank + 10) / 36);
  for (Lines* lines : {&images_, &corner_}) std::ranges::fill(lines->all(), 0.0F);
  kernels_.multiply({images_.data(), height_, stride_, size_, columns_.data(), 1, height_, matrix.data(), 1});
  kernels_.multiply({corner_.data(), height_, height_, size_, images_.data(), stride_, 1, columns_.data(), 1});
  kernels_.multiply({images_.data(), height_, stride_, rank, corner_.data(), height_, 1, basis_.data(), -0.5F});
  kernels_.multiply({matrix.data(), stride_, stride_, rank, basis_.data(), 1, stride_, images_.data(), -1});
  kernels_.multiply({matrix.data(), stride_, stride_, rank, images_.data(), 1, stride_, basis_.data(), -1});
}

Matrix Face::prices() const {
  Matrix result = Matrix::zeros(equations_, size_);
  std::vector<double> line(size_);
  for (int k = 0; k < rank_; ++k) {
    meter_.tick(size_ * (2 + equations_) / 2);
    for (int i = 0; i < size_; ++i) line[i] = basis_[k * stride_ + i] / 2.0 - images_[k * stride_ + i];
    for (int r = 0; r < equations_; ++r) {
      if (recipes_[k][r] != 0) add_scaled(recipes_[k][r], line, {&result(r, 0), line.size()});
    }
  }
  return result;
}

}  // namespace copic
