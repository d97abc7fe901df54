// Part of the eigendecomposition of a symmetric matrix of floats. Eigen's solver finds all of it, without the wide
// registers, and takes over ten times as long.
#pragma once

#include "kernels/matrix_kernels.hpp"
#include "tools/lines.hpp"
#include "tools/meter.hpp"

namespace copic {

class Eigenspace {
 public:
  explicit Eigenspace(Meter& meter) : meter_(meter) {}

  void resize(int size);
  /// Takes the lower triangle of so many first rows, with the blocks on its diagonal.
  void reduce(const Lines& matrix, int stride);

  // Of that matrix.

  /// Not above 0.
  float lowest_eigenvalue();
  /// Of the eigenvalues with this sign.
  int count(int sign) const;
  /// Writes their vectors as rows, each times the root of its value's size, and pads them. Returns their number.
  int find_factor(int sign, Lines& factor, int stride);

 private:
  int count_below(double value) const;
  kernels::Tridiagonal band() { return {size_, diagonal_.data(), beside_.data()}; }

  Meter& meter_;
  kernels::MatrixKernels kernels_ = kernels::matrix_kernels();
  int size_ = 0;
  int stride_ = 0;
  float norm_ = 0;
  std::vector<float> diagonal_;
  std::vector<float> beside_;
  std::vector<float> values_;
  std::vector<double> noise_;
  Lines work_;
  Lines reflectors_;
  Lines scratch_;
};

}  // namespace copic
