// Facial reduction. Z·e = 0 confines a semidefinite Z to the space in which the equations of a DnnProblem hold. That
// space is kept as an orthonormal basis of its complement, from Gram–Schmidt, and as reflections that take the
// complement to the last coordinates, so that eigenvalues are sought in a smaller matrix. Errors only weaken the
// multipliers.
#pragma once

#include "bounds/dnn/dnn_problem.hpp"
#include "bounds/dnn/eigenspace.hpp"

namespace copic {

class Face {
 public:
  explicit Face(Meter& meter) : meter_(meter), eigenspace_(meter) {}

  void load(const DnnProblem& problem);
  /// The shortest z in the face that starts with 1; empty if there is none, and then nothing else may be asked.
  const std::vector<double>& centre() const { return centre_; }

  /// Projects both sides of a symmetric matrix onto the face, or onto what of it is at right angles to the centre.
  void project(Lines& matrix, bool without_centre = false);
  /// A vector p for each equation e, such that adding all e·pᵀ + p·eᵀ to the matrix of the last `project` would have
  /// projected it, and then added a multiple of the identity on the complement.
  Matrix prices() const;

  /// Adds the multiple of centre · centreᵀ that gives the projection this corner. Returns the corner's multiplier.
  float move_corner(Lines& matrix, float corner);
  /// Replaces the matrix by the nearest semidefinite one on the face.
  void make_semidefinite(Lines& matrix);
  /// On the face, and not above 0.
  float lowest_eigenvalue(const Lines& matrix);

 private:
  /// Some vectors, both as rows and as columns.
  struct Frame {
    Lines rows;
    Lines columns;
  };
  using Vectors = std::vector<std::vector<double>>;

  void fill(Frame& frame, const Vectors& vectors) const;
  void find_reflections(Vectors basis);
  void transform(Lines& matrix, const Frame& left, const Frame& right, int rank, int lower_rows);
  void reduce(const Lines& matrix);

  Meter& meter_;
  kernels::MatrixKernels kernels_ = kernels::matrix_kernels();
  Eigenspace eigenspace_;
  int size_ = 0;
  int stride_ = 0;
  int rank_ = 0;
  int height_ = 0;
  Vectors recipes_;  // Each vector of the basis, from the equations.
  std::vector<double> centre_;
  Frame basis_;  // The centre's direction comes last.
  // The reflections multiply to I − Σ turned · normalᵀ.
  Frame normals_;
  Frame turned_;
  Lines images_;
  Lines corner_;
  Lines scratch_;
  int equations_ = 0;
};

}  // namespace copic
