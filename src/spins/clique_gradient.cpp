#include "spins/clique_gradient.hpp"

#include <cmath>

namespace copic {
namespace {

constexpr float clique_stiffness = 0.57F;
/// The part of a full step that a multiplier takes in a sweep, so that the vectors can follow.
constexpr float clique_part = 0.1F;
/// Every node counts as being in so many more cliques, and as having this much more doubt.
constexpr float spare_cliques = 10;
constexpr float spare_doubt = 0.02F;
constexpr float doubt_exponent = 0.8F;

}  // namespace

void CliqueGradient::load(SdpShape shape) {
  shape_ = shape;
  kernels_ = kernels::sdp_kernels(shape.rank);
  vectors_.assign(2 * shape.nodes * shape.rank);
}

/// A node that is light, or in many cliques, gives way soon, so its cliques must be gentle. But vectors that are nearly
/// signs hardly feel a clique.
void CliqueGradient::take(const CliquePool& pool, std::span<const float> curvatures, std::span<const float> doubts,
                          Meter& meter) {
  meter.tick(3 * pool.member_count());
  padded_ = pool.by_size();
  std::vector<float> yield(shape_.nodes, spare_cliques);
  for (const Cliques& cliques : padded_) {
    for (const Literal literal : cliques.literals) ++yield[literal / 2];
  }
  for (int v = 0; v < shape_.nodes; ++v) yield[v] *= std::pow(doubts[v] + spare_doubt, doubt_exponent) / curvatures[v];
  for (int k = 0; k < CliquePool::sizes; ++k) {
    Cliques& cliques = padded_[k];
    paces_[k].clear();
    for (int c = 0; c < cliques.count(); ++c) {
      float total = 0;
      for (const Literal literal : cliques.of(c)) total += yield[literal / 2];
      paces_[k].push_back(clique_stiffness / total);
    }
    const int count = kernels::sdp_padded(cliques.count());
    cliques.literals.resize(count * cliques.size);
    cliques.multipliers.resize(count);
    paces_[k].resize(count);
  }
}

void CliqueGradient::give_back(CliquePool& pool) const {
  for (int k = 0; k < CliquePool::sizes; ++k) {
    std::vector<float>& multipliers = pool.by_size()[k].multipliers;
    std::copy_n(padded_[k].multipliers.begin(), multipliers.size(), multipliers.begin());
  }
}

double CliqueGradient::add_gradient(const Lines& vectors, Lines& gradient, Meter& meter) {
  kernels_.narrow(vectors.data(), shape_.nodes, vectors_.data());
  double priced = 0;
  for (int k = 0; k < CliquePool::sizes; ++k) {
    Cliques& cliques = padded_[k];
    if (cliques.is_tight && cliques.count() == 0) continue;
    const float lowest = cliques.is_tight ? -std::numeric_limits<float>::infinity() : 0;
    meter.tick((length(cliques.literals) + 5 * shape_.nodes) * shape_.rank / 6);
    priced += kernels_.step_cliques({cliques.size, cliques.count(), cliques.literals.data(), cliques.multipliers.data(),
                                     paces_[k].data(), clique_part, vectors_.data(), gradient.data(), lowest});
  }
  return priced;
}

}  // namespace copic
