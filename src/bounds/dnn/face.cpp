#include "bounds/dnn/face.hpp"

#include <cmath>

namespace copic {
namespace {

/// A vector depends on the earlier ones if they leave less than this part of its square.
constexpr double least_novelty = 1e-9;
/// Solutions have nothing outside the face, so the stiffer that is, the more `DnnProof` can tell about them.
constexpr double complement_stiffness = 100;

void add_scaled(double factor, std::span<const double> from, std::span<double> to) {
  for (std::size_t k = 0; k < from.size(); ++k) to[k] += factor * from[k];
}
double product_of(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}
double square_of(std::span<const double> values) { return product_of(values, values); }
int whole_blocks(int rows) {
  return (rows + kernels::product_rows - 1) / kernels::product_rows * kernels::product_rows;
}

}  // namespace

void Face::load(const DnnProblem& problem) {
  size_ = problem.size();
  stride_ = kernels::padded_order(size_);
  equations_ = length(problem.equations);
  Vectors basis;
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
      const double along = product_of(vector, basis[k]);
      if (along == 0) continue;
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
  if (centre_.empty()) return;
  rank_ = length(basis) - 1;
  height_ = kernels::padded_order(rank_ + 1);
  images_.assign(height_ * stride_);
  corner_.assign(height_ * height_);
  scratch_.assign(stride_ * stride_);
  eigenspace_.resize(size_ - rank_);
  fill(basis_, basis);
  basis.pop_back();
  find_reflections(std::move(basis));
}

void Face::fill(Frame& frame, const Vectors& vectors) const {
  for (Lines* lines : {&frame.rows, &frame.columns}) lines->assign(height_ * stride_);
  for (int k = 0; k < length(vectors); ++k) {
    for (int i = 0; i < size_; ++i)
      frame.rows[k * stride_ + i] = frame.columns[i * height_ + k] = static_cast<float>(vectors[k][i]);
  }
}

/// Householder's, with normals of square 2, gathered as by Bischof and Van Loan (1987).
void Face::find_reflections(Vectors basis) {
  Vectors turned;
  for (int k = 0; k < rank_; ++k) {
    meter_.tick(std::int64_t{size_} * (2 + rank_));
    std::vector<double>& normal = basis[k];
    double& last = normal[size_ - 1 - k];
    last += std::copysign(1, last);
    const double factor = std::sqrt(2 / square_of(normal));
    for (double& value : normal) value *= factor;
    for (int later = k + 1; later < rank_; ++later) add_scaled(-product_of(normal, basis[later]), normal, basis[later]);
    turned.push_back(normal);
    for (int t = 0; t < k; ++t) add_scaled(-product_of(basis[t], normal), turned[t], turned[k]);
  }
  fill(normals_, basis);
  fill(turned_, turned);
}

/// With so many of the vectors as the rows of L and R, and H = R·W − ½·R·W·Rᵀ·L, this is
/// (I − LᵀR)·W·(I − RᵀL) = W − LᵀH − HᵀL. With `lower_rows`, only those of the lower triangle are made.
void Face::transform(Lines& matrix, const Frame& left, const Frame& right, int rank, int lower_rows) {
  const int made = lower_rows > 0 ? whole_blocks(lower_rows) : stride_;
  const int high = whole_blocks(rank);
  meter_.tick(
      (std::int64_t{stride_} * stride_ * (high + 10) + std::int64_t{made} * made * rank * (lower_rows > 0 ? 1 : 2)) /
      36);
  for (Lines* lines : {&images_, &corner_}) std::ranges::fill(lines->all(), 0.0F);
  kernels_.multiply({images_.data(), high, stride_, size_, right.columns.data(), 1, height_, matrix.data(), 1});
  kernels_.multiply({corner_.data(), high, height_, size_, images_.data(), stride_, 1, right.columns.data(), 1});
  kernels_.multiply({images_.data(), high, stride_, rank, corner_.data(), height_, 1, left.rows.data(), -0.5F});
  kernels_.multiply(
      {matrix.data(), made, stride_, rank, left.rows.data(), 1, stride_, images_.data(), -1, lower_rows > 0});
  kernels_.multiply(
      {matrix.data(), made, stride_, rank, images_.data(), 1, stride_, left.rows.data(), -1, lower_rows > 0});
}

void Face::project(Lines& matrix, bool without_centre) {
  transform(matrix, basis_, basis_, rank_ + (without_centre ? 1 : 0), 0);
}

/// The projection's corner is cᵀWc / |c|⁴ for the centre c.
float Face::move_corner(Lines& matrix, float corner) {
  meter_.tick(stride_ * stride_ / 2);
  const std::vector<float> centre(centre_.begin(), centre_.end());
  std::fill_n(images_.data(), kernels::product_rows * stride_, 0.0F);
  kernels_.multiply({images_.data(), kernels::product_rows, stride_, size_, centre.data(), 0, 1, matrix.data(), 1});
  const double fourth_power = std::pow(square_of(centre_), 2);
  const double change = corner - std::inner_product(centre_.begin(), centre_.end(), images_.data(), 0.0) / fourth_power;
  for (int i = 0; i < size_; ++i) {
    float* row = &matrix[i * stride_];
    const auto factor = static_cast<float>(change * centre[i]);
    for (int j = 0; j < size_; ++j) row[j] += factor * centre[j];
  }
  return static_cast<float>(change * fourth_power);
}

void Face::reduce(const Lines& matrix) {
  std::ranges::copy(matrix.all(), scratch_.data());
  transform(scratch_, normals_, turned_, rank_, size_ - rank_);
  eigenspace_.reduce(scratch_, stride_);
}

float Face::lowest_eigenvalue(const Lines& matrix) {
  reduce(matrix);
  return eigenspace_.lowest_eigenvalue();
}

/// From the positive eigenvalues, or by taking away the negative ones if that is less work.
void Face::make_semidefinite(Lines& matrix) {
  reduce(matrix);
  const bool keeps = eigenspace_.count(1) <= eigenspace_.count(-1) + rank_;
  const int count = eigenspace_.find_factor(keeps ? 1 : -1, scratch_, stride_);
  const int rows = whole_blocks(count);
  meter_.tick(std::int64_t{rows} * stride_ * (stride_ + 2 * height_) / 36);
  Lines along;
  along.assign(rows * height_);
  kernels_.multiply(
      {along.data(), rows, height_, size_ - rank_, scratch_.data(), stride_, 1, normals_.columns.data(), 1});
  kernels_.multiply({scratch_.data(), rows, stride_, rank_, along.data(), height_, 1, turned_.rows.data(), -1});
  if (keeps) std::ranges::fill(matrix.all(), 0.0F);
  if (!keeps) project(matrix);
  kernels_.multiply({matrix.data(), stride_, stride_, count, scratch_.data(), 1, stride_, scratch_.data(), 1});
}

Matrix Face::prices() const {
  Matrix result = Matrix::zeros(equations_, size_);
  std::vector<double> line(size_);
  for (int k = 0; k < rank_; ++k) {
    meter_.tick(size_ * (2 + equations_) / 2);
    for (int i = 0; i < size_; ++i)
      line[i] = complement_stiffness / 2 * basis_.rows[k * stride_ + i] - images_[k * stride_ + i];
    for (int r = 0; r < equations_; ++r) {
      if (recipes_[k][r] != 0) add_scaled(recipes_[k][r], line, {&result(r, 0), line.size()});
    }
  }
  return result;
}

}  // namespace copic
