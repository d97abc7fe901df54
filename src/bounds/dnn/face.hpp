// Facial reduction. Z·e = 0 confines a semidefinite Z to the space in which the equations of a DnnProblem hold. That
// space is kept as an orthonormal basis of its complement, from Gram–Schmidt. Its errors only weaken the multipliers.
#pragma once

#include "bounds/dnn/dnn_problem.hpp"
#include "bounds/dnn/eigenspace.hpp"

namespace copic {

class Face {
 public:
  explicit Face(Meter& meter) : meter_(meter) {}

  void load(const DnnProblem& problem);
  /// The shortest z in the face that starts with 1; empty if there is none.
  const std::vector<double>& centre() const { return centre_; }

  /// Projects both sides of a symmetric matrix onto the face, or onto what of it is at right angles to the centre.
  void project(Lines& matrix, bool without_centre = false);
  /// A vector p for each equation e, such that adding all e·pᵀ + p·eᵀ to the last matrix would have projected it, and
  /// then added the identity on the complement.
  Matrix prices() const;

 private:
  Meter& meter_;
  kernels::MatrixKernels kernels_ = kernels::matrix_kernels();
  int size_ = 0;
  int stride_ = 0;
  int rank_ = 0;
  int height_ = 0;
  std::vector<std::vector<double>> recipes_;  // Each vector of the basis, from the equations.
  std::vector<double> centre_;
  Lines basis_;  // The centre's direction comes last.
  Lines columns_;
  Lines images_;
  Lines corner_;
  int equations_ = 0;
};

}  // namespace copic
