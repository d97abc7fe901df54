#include "spins/sdp_relaxation.hpp"

#include <cmath>

namespace copic {
namespace {

/// With cliques, the rank of the solution grows with the nodes; too low a rank cannot be proven.
constexpr int most_at_low_rank = 170;
constexpr float friction = 0.15F;
constexpr float lightest_mass = 0.1F;
/// A node is the hub if its squared weights are this many times those of any other.
constexpr float hub_ratio = 4;
constexpr double most_rescaling = 16;
/// Noise lets the vectors leave a subspace, and keeps their coordinates from fading into denormal numbers.
constexpr float noise_size = 1e-3F;

struct Separation {
  float idle_part;  ///< Cliques that stay have at least this part of the mean multiplier.
  int triangles;    ///< New ones for each node. More would raise the bound in fewer sweeps, but slower ones.
  int largest_size;
};
constexpr Separation full_separation{0.08F, 8, kernels::largest_clique};
/// What an inequality leaves of the gap lies in its rounding, which branching closes and cliques do not.
constexpr Separation light_separation{0.2F, 2, 3};
/// For each node, in a round.
constexpr int new_larger = 3;
constexpr int larger_tries = 4;
/// Larger cliques wait until the smaller ones are violated by less than this.
constexpr float larger_from = 0.6F;
constexpr float least_violation = 0.02F;

}  // namespace

std::size_t SdpState::bytes() const {
  std::size_t total = 4 * (vectors.size() + origins.size() + rows.size() * 2 * origins.size());
  for (const Cliques& own : cliques) total += 2 * own.literals.size() + 4 * own.multipliers.size();
  return total;
}

WarmStart SdpRelaxation::warm_state(const ReducedGraph& reduced) const {
  auto state = std::make_shared<SdpState>();
  for (int v = 0; v < nodes; ++v) state->origins.push_back(reduced.origin(v));
  state->rank = rank;
  state->scale = scale;
  state->vectors.assign(vectors.data(), vectors.data() + nodes * rank);
  state->cliques = pool.by_size();
  state->rows = rows.prices();
  return state;
}

void SdpRelaxation::load(const ReducedGraph& reduced, const SdpState* state) {
  graph = &reduced.graph();
  nodes = graph->nodes;
  stride = kernels::sdp_padded(nodes);
  rank = state ? state->rank : nodes > most_at_low_rank ? kernels::highest_rank : kernels::highest_rank / 2;
  kernels = kernels::sdp_kernels(rank);
  meter_.tick(3 * stride * stride);
  for (Lines* lines : {&vectors, &velocity_, &gradient_, &columns_}) lines->assign(stride * rank);
  for (Lines* lines : {&weights_, &gram_}) lines->assign(stride * stride);
  load_weights(state);
  descent.load(*this, weights_, masses, hub, meter_);
  cliques_.load(*this);
  constant_ = graph->constant + rows_constant();
  parts_.resize(stride);
  pool.clear();
  meter_.tick(40 * std::ssize(graph->triples));
  for (const SpinTriple& triple : graph->triples) {
    std::array<Literal, 3> members{};
    for (int k = 0; k < 3; ++k) members[k] = static_cast<Literal>(2 * triple[k].node + (triple[k].sign < 0 ? 1 : 0));
    pool.add(members, 0, true);
  }
  if (state) inherit(*state, reduced.images());
  shake();
  find_gram();
}

void SdpRelaxation::shake() {
  meter_.tick(3 * nodes * rank);
  for (int v = 0; v < nodes; ++v) {
    const auto vector = vectors.all().subspan(v * rank, rank);
    for (float& value : vector) value += noise_size * static_cast<float>(random_.noise());
    const float factor = 1 / std::sqrt(std::transform_reduce(vector.begin(), vector.end(), vector.begin(), 0.0F));
    for (float& value : vector) value *= factor;
  }
}

void SdpRelaxation::load_weights(const SdpState* state) {
  double largest = 0;
  for (const Entry& edge : graph->edges) largest = std::max(largest, std::abs(edge.value));
  std::vector<double> squares(nodes);
  for (const auto [u, v, weight] : graph->edges) {
    for (const int end : {u, v}) squares[end] += std::pow(weight / largest, 2);
  }
  double mean = 0;
  for (const double square : squares) mean += std::sqrt(square) * largest / 2 / nodes;
  // Multipliers are inherited in the parent's units, unless those no longer suit.
  const bool keeps_scale =
      state && mean < most_rescaling * state->scale && (mean == 0 || most_rescaling * mean > state->scale);
  scale = keeps_scale ? state->scale : mean > 0 ? mean : 1;
  for (const auto [u, v, weight] : graph->edges)
    weights_[u * stride + v] = weights_[v * stride + u] = static_cast<float>(weight / 2 / scale);
  rows.load(graph->rows, *this, scale);
  rows.centre(weights_.all());
  weigh_nodes();
  rows.stiffen(weights_.all(), masses);
}

/// Turning all vectors together changes nothing, so a node that far outweighs the others can stand still. Its edges
/// then only matter as far as rows and cliques do not cancel them, which the descent measures as it goes.
void SdpRelaxation::weigh_nodes() {
  masses.clear();
  for (int v = 0; v < nodes; ++v) {
    const float* row = &weights_[v * stride];
    masses.push_back(std::transform_reduce(row, row + nodes, row, 0.0F));
  }
  const auto heaviest = std::ranges::max_element(masses);
  const auto rivals = std::ranges::count_if(masses, [&](float mass) { return hub_ratio * mass > *heaviest; });
  hub = !rows.empty() ? 0 : rivals == 1 ? static_cast<int>(heaviest - masses.begin()) : -1;
  for (int v = 0; v < nodes; ++v) {
    const float to_hub = hub < 0 ? 0 : weights_[v * stride + hub];
    masses[v] = std::sqrt(std::max(lightest_mass * lightest_mass, masses[v] - to_hub * to_hub));
  }
}

double SdpRelaxation::rows_constant() const {
  double total = 0;
  for (int v = 0; v < nodes; ++v) total += rows.diagonal_at(v);
  return scale * total;
}

void SdpRelaxation::inherit(const SdpState& state, const std::vector<Image>& of_whole) {
  std::vector<Image> images;
  for (const int origin : state.origins) {
    const Image image = images.emplace_back(of_whole[origin]);
    const float* earlier = &state.vectors[(images.size() - 1) * rank];
    for (int k = 0; k < rank && image.node >= 0; ++k)
      vectors[image.node * rank + k] += static_cast<float>(image.sign) * earlier[k];
  }
  if (state.scale != scale) return;
  if (!rows.empty()) rows.start_from(state.rows, images);
  std::array<Literal, kernels::largest_clique> members{};
  for (const Cliques& cliques : state.cliques) {
    meter_.tick(15 * std::ssize(cliques.literals));
    for (int c = 0; c < cliques.count(); ++c) {
      int count = 0;
      for (const Literal literal : cliques.of(c)) {
        const auto [node, sign] = images[literal / 2];
        if (node >= 0) members[count++] = static_cast<Literal>(2 * node + (literal % 2 ^ (sign < 0 ? 1 : 0)));
      }
      if (count == cliques.size && cliques.multipliers[c] != 0)
        pool.add(std::span(members).first(count), cliques.multipliers[c]);
    }
  }
}

double SdpRelaxation::iterate(int sweeps) {
  double estimate = 0;
  shake();
  has_priced_inequality_ = rows.wake_violated(vectors.data(), kernels, meter_);
  cliques_.take(pool, descent.curvatures(), doubts_, meter_);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    meter_.tick(sweep_steps());
    double value = rows.add_gradient(vectors.data(), gradient_.data(), true, kernels, meter_);
    value += cliques_.add_gradient(vectors, gradient_, meter_);
    const bool measures = sweep + 1 == sweeps;
    kernels.multiply(weights_.data(), nodes, stride, vectors.data(), gradient_.data(),
                     measures ? parts_.data() : nullptr);
    if (measures) estimate = std::accumulate(parts_.begin(), parts_.begin() + nodes, value);
    descent.step(vectors, velocity_, gradient_, 1, 1 - friction, meter_);
  }
  cliques_.give_back(pool);
  return constant_ + scale * estimate;
}

void SdpRelaxation::find_gram() {
  meter_.tick(2 * sweep_steps());
  for (int v = 0; v < nodes; ++v) {
    for (int k = 0; k < rank; ++k) columns_[k * stride + v] = vectors[v * rank + k];
  }
  for (int v = 0; v < nodes; ++v) kernels.project(&vectors[v * rank], columns_.data(), stride, &gram_[v * stride]);
  doubts_.clear();
  unit_ = 0;
  for (int v = 0; v < nodes; ++v) {
    const auto row = products_with(v);
    const float alike = std::transform_reduce(row.begin(), row.end(), row.begin(), 0.0F) / static_cast<float>(nodes);
    doubts_.push_back(std::max(0.0F, 1 - alike));
    unit_ += v == hub ? 0 : scale * masses[v] * doubts_[v] / 100;
  }
}

void SdpRelaxation::separate() {
  constexpr float least_doubt = 0.05F;
  find_gram();
  meter_.tick(10 * pool.member_count());
  const auto [idle_part, triangles, largest_size] = has_priced_inequality_ ? light_separation : full_separation;
  pool.drop_idle(idle_part);
  const float doubt = std::max(least_doubt, std::reduce(doubts_.begin(), doubts_.end()) / static_cast<float>(nodes));
  const CliquePool::Gram gram{gram_.data(), nodes, stride, least_violation * doubt};
  float violation = pool.add_triangles(gram, triangles * nodes, kernels, meter_);
  for (int size = 5; size <= largest_size && violation < larger_from; size += 2)
    violation = pool.add_larger(size, gram, larger_tries * nodes, new_larger * nodes, kernels, meter_);
}

}  // namespace copic
