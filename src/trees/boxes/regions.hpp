// Multi-parametric linear optimisation (Theorem 7) by outer approximation. Each member is an affine function of the
// parameters μ, a piece, and h(μ) is their minimum.
//
// The pieces found so far have an envelope H ≥ h. The oracle is asked at each vertex of H; if its piece lies below the
// vertex by more than the tolerance, it joins them. When none does, H − h is within the tolerance at all vertices. On
// each region H is affine and h is concave, so H − h is convex and largest at a vertex: it is within the tolerance
// everywhere.
//
// Vertices are exact rationals, so ties need no care. The oracle sees them rounded, and its pieces are rounded sums;
// the caller allows for both.
//
// For one parameter this is the method of Eisner and Severance (1976). The vertices are kept by the double description
// method of Motzkin, Raiffa, Thompson and Thrall (1953), with the combinatorial test of adjacency.
#pragma once

#include <functional>
#include <vector>

#include "copic/problem.hpp"
#include "core/set_system.hpp"

namespace copic {

struct Piece {
  double constant = 0;
  std::vector<double> slope{};
  Member member{};
};

struct Box {
  std::vector<double> lower;
  std::vector<double> upper;
};

struct PieceRegion {
  Piece piece;
  std::vector<std::vector<double>> vertices;
};

/// Returns a piece that is least at μ.
using PieceOracle = std::function<Piece(Costs mu)>;

/// The regions of full dimension in the box. A piece that gains no more than `tolerance` anywhere may be missed.
std::vector<PieceRegion> find_regions(const Box& box, const PieceOracle& oracle, double tolerance, Meter& meter);

/// constant + Σₚ weight[p] · rows[p].
void combine(Costs constant, const Matrix& rows, Costs weight, std::vector<double>& result, Meter& meter);
Piece piece_of(Costs constant, const Matrix& rows, Elements member);

}  // namespace copic
