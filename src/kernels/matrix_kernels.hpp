// Dense linear algebra. Results differ between instruction sets. Those in single precision only steer the doubly
// non-negative bound; the error of `cholesky` is derived in algebra/cholesky.hpp.
#pragma once

#include <cstddef>

namespace copic::kernels {

/// Rows are padded with zeros to a multiple of this, and so is their number.
inline constexpr int matrix_padding = 16;
constexpr int padded_order(int size) { return (size + matrix_padding - 1) / matrix_padding * matrix_padding; }

/// The rows of a product come in blocks of so many.
inline constexpr int product_rows = 8;

/// result[i][j] += factor · Σ left[i·left_down + t·left_across] · right[t][j], for t below `inner`.
struct MatrixProduct {
  float* result;
  int rows;
  int columns;  ///< Also the stride of `result` and `right`.
  int inner;
  const float* left;
  int left_down;
  int left_across;
  const float* right;
  float factor;
  /// Whether only the lower triangle is wanted, with the blocks of the padding's size on its diagonal.
  bool is_lower = false;
};

/// `beside[i]` joins i − 1 and i.
struct Tridiagonal {
  int size;
  float* diagonal;
  float* beside;
};

/// One step of the splitting, on so many entries. `primal` gets the nearest point between 0 and `top`.
struct BoxStep {
  std::size_t count;
  const float* cost;
  const float* top;
  const float* projected;
  float* primal;
  float* dual;
  float* reduced;  ///< The multipliers of the box.
  float pace;
};

struct MatrixKernels {
  void (*multiply)(const MatrixProduct& product);
  /// Spoils the matrix. Row i of `reflectors` gets u with |u|² = 2 or 0, and must be 0 from column i on. `scratch` has
  /// two rows.
  void (*tridiagonalize)(float* matrix, int stride, const Tridiagonal& result, float* reflectors, float* scratch);
  /// The eigenvalues with these places in rising order, which lie between `low` and `high`. `values` is padded.
  void (*bisect)(const Tridiagonal& matrix, int first, int count, float low, float high, float* values);
  /// Orthonormal eigenvectors for rising, padded `values`. `noise` has a number for each row and each padded value.
  void (*find_vectors)(const Tridiagonal& matrix, const float* values, int count, float norm, const double* noise,
                       float* vectors, int stride);
  /// Turns those into eigenvectors of the full matrix.
  void (*reflect)(const float* reflectors, int size, int stride, float* vectors, int count);
  void (*step_in_box)(const BoxStep& step);
  /// Factors some rows of the lower triangle in place, after those before them. False if a pivot is not positive.
  /// `from` is a multiple of the padding. Rows from `to` on may be spoilt, and padding need not be 0.
  bool (*cholesky)(double* matrix, int from, int to, std::size_t stride);
};

MatrixKernels matrix_kernels();

}  // namespace copic::kernels
