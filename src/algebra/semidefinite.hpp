// The basic semidefinite bound on a form over signs, sᵀWs + 2·sᵀBt, with m signs s and n signs t. Let A be its matrix.
//
// Primal. Signs relax to unit vectors, whose Gram matrix is X:  min ⟨A, X⟩  with  X ⪰ 0,  X_ii = 1.
//
// Dual. D and E are diagonal, for s and for t:  max −trace D − trace E  with  A + diag(D, E) ⪰ 0.
//
// Validity. Coordinate descent on vectors of low rank only proposes D and E > 0, as the lengths of the gradients.
// Completing the square in t gives 2·sᵀBt + tᵀEt ≥ −sᵀGs, where G = B·E⁻¹·Bᵀ. Signs have squares of 1, so
//
//     sᵀWs + 2·sᵀBt ≥ sᵀSs − trace D − trace E,  with the Schur complement S = W + D − G.
//
// D grows until S has a Cholesky factor, which proves that sᵀSs ≥ 0 but for the allowance of cholesky.hpp.
//
// Sources. Delorme and Poljak (1993) for the dual, Goemans and Williamson (1995) for the primal, and Wang, Chang and
// Kolter, "The Mixing method" (2017), for the descent.
#pragma once

#include <vector>

#include "copic/problem.hpp"
#include "tools/meter.hpp"

namespace copic {

/// sᵀ·within·s + 2·sᵀ·across·t over ±1 vectors s and t. `within` is symmetric, with a zero diagonal.
struct TwoBlockForm {
  Matrix within;
  Matrix across;
};

/// A lower bound on the form, after so many rounds of descent. With a second block, it is good only if all of `within`
/// is in its last row and column.
double sign_form_bound(const TwoBlockForm& form, int rounds, Meter& meter);

/// Below this Frobenius norm, the squares of a matrix, or their products with another's, may be lost to underflow.
inline constexpr double least_spectral_scale = 1e-60;

/// Rising.
std::vector<double> symmetric_eigenvalues(const Matrix& matrix, Meter& meter);

}  // namespace copic
