#include "spins/sdp_proof.hpp"

#include <cmath>

namespace copic {
namespace {

constexpr int closing_sweeps = 40;
constexpr int bounding_sweeps = 40;
constexpr int most_attempts = 4;
constexpr float settling_pace = 1;
constexpr float settling_friction = 0.1F;
/// The last sweeps are calm, since the diagonal suffers from any vibration.
constexpr int calm_sweeps = 7;
constexpr float calm_pace = 0.7F;
constexpr float calm_momentum = 0.3F;
/// A factorisation is worth trying while the Lagrangian keeps this part of the estimate's lead over the level.
constexpr double least_lead = 0.1;
/// After a failure, the settled vectors have found directions that the relaxation lacks, and it gets this much of them.
constexpr float feedback = 0.03F;
/// No tie is implied across a wider gap, in the relaxation's scale.
constexpr double widest_tying_gap = 10;
/// Tying gives up this part of the gap, for a matrix that is further from singular.
constexpr double tying_spare = 0.5;
constexpr float nearly_tied = 0.9F;

}  // namespace

SdpProof::Attempt SdpProof::beyond(double level, double estimate) {
  hold_multipliers();
  double lagrangian = -infinity;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    lagrangian = settle(closing_sweeps);
    if (lagrangian <= level + least_lead * (estimate - level)) break;
    if (const auto bound = bound_sparing(0.99 * (lagrangian - level))) return {*bound, lagrangian};
  }
  for (int k = 0; k < relaxation_.nodes * relaxation_.rank; ++k)
    relaxation_.vectors[k] += feedback * (vectors_[k] - relaxation_.vectors[k]);
  return {.lagrangian = lagrangian};
}

double SdpProof::bound() {
  constexpr double growth = 3;
  constexpr double least_spare = 1e-12;
  constexpr double most_spare = 1e9;
  hold_multipliers();
  settle(bounding_sweeps);
  for (spare_ = std::max(least_spare, spare_ / growth); spare_ < most_spare; spare_ *= growth) {
    if (const auto bound = bound_sparing(spare_ * relaxation_.scale)) return *bound;
  }
  spare_ = 1;
  return -infinity;
}

std::vector<Tie> SdpProof::implied_ties(double level, double bound) {
  std::vector<Tie> ties;
  if (!(bound < level && level - bound < widest_tying_gap * relaxation_.scale)) return ties;
  const auto lower = bound_sparing(spare_ * relaxation_.scale + tying_spare * (level - bound));
  if (!lower) return ties;
  relaxation_.find_gram();
  for (int u = 1; u < relaxation_.nodes; ++u) {
    const auto row = relaxation_.products_with(u).first(relaxation_.hub == 0 ? 1 : u);
    const auto nearest = std::ranges::max_element(row, {}, [](float product) { return std::abs(product); });
    const Tie tie{u, static_cast<int>(nearest - row.begin()), *nearest > 0 ? 1 : -1};
    if (std::abs(*nearest) > nearly_tied && form_.implies(tie.u, tie.v, tie.sign, add_up(level, -*lower), meter_))
      ties.push_back(tie);
  }
  return ties;
}

/// The form is the objective less what the multipliers collect.
void SdpProof::hold_multipliers() {
  const SdpRelaxation& r = relaxation_;
  meter_.tick(3 * r.nodes * r.nodes + 12 * r.pool.member_count());
  form_.reset(r.nodes);
  form_.add_constant(r.graph->constant);
  for (const auto [u, v, weight] : r.graph->edges) form_.add(u, v, weight);
  add_cliques();
  rows_ = r.rows;
  rows_.add_inequalities(form_);
  weights_.assign(r.stride * r.stride);
  for (int u = 0; u < r.nodes; ++u) {
    for (int v = 0; v < u; ++v)
      weights_[u * r.stride + v] = weights_[v * r.stride + u] = static_cast<float>(form_.entry(u, v) / r.scale);
  }
  rows_.add_terms(weights_.all());
  constant_ = form_.constant() + r.rows_constant();
  squares_.assign(r.nodes, 0);
  rows_.add_equations(form_, squares_);
  for (Lines* lines : {&vectors_, &velocity_, &gradient_}) lines->assign(r.stride * r.rank);
  std::ranges::copy(r.vectors.all(), vectors_.data());
}

// −λ·((b·s)² − 1) = λ·(1 − size) − 2·λ·Σ b_u·b_v·s_u·s_v, over the pairs of members. The price, as rounded, is λ, and
// only its product with 1 − size rounds. A node may be several members, so one entry may get all these terms, which
// are fewer than size².
void SdpProof::add_cliques() {
  for (const Cliques& cliques : relaxation_.pool.by_size()) {
    form_.count_terms(1.0 * cliques.count() * cliques.size * cliques.size);
    for (int c = 0; c < cliques.count(); ++c) {
      const double price = relaxation_.scale * cliques.multipliers[c];
      if (price == 0) continue;
      const auto members = cliques.of(c);
      form_.add_constant(price * (1 - cliques.size));
      for (int a = 1; a < cliques.size; ++a) {
        for (int b = 0; b < a; ++b)
          form_.add(members[a] / 2, members[b] / 2, (4 * ((members[a] ^ members[b]) & 1) - 2) * price);
      }
    }
  }
}

double SdpProof::settle(int sweeps) {
  SdpRelaxation& r = relaxation_;
  double lagrangian = constant_;
  diagonal_.clear();
  for (int sweep = 0; sweep <= sweeps; ++sweep) {
    meter_.tick(r.sweep_steps());
    rows_.add_gradient(vectors_.data(), gradient_.data(), false, r.kernels, meter_);
    r.kernels.multiply(weights_.data(), r.nodes, r.stride, vectors_.data(), gradient_.data(), nullptr);
    for (int v = 0; v < r.nodes && sweep == sweeps; ++v) {
      const float* gradient = &gradient_[v * r.rank];
      const double part = r.scale * std::inner_product(gradient, gradient + r.rank, &vectors_[v * r.rank], 0.0);
      lagrangian += part;
      diagonal_.push_back(squares_[v] - part - r.scale * rows_.diagonal_at(v));
    }
    const bool is_calm = sweep + calm_sweeps >= sweeps;
    r.descent.step(vectors_, velocity_, gradient_, is_calm ? calm_pace : settling_pace,
                   is_calm ? calm_momentum : 1 - settling_friction, meter_);
  }
  return lagrangian;
}

/// Heavy nodes get more of what can be spared.
std::optional<double> SdpProof::bound_sparing(double spare) {
  const std::vector<float>& masses = relaxation_.masses;
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  std::vector<double> diagonal = diagonal_;
  for (int v = 0; v < relaxation_.nodes; ++v) diagonal[v] += spare * masses[v] / total;
  return form_.bound_with(diagonal, meter_);
}

}  // namespace copic
