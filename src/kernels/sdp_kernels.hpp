// The loops of the semidefinite bound, which keeps a unit vector for each node. They fuse multiplications with
// additions, so their results differ between instruction sets; those only steer.
#pragma once

#include <cstdint>

namespace copic::kernels {

/// Matrices have rows, and a number of them, that are padded with zeros to a multiple of this.
inline constexpr int sdp_padding = 16;
constexpr int sdp_padded(int count) { return (count + sdp_padding - 1) / sdp_padding * sdp_padding; }
inline constexpr int largest_clique = 7;
inline constexpr int highest_rank = 64;

/// Cliques take most of the time, so their vectors are added up in 16 bits. That table has a row for each literal:
/// twice the node, plus 1 for its negative. The gradient needs floats: a vector's small coordinates decide the bound.
struct CliqueStep {
  int size;
  int count;  ///< A multiple of `sdp_padding`.
  const std::uint16_t* literals;
  float* multipliers;
  const float* paces;  ///< A multiplier's change for a unit of violation.
  float part;          ///< Multipliers move this part of a pace, and enter the gradient from a whole one ahead.
  const std::int16_t* vectors;
  float* gradient;
  float lowest;  ///< Of a multiplier: 0, or minus infinity for an equation.
};

struct Move {
  int nodes;
  float* vectors;
  float* velocity;
  float* gradient;  ///< The steps to take, which the move clears.
  float momentum;
  float lead;  ///< A step is taken this much more at once than it adds to the velocity.
};

struct Triangle {
  float violation;
  std::int16_t first;
  std::int16_t second;
  std::int16_t third;
};

struct SdpKernels {
  /// gradient += weights · vectors. Sets `parts` to the product of each vector with what it has added.
  void (*multiply)(const float* weights, int nodes, int stride, const float* vectors, float* gradient, float* parts);
  /// Turns gradients into tangent steps, each `pace` over its node's curvature. Sets those `sizes`.
  void (*scale_steps)(const float* vectors, const float* masses, int nodes, float pace, float* gradient, float* sizes);
  /// Returns the product of the old and the new velocity, which is negative if the steps overshoot.
  float (*move)(const Move& move);
  void (*narrow)(const float* vectors, int nodes, std::int16_t* table);
  /// Returns the sum of multiplier times violation.
  float (*step_cliques)(const CliqueStep& step);
  /// sum = Σ weights[i] · vectors[i].
  void (*combine)(const float* vectors, const float* weights, int nodes, float* sum);
  /// gradient[i] += weights[i] · vector.
  void (*spread)(const float* vector, const float* weights, int nodes, float* gradient);
  /// products[i] = vector · vectors[i], for all `stride` nodes; `columns` holds the vectors by coordinate.
  void (*project)(const float* vector, const float* columns, int stride, float* products);
  /// For each pair of nodes, the most violated triangle with a later one, if that is beyond `least`. Returns their
  /// number.
  int (*find_triangles)(const float* gram, int nodes, int stride, float least, Triangle* found);
  /// Adds two multiples of rows to `sum`, and returns the place of the largest |sum · open|.
  int (*add_and_choose)(float* sum, const float* first, float first_sign, const float* second, float second_sign,
                        const float* open, int stride);
};

/// sum += Σ weights[k] · rows[k], in any order, fused or not. The width is a multiple of the padding.
using CombineRows = void (*)(const double* const* rows, const double* weights, int count, int width, double* sum);
CombineRows combine_rows();

/// `rank` is 32 or 64.
SdpKernels sdp_kernels(int rank);

}  // namespace copic::kernels
