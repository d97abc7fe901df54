#include "spins/sdp_descent.hpp"

#include <cmath>
#include <numeric>

namespace copic {
namespace {

constexpr float step_size = 2;
/// The part of a step that goes straight to the vectors, past the velocity. It damps the fastest vibrations.
constexpr float lead = 0.05F;
constexpr float stiffening = 2;
/// Without structure, the eigenvalues of weights whose rows have length 1 end near 2.
constexpr float stiff_from = 2.5F;
constexpr float pinning = 1e3F;
constexpr int power_steps = 6;
constexpr std::size_t most_stiff_directions = 8;
/// Steps shrink while the gradient opposes the velocity by more than this, for each node.
constexpr float overshoot = 1e-4F;
constexpr float overshoot_cut = 0.85F;
constexpr float recovery = 1.002F;

float dot(std::span<const float> a, const float* b) { return std::transform_reduce(a.begin(), a.end(), b, 0.0F); }

}  // namespace

void SdpDescent::load(SdpShape shape, const Lines& weights, std::span<const float> masses, int pinned, Meter& meter) {
  shape_ = shape;
  kernels_ = kernels::sdp_kernels(shape.rank);
  masses_.assign(masses.begin(), masses.end());
  if (pinned >= 0) masses_[pinned] *= pinning;
  sizes_.clear();
  for (const float mass : masses_) sizes_.push_back(pace_ / (4 * mass));
  shares_.resize(shape.nodes);
  caution_ = std::max(caution_, 0.5F);
  find_stiff_directions(weights, meter);
}

void SdpDescent::find_stiff_directions(const Lines& weights, Meter& meter) {
  const int nodes = shape_.nodes;
  std::vector<float> guess(nodes);
  std::vector<float> image(nodes);
  for (stiff_.clear(); stiff_.size() < most_stiff_directions;) {
    for (float& value : image) value = static_cast<float>(random_.noise());
    float eigenvalue = 0;
    float length = 0;
    for (int step = 0; step < power_steps; ++step) {
      meter.tick(nodes * nodes / 3);
      // The shift keeps a large negative eigenvalue from winning too soon.
      for (int v = 0; v < nodes; ++v) guess[v] = image[v] / masses_[v] + (step > 0 ? guess[v] : 0);
      length = 1e-30F;
      for (int v = 0; v < nodes; ++v) length += masses_[v] * guess[v] * guess[v];
      for (float& value : guess) value /= std::sqrt(length);
      for (int v = 0; v < nodes; ++v) image[v] = dot(guess, &weights[v * shape_.stride]);
      for (const std::vector<float>& known : stiff_) {
        const float along = dot(guess, known.data());
        for (int v = 0; v < nodes; ++v) image[v] -= along * known[v];
      }
      eigenvalue = dot(guess, image.data());
    }
    if (!(eigenvalue > stiff_from)) return;
    for (float& value : stiff_.emplace_back(image)) value /= std::sqrt(eigenvalue);
  }
}

std::vector<float> SdpDescent::curvatures() const {
  std::vector<float> all;
  for (const float size : sizes_) all.push_back(pace_ / size);
  return all;
}

void SdpDescent::step(Lines& vectors, Lines& velocity, Lines& gradient, float boost, float momentum, Meter& meter) {
  const int nodes = shape_.nodes;
  meter.tick(nodes * (50 + 12 * std::ssize(stiff_)));
  pace_ = step_size * boost * caution_;
  kernels_.scale_steps(vectors.data(), masses_.data(), nodes, pace_, gradient.data(), sizes_.data());
  std::array<float, kernels::highest_rank> along{};
  for (const std::vector<float>& direction : stiff_) {
    kernels_.combine(gradient.data(), direction.data(), nodes, along.data());
    for (int v = 0; v < nodes; ++v) shares_[v] = sizes_[v] * direction[v];
    const float factor = -1 / (1 / stiffening + dot(shares_, direction.data()));
    for (float& value : along) value *= factor;
    kernels_.spread(along.data(), shares_.data(), nodes, gradient.data());
  }
  const float agreement = kernels_.move({nodes, vectors.data(), velocity.data(), gradient.data(), momentum, lead});
  caution_ = agreement < -overshoot * static_cast<float>(nodes) ? std::max(1e-3F, caution_ * overshoot_cut)
                                                                : std::min(1.0F, caution_ * recovery);
}

}  // namespace copic
