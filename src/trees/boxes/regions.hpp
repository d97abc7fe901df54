// Multi-parametric linear optimisation (Theorem 7) by outer approximation. Each member is an affine function of the
// parameters μ, and h(μ) is their minimum. The pieces found so far lie above h; wherever a vertex of their envelope is
// above h too, the oracle gives a new piece. Vertices are exact rationals, so ties need no care.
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
