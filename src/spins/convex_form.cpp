#include "spins/convex_form.hpp"

#include <cmath>

#include "kernels/sdp_kernels.hpp"

namespace copic {
namespace {

constexpr int cold_mixing_sweeps = 150;
constexpr int warm_mixing_sweeps = 50;
constexpr float mixing_overshoot = 0.6F;
/// Parts of the mean diagonal. Some shift is kept to spare, as a singular matrix has no inverse.
constexpr double least_convex_shift = 1e-4;
constexpr double most_convex_shift = 1e4;
constexpr double spare_shift = 1.5;

}  // namespace

/// Node 0 stands still at the first unit vector. Each other turns against its gradient, whose length is its entry.
std::vector<double> ConvexForm::propose_diagonal(const ReducedGraph& reduced, const Matrix& given, double unit) {
  const int n = given.rows();
  const int sweeps = std::min(2 * n, last_vectors_.empty() ? cold_mixing_sweeps : warm_mixing_sweeps);
  last_vectors_.resize(reduced.images().size());
  vectors_.assign(n * rank);
  vectors_[0] = 1;
  std::vector<float> weights;
  for (int v = 0; v < n; ++v) {
    for (int u = 0; u < n; ++u) weights.push_back(static_cast<float>(given(v, u) / unit));
    for (int k = 0; k < rank && v > 0; ++k)
      vectors_[v * rank + k] = last_vectors_[reduced.origin(v)][k] + 0.01F * static_cast<float>(random_.noise());
  }
  const auto combine = kernels::sdp_kernels(rank).combine;
  std::vector<double> diagonal(n);
  std::array<float, rank> gradient{};
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    meter_.tick(n * (100 + 2 * n));
    for (int v = 1; v < n; ++v) {
      combine(vectors_.data(), &weights[v * n], n, gradient.data());
      const float size = std::sqrt(std::transform_reduce(gradient.begin(), gradient.end(), gradient.begin(), 1e-20F));
      diagonal[v] = unit * size;
      const std::span own(&vectors_[v * rank], rank);
      // The small constant keeps denormal numbers away.
      for (int k = 0; k < rank; ++k)
        own[k] = 1e-6F - (1 + mixing_overshoot) / size * gradient[k] - mixing_overshoot * own[k];
      const float factor = 1 / std::sqrt(std::transform_reduce(own.begin(), own.end(), own.begin(), 0.0F));
      for (float& value : own) value *= factor;
    }
  }
  for (int v = 1; v < n; ++v) std::copy_n(&vectors_[v * rank], rank, last_vectors_[reduced.origin(v)].begin());
  return diagonal;
}

bool ConvexForm::load(const ReducedGraph& reduced) {
  const SpinGraph& graph = reduced.graph();
  const int n = graph.nodes;
  meter_.tick(6 * n * n);
  Matrix weights = Matrix::zeros(n, n);
  Matrix block = Matrix::zeros(n - 1, n - 1);
  for (const auto [u, v, weight] : graph.edges) {
    weights(u, v) = weights(v, u) = weight / 2;
    if (u > 0) block(v - 1, u - 1) = weight / 2;
  }
  const double mass = graph.mass();
  if (!(mass > 1e-100 && mass < 1e100)) return false;
  const std::vector<double> proposed = propose_diagonal(reduced, weights, mass / n);
  const double usual = std::max(std::reduce(proposed.begin(), proposed.end()), 1e-3 * mass) / n;
  std::vector<double> diagonal(n - 1);
  const auto has_factor = [&](double shift) {
    for (int v = 1; v < n; ++v) diagonal[v - 1] = proposed[v] + shift * usual;
    return cholesky_.factor(block, diagonal, meter_);
  };
  double shift = std::max(least_convex_shift, last_shift_ / 4);
  while (shift < most_convex_shift && !has_factor(shift)) shift *= 2;
  last_shift_ = shift < most_convex_shift ? shift : 0;
  return has_factor(spare_shift * shift) && invert(graph);
}

// Let L be the factor, n its order, u = 2⁻⁵³, and 2·b the weights at node 0. Forward substitution gives l with
// (L + Δ)·l = b, and a vector v_i with (L + Δ_i)·v_i = e_i for each place. Each Δ is at most n·u·|L|, so |Δᵀs| is at
// most δ = n·u·√(n · trace). With t = Lᵀs + l, then, the objective is at least
//
//     c − trace − allowance − |l|² − 2·δ·|l| + |t|²,  and  s_i = m_i + v_i·t + ε_i  with  m_i = −v_i·l.
//
// ε_i has v_i·Δ_iᵀs, the n roundings of m_i, and the n + 1 that the search adds to m_i and s_i themselves. As
// 1 ≤ |v_i|·√trace, it is at most |v_i|·δ′ with δ′ = 3·δ + (2n + 1)·u·|l|. Taken as n more coordinates of t, for any η,
//
//     |t|² + n·δ′² / η ≥ rᵀ(G + η · diag G)⁻¹r,  where G is the Gram matrix of the v_i, and r = s − m, on any places.
//
// The search factors H on its places, and solves for r. So its steps add up to rᵀK⁻¹r for some K whose entries are off
// those of H by at most 3n + 4 roundings of |v_i|·|v_j| (algebra/cholesky.hpp, and twice a substitution), and H is off
// by n + 1 more. Such errors are below n · (4n + 5)·u · diag G as a matrix. With η twice that, H = G + 2η · diag G
// leaves K above G + η · diag G.
bool ConvexForm::invert(const SpinGraph& graph) {
  const int n = graph.nodes - 1;
  const int stride = kernels::sdp_padded(n);
  const kernels::CombineRows combine = kernels::combine_rows();
  std::vector<double> solved(n);
  for (const auto [u, v, weight] : graph.edges) {
    if (u == 0) solved[v - 1] = weight / 2;
  }
  // The columns of this are −v_i.
  Matrix inverse = Matrix::zeros(n, stride);
  std::vector<const double*> rows;
  for (int i = 0; i < n; ++i) {
    meter_.tick(stride * (10 + i) / 6);
    const double* row = cholesky_.row(i);
    solved[i] = (solved[i] - std::transform_reduce(row, row + i, solved.begin(), 0.0)) / row[i];
    inverse(i, i) = 1;
    combine(rows.data(), row, i, stride, &inverse(i, 0));
    for (int j = 0; j <= i; ++j) inverse(i, j) /= -row[i];
    rows.push_back(&inverse(i, 0));
  }
  mean_.assign(stride, 0);
  combine(rows.data(), solved.data(), n, stride, mean_.data());
  const double inflation = 2 * rounding_error(n * (4.0 * n + 5), 1);
  covariance_ = Matrix::zeros(n, stride);
  std::vector<double> column(n);
  for (int j = 0; j < n; ++j) {
    meter_.tick(stride * (10 + n - j) / 6);
    for (int i = j; i < n; ++i) column[i] = inverse(i, j);
    combine(&rows[j], &column[j], n - j, stride, &covariance_(j, 0));
    covariance_(j, j) *= 1 + 2 * inflation;
  }
  const double trace = cholesky_.trace();
  const double squares = std::transform_reduce(solved.begin(), solved.end(), solved.begin(), 0.0);
  const double slip = rounding_error(n, std::sqrt(n * trace));
  const double drift = 3 * slip + rounding_error(2 * n + 1, std::sqrt(squares));
  const double error = cholesky_.allowance(n, trace) + rounding_error(n + 1, squares) + 2 * slip * std::sqrt(squares) +
                       n * drift * drift / inflation;
  least_ = add_down(add_down(graph.constant, -trace), -add_up(squares, error));
  return std::isfinite(least_ + mass_of(covariance_.values()).positive);
}

}  // namespace copic
