// What the cliques of a pool add to the gradient of the vectors, while their multipliers ascend.
#pragma once

#include "spins/clique_pool.hpp"
#include "spins/sdp_descent.hpp"

namespace copic {

class CliqueGradient {
 public:
  void load(SdpShape shape);
  /// Takes the cliques and their multipliers, and gives those back. `doubts` are about 0 where the vectors are as good
  /// as signs.
  void take(const CliquePool& pool, std::span<const float> curvatures, std::span<const float> doubts, Meter& meter);
  void give_back(CliquePool& pool) const;
  /// Returns what the cliques add to the Lagrangian.
  double add_gradient(const Lines& vectors, Lines& gradient, Meter& meter);

 private:
  SdpShape shape_;
  kernels::SdpKernels kernels_{};
  std::array<Cliques, CliquePool::sizes> padded_;
  std::array<std::vector<float>, CliquePool::sizes> paces_;
  LinesOf<std::int16_t> vectors_;
};

}  // namespace copic
