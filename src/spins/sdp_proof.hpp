// From an SdpRelaxation to a bound. Its multipliers are held, which fixes the form f of sdp_bound.cpp. A copy of its
// vectors descends on f; where they settle, the gradient at each is −D_ii times the vector, which proposes the diagonal
// D. A little is added to D, and given up in the bound, so that SignForm finds a Cholesky factor.
#pragma once

#include "spins/sdp_relaxation.hpp"

namespace copic {

class SdpProof {
 public:
  SdpProof(SdpRelaxation& relaxation, Meter& meter) : relaxation_(relaxation), meter_(meter) {}

  struct Attempt {
    double bound = -infinity;
    /// What the settled vectors make of the multipliers. No bound of theirs is higher.
    double lagrangian = -infinity;
  };
  /// A bound above the level, or none. `estimate` is the relaxation's own.
  Attempt beyond(double level, double estimate);
  /// About the best bound that the multipliers give.
  double bound();
  /// After `bound`, with its value: ties that all signs up to the level keep.
  std::vector<Tie> implied_ties(double level, double bound);

 private:
  void hold_multipliers();
  void add_cliques();
  /// Sets the diagonal, and returns the Lagrangian.
  double settle(int sweeps);
  std::optional<double> bound_sparing(double spare);

  SdpRelaxation& relaxation_;
  Meter& meter_;
  SignForm form_;
  double constant_ = 0;
  SdpRows rows_;
  Lines weights_;
  Lines vectors_;
  Lines velocity_;
  Lines gradient_;
  std::vector<double> squares_;  // What the squares of the equations add to the diagonal.
  std::vector<double> diagonal_;
  double spare_ = 1e-3;  // What the last `bound` had to give up, in the relaxation's scale.
};

}  // namespace copic
