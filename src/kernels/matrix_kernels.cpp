#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/matrix_kernels.cpp"
#include "kernels/matrix_kernels.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace copic::kernels::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, matrix_padding>;
using Register = hn::Vec<Floats>;
constexpr Floats floats;
constexpr int lanes = static_cast<int>(hn::MaxLanes(floats));
constexpr int rows_together = 4;

HWY_INLINE Register load(const float* place) { return hn::LoadU(floats, place); }
HWY_INLINE void store(Register value, float* place) { hn::StoreU(value, floats, place); }
HWY_INLINE Register all(float value) { return hn::Set(floats, value); }
HWY_INLINE float total(Register v) { return hn::GetLane(hn::SumOfLanes(floats, v)); }

/// These two round `size` up to whole registers.
HWY_INLINE float dot(const float* a, const float* b, int size) {
  Register sum = hn::Zero(floats);
  for (int j = 0; j < size; j += lanes) sum = hn::MulAdd(load(a + j), load(b + j), sum);
  return total(sum);
}
HWY_INLINE void add_multiple(float factor, const float* from, float* to, int size) {
  for (int j = 0; j < size; j += lanes) store(hn::MulAdd(all(factor), load(from + j), load(to + j)), to + j);
}

template <int height, int width>
HWY_INLINE void multiply_block(const MatrixProduct& p, int i, int j) {
  Register sums[height][width];
  for (auto& row : sums) {
    for (Register& sum : row) sum = hn::Zero(floats);
  }
  const std::ptrdiff_t down = p.left_down;
  const float* left = p.left + i * down;
  const float* right = p.right + j;
  for (int t = 0; t < p.inner; ++t, left += p.left_across, right += p.columns) {
    for (int a = 0; a < height; ++a) {
      for (int b = 0; b < width; ++b) sums[a][b] = hn::MulAdd(all(left[a * down]), load(right + b * lanes), sums[a][b]);
    }
  }
  for (int a = 0; a < height; ++a) {
    for (int b = 0; b < width; ++b) {
      float* place = p.result + std::ptrdiff_t{i + a} * p.columns + j + b * lanes;
      store(hn::MulAdd(all(p.factor), sums[a][b], load(place)), place);
    }
  }
}

void multiply(const MatrixProduct& product) {
  constexpr int height = lanes == 16 ? 8 : 4;
  for (int j = 0; j < product.columns; j += 2 * lanes) {
    const bool has_two = j + lanes < product.columns;
    const int first = product.is_lower ? j / matrix_padding * matrix_padding : 0;
    for (int i = first; i < product.rows && has_two; i += height) multiply_block<height, 2>(product, i, j);
    for (int i = first; i < product.rows && !has_two; i += height) multiply_block<height, 1>(product, i, j);
  }
}

/// Takes v·wᵀ + w·vᵀ from some rows, and adds their part of the product with u to `image`. Only the lower triangle and
/// the blocks on the diagonal are kept.
HWY_INLINE void update_rows(float* rows, int stride, int i, const float* v, const float* w, const float* u,
                            float* image) {
  const int block = i / lanes * lanes;
  Register sums[rows_together];
  Register own[rows_together][3];
  for (int a = 0; a < rows_together; ++a) {
    sums[a] = hn::Zero(floats);
    own[a][0] = all(v[i + a]);
    own[a][1] = all(w[i + a]);
    own[a][2] = all(u[i + a]);
  }
  const int end = HWY_MAX(block + lanes, i + rows_together);
  for (int j = 0; j < end; j += lanes) {
    const Register vs = load(v + j);
    const Register ws = load(w + j);
    const Register us = load(u + j);
    Register column = load(image + j);
    for (int a = 0; a < rows_together; ++a) {
      float* place = rows + a * stride + j;
      const Register entry = hn::NegMulAdd(own[a][0], ws, hn::NegMulAdd(own[a][1], vs, load(place)));
      store(entry, place);
      sums[a] = hn::MulAdd(entry, us, sums[a]);
      column = hn::MulAdd(entry, own[a][2], column);
    }
    if (j < block) store(column, image + j);
  }
  for (int a = 0; a < rows_together; ++a) image[i + a] += total(sums[a]);
}

/// Householder's reflections from the last row up. One pass applies a reflection and prepares the next.
void tridiagonalize(float* matrix, int stride, const Tridiagonal& result, float* reflectors, float* scratch) {
  std::fill_n(scratch, 2 * stride, 0.0F);
  float* w = scratch;
  float* image = scratch + stride;
  const float* v = reflectors;
  for (int m = result.size - 1; m >= 0; --m) {
    float* row = matrix + std::ptrdiff_t{m} * stride;
    float* u = reflectors + std::ptrdiff_t{m} * stride;
    add_multiple(-v[m], w, row, m + 1);
    add_multiple(-w[m], v, row, m + 1);
    result.diagonal[m] = row[m];
    result.beside[m] = 0;
    if (m == 0) break;
    std::copy_n(row, m, u);
    const float norm = std::sqrt(dot(u, u, m));
    result.beside[m] = u[m - 1] > 0 ? -norm : norm;
    u[m - 1] -= result.beside[m];
    const float factor = norm > 1e-12F ? 1 / std::sqrt(norm * std::abs(u[m - 1])) : 0;
    for (int j = 0; j < m; j += lanes) store(hn::Mul(load(u + j), all(factor)), u + j);
    std::fill_n(image, stride, 0.0F);
    for (int i = 0; i < m; i += rows_together)
      update_rows(matrix + std::ptrdiff_t{i} * stride, stride, i, v, w, u, image);
    std::fill(image + m, image + HWY_MIN(stride, m + rows_together), 0.0F);
    add_multiple(-dot(u, image, m) / 2, u, image, m);
    std::swap(w, image);
    v = u;
  }
}

/// Sturm's counts, with an eigenvalue in each lane.
template <int width>
HWY_INLINE void bisect_some(const Tridiagonal& matrix, int first, float low, float high, float* values) {
  constexpr int halvings = 20;
  Register middle[width];
  for (Register& value : middle) value = all((low + high) / 2);
  float reach = (high - low) / 2;
  for (int halving = 0; halving < halvings; ++halving) {
    Register pivot[width];
    Register below[width];
    for (Register& value : pivot) value = all(1);
    for (Register& count : below) count = hn::Zero(floats);
    for (int i = 0; i < matrix.size; ++i) {
      const Register square = all(matrix.beside[i] * matrix.beside[i] + 1e-30F);
      for (int b = 0; b < width; ++b) {
        pivot[b] = hn::Sub(hn::Sub(all(matrix.diagonal[i]), middle[b]), hn::Div(square, pivot[b]));
        below[b] = hn::Add(below[b], hn::IfThenElseZero(hn::Lt(pivot[b], hn::Zero(floats)), all(1)));
      }
    }
    reach /= 2;
    for (int b = 0; b < width; ++b) {
      const auto is_above = hn::Gt(below[b], hn::Iota(floats, first + b * lanes));
      middle[b] = hn::Add(middle[b], hn::IfThenElse(is_above, all(-reach), all(reach)));
    }
  }
  for (int b = 0; b < width; ++b) store(middle[b], values + b * lanes);
}

void bisect(const Tridiagonal& matrix, int first, int count, float low, float high, float* values) {
  int k = 0;
  for (; k + lanes < count; k += 2 * lanes) bisect_some<2>(matrix, first + k, low, high, values + k);
  if (k < count) bisect_some<1>(matrix, first + k, low, high, values + k);
}

using Panel = std::array<double, matrix_padding>;

/// Two steps of inverse iteration, in doubles so that they need no pivoting.
void invert_twice(const Tridiagonal& matrix, const float* values, Panel* HWY_RESTRICT inverse, Panel* HWY_RESTRICT z) {
  const int size = matrix.size;
  for (int i = 0; i < size; ++i) {
    const double square = double{matrix.beside[i]} * matrix.beside[i];
    const double diagonal = matrix.diagonal[i];
    for (int k = 0; k < matrix_padding; ++k) {
      const double pivot = diagonal - values[k] - square * inverse[i][k];
      inverse[i + 1][k] = 1 / (pivot + std::copysign(1e-13, pivot));
    }
  }
  for (int step = 0; step < 2; ++step) {
    for (int i = 1; i < size; ++i) {
      const double beside = matrix.beside[i];
      for (int k = 0; k < matrix_padding; ++k) z[i][k] -= beside * inverse[i][k] * z[i - 1][k];
    }
    for (int i = size - 1; i >= 0; --i) {
      const double beside = i + 1 < size ? matrix.beside[i + 1] : 0;
      for (int k = 0; k < matrix_padding; ++k) z[i][k] = (z[i][k] - beside * z[i + 1][k]) * inverse[i + 1][k];
    }
  }
}

void find_vectors(const Tridiagonal& matrix, const float* values, int count, float norm, const double* noise,
                  float* vectors, int stride) {
  const int size = matrix.size;
  std::vector<Panel> inverse(size + 1);
  std::vector<Panel> z(size + 1);
  for (int first = 0; first < count; first += matrix_padding) {
    for (int i = 0; i < size; ++i) std::copy_n(noise + first + i, matrix_padding, z[i].begin());
    invert_twice(matrix, values + first, inverse.data(), z.data());
    Panel factors{};
    for (int i = 0; i < size; ++i) {
      for (int k = 0; k < matrix_padding; ++k) factors[k] += z[i][k] * z[i][k];
    }
    for (double& factor : factors) factor = 1 / std::sqrt(factor + 1e-300);
    // The small constant keeps denormal numbers away.
    for (int i = 0; i < size; ++i) {
      for (int k = 0; k < matrix_padding; ++k) z[i][k] = z[i][k] * factors[k] + 1e-12;
    }
    for (int k = 0; k < matrix_padding; ++k) {
      for (int i = 0; i < size; ++i) vectors[std::ptrdiff_t{first + k} * stride + i] = static_cast<float>(z[i][k]);
    }
  }
  // Only the vectors of close eigenvalues can have come out alike.
  for (int k = 1, nearest = 0; k < count; ++k) {
    while (values[k] - values[nearest] > 3e-4F * norm) ++nearest;
    float* vector = vectors + std::ptrdiff_t{k} * stride;
    float square = 0;
    for (int pass = 0; pass < 2 && nearest < k && square < 0.25F; ++pass) {
      for (const float* other = vectors + std::ptrdiff_t{nearest} * stride; other < vector; other += stride)
        add_multiple(-dot(other, vector, size), other, vector, size);
      square = dot(vector, vector, size);
      const Register factor = all(1 / std::sqrt(square + 1e-24F));
      for (int j = 0; j < size; j += lanes) store(hn::Mul(load(vector + j), factor), vector + j);
    }
  }
}

void reflect(const float* reflectors, int size, int stride, float* vectors, int count) {
  constexpr int together = 8;
  for (int first = 0; first < count; first += together) {
    float* rows = vectors + std::ptrdiff_t{first} * stride;
    // One pass applies a reflection and prepares the next.
    Register along[together];
    for (Register& value : along) value = hn::Zero(floats);
    for (int m = 0; m < size; ++m) {
      const float* u = reflectors + std::ptrdiff_t{m} * stride;
      const float* next = m + 1 < size ? u + stride : u;
      Register sums[together];
      for (Register& sum : sums) sum = hn::Zero(floats);
      for (int j = 0; j <= m; j += lanes) {
        const Register us = load(u + j);
        const Register nexts = load(next + j);
        for (int a = 0; a < together; ++a) {
          const Register entry = hn::NegMulAdd(along[a], us, load(rows + a * stride + j));
          store(entry, rows + a * stride + j);
          sums[a] = hn::MulAdd(entry, nexts, sums[a]);
        }
      }
      for (int a = 0; a < together; ++a) along[a] = hn::SumOfLanes(floats, sums[a]);
    }
  }
}

void step_in_box(const BoxStep& step) {
  const BoxStep s = step;
  for (std::size_t k = 0; k < s.count; k += lanes) {
    const Register projected = load(s.projected + k);
    const Register dual = hn::MulAdd(all(s.pace), hn::Sub(load(s.primal + k), projected), load(s.dual + k));
    const Register wanted = hn::Sub(hn::Sub(projected, load(s.cost + k)), dual);
    const Register primal = hn::Min(hn::ZeroIfNegative(wanted), load(s.top + k));
    store(primal, s.primal + k);
    store(hn::Sub(primal, wanted), s.reduced + k);
    store(hn::MulAdd(all(s.pace), hn::Sub(primal, projected), dual), s.dual + k);
  }
}

/// Takes from entry j of each of some rows its inner product with the pivot's row, over the columns before j.
template <int count>
HWY_INLINE void subtract_products(double* rows, std::size_t stride, const double* pivot, int j) {
  const hn::CappedTag<double, 8> doubles;
  constexpr int width = static_cast<int>(hn::MaxLanes(doubles));
  hn::Vec<decltype(doubles)> sums[count];
  for (auto& sum : sums) sum = hn::Zero(doubles);
  int k = 0;
  for (; k + width <= j; k += width) {
    HWY_UNROLL(8)
    for (int a = 0; a < count; ++a)
      sums[a] = hn::MulAdd(hn::LoadU(doubles, rows + a * stride + k), hn::LoadU(doubles, pivot + k), sums[a]);
  }
  const auto rest = hn::FirstN(doubles, j - k);
  HWY_UNROLL(8)
  for (int a = 0; a < count; ++a) {
    const auto sum = hn::MulAdd(hn::IfThenElseZero(rest, hn::LoadU(doubles, rows + a * stride + k)),
                                hn::IfThenElseZero(rest, hn::LoadU(doubles, pivot + k)), sums[a]);
    rows[a * stride + j] -= hn::GetLane(hn::SumOfLanes(doubles, sum));
  }
}

/// By rows, several at a time so that their dependent chains overlap.
bool cholesky(double* matrix, int from, int to, std::size_t stride) {
  constexpr int block = 8;
  for (int first = from; first < to; first += block) {
    const int end = HWY_MIN(to, first + block);
    for (int j = 0; j < end; ++j) {
      double* pivot = matrix + j * stride;
      if (j < first) {
        subtract_products<block>(matrix + first * stride, stride, pivot, j);
      } else {
        for (int i = j; i < end; ++i) subtract_products<1>(matrix + i * stride, stride, pivot, j);
        if (!(pivot[j] > 0)) return false;
        pivot[j] = std::sqrt(pivot[j]);
      }
      for (int i = HWY_MAX(first, j + 1); i < end; ++i) matrix[i * stride + j] /= pivot[j];
    }
  }
  return true;
}

}  // namespace

MatrixKernels matrix_table() {
  return {multiply, tridiagonalize, bisect, find_vectors, reflect, step_in_box, cholesky};
}

}  // namespace copic::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copic::kernels {

HWY_EXPORT(matrix_table);

MatrixKernels matrix_kernels() { return HWY_DYNAMIC_DISPATCH(matrix_table)(); }

}  // namespace copic::kernels
#endif
