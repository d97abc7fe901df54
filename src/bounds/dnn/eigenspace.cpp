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

void Eigenspace::reduce(const Lines& matrix) {
  meter_.tick(std::int64_t{size_} * size_ * (60 + size_) / 45 + 100 * size_);
  std::ranges::copy(matrix.all(), work_.data());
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

float Eigenspace::lowest_eigenvalue(const Lines& matrix) {
  reduce(matrix);
  kernels_.bisect(band(), 0, 1, -norm_, 0, values_.data());
  return values_[0];
}

void Eigenspace::make_semidefinite(Lines& matrix) {
  reduce(matrix);
  const int negative = count_below(-negligible_eigenvalue * norm_);
  const int positive = size_ - count_below(negligible_eigenvalue * norm_);
  const bool keeps = positive <= negative;
  const int count = keeps ? positive : negative;
  meter_.tick(std::int64_t{count} * size_ * (300 + size_) / 16);
  kernels_.bisect(band(), keeps ? size_ - count : 0, count, keeps ? 0 : -norm_, keeps ? norm_ : 0, values_.data());
  std::fill_n(work_.data(), kernels::padded_order(count) * stride_, 0.0F);
  kernels_.find_vectors(band(), values_.data(), count, norm_, noise_.data(), work_.data(), stride_);
  kernels_.reflect(reflectors_.data(), size_, stride_, work_.data(), count);
  for (int k = 0; k < count; ++k) {
    const float root = std::sqrt(std::abs(values_[k]));
    for (float& value : work_.all().subspan(k * stride_, size_)) value *= root;
  }
  if (keeps) std::ranges::fill(matrix.all(), 0.0F);
  kernels_.multiply({matrix.data(), stride_, stride_, count, work_.data(), 1, stride_, work_.data(), 1});
}

}  // namespace copic
