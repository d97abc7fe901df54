// Descent of a quadratic form over unit vectors, with momentum. All vectors move at once: one at a time, they would
// spiral. A few directions may be far stiffer than the rest, as where most weights have one sign; those get short
// steps.
#pragma once

#include "kernels/sdp_kernels.hpp"
#include "tools/lines.hpp"
#include "tools/meter.hpp"
#include "tools/random.hpp"

namespace copic {

struct SdpShape {
  int nodes = 0;
  int stride = 0;
  int rank = 0;
};

class SdpDescent {
 public:
  /// `masses` are the lengths of the rows of `weights`, but for their stiff directions. A `pinned` node stands still;
  /// -1 for none.
  void load(SdpShape shape, const Lines& weights, std::span<const float> masses, int pinned, Meter& meter);
  /// How hard it is to turn each vector, as of the last step.
  std::vector<float> curvatures() const;
  /// Clears the gradient.
  void step(Lines& vectors, Lines& velocity, Lines& gradient, float boost, float momentum, Meter& meter);

 private:
  void find_stiff_directions(const Lines& weights, Meter& meter);

  SdpShape shape_;
  kernels::SdpKernels kernels_{};
  std::vector<float> masses_;
  std::vector<std::vector<float>> stiff_;  // The weights hold about the sum of their outer products.
  std::vector<float> sizes_;
  std::vector<float> shares_;
  float pace_ = 1;
  float caution_ = 1;
  Random random_{1};
};

}  // namespace copic
