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

  /// Matrices then have `kernels::padded_order` rows and columns.
  void resize(int size);

  /// Not above 0.
  float lowest_eigenvalue(const Lines& matrix);
  /// Replaces the matrix by the nearest semidefinite one, from its positive or its negative eigenvalues, whichever are
  /// fewer.
  void make_semidefinite(Lines& matrix);

 private:
  void reduce(const Lines& matrix);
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
