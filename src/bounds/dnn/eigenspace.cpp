#include "bounds/dnn/eigenspace.hpp"

#include <algorithm>
#include <cmath>

#include "tools/random.hpp"

namespace copic {
namespace {

/// Eigenvalues below this part of the norm count as 0.
constexpr float negligible_eigenvalue = 4e-6F;

}  // namespace

void Eigenspace::resize(int size) {
  size_ = size;
  stride_ = kernels::padded_order(size);
  for (std::vector<float>* line : {&diagonal_, &beside_, &values_}) line->assign(stride_ + 1, 0);
  for (Lines* lines : {&work_, &reflectors_}) lines->assign(stride_ * stride_);
  scratch_.assign(2 * stride_);
  for (Random random(noise_.size()); std::ssize(noise_) < 2 * stride_;) noise_.push_back(random.noise());
}

void Eigenspace::reduce(const Lines& matrix, int stride) {
  meter_.tick(std::int64_t{size_} * size_ * (60 + size_) / 45 + 100 * size_);
  std::ranges::fill(work_.all(), 0.0F);
  for (int i = 0; i < size_; ++i)
    std::copy_n(&matrix[i * stride], std::min(size_, kernels::padded_order(i + 1)), &work_[i * stride_]);
  kernels_.tridiagonalize(work_.data(), stride_, band(), reflectors_.data(), scratch_.data());
  norm_ = 1e-6F;
  for (int i = 0; i < size_; ++i)
    norm_ = std::max(norm_, std::abs(diagonal_[i]) + std::abs(beside_[i]) + std::abs(beside_[i + 1]));
}

int Eigenspace::count_below(double value) const {
  int count = 0;
  double pivot = 1;
  for (int i = 0; i < size_; ++i) {
    pivot = diagonal_[i] - value - (double{beside_[i]} * beside_[i] + 1e-30) / pivot;
    count += pivot < 0 ? 1 : 0;
  }
  return count;
}

float Eigenspace::lowest_eigenvalue() {
  kernels_.bisect(band(), 0, 1, -norm_, 0, values_.data());
  return values_[0];
}

int Eigenspace::count(int sign) const {
  return sign < 0 ? count_below(-negligible_eigenvalue * norm_) : size_ - count_below(negligible_eigenvalue * norm_);
}

int Eigenspace::find_factor(int sign, Lines& factor, int stride) {
  const int found = count(sign);
  meter_.tick(std::int64_t{found} * size_ * (500 + size_) / 24);
  kernels_.bisect(band(), sign > 0 ? size_ - found : 0, found, sign > 0 ? 0 : -norm_, sign > 0 ? norm_ : 0,
                  values_.data());
  std::fill_n(work_.data(), kernels::padded_order(found) * stride_, 0.0F);
  kernels_.find_vectors(band(), values_.data(), found, norm_, noise_.data(), work_.data(), stride_);
  kernels_.reflect(reflectors_.data(), size_, stride_, work_.data(), found);
  std::fill_n(factor.data(), kernels::padded_order(found) * stride, 0.0F);
  for (int k = 0; k < found; ++k) {
    const float root = std::sqrt(std::abs(values_[k]));
    for (int i = 0; i < size_; ++i) factor[k * stride + i] = root * work_[k * stride_ + i];
  }
  return found;
}

}  // namespace copic
