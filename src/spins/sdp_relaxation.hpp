// Each sign becomes a unit vector of 32 or 64 floats. The vectors descend on an augmented Lagrangian with momentum,
// while the multipliers of cliques and rows ascend in the same loop. None of that has to be accurate: it only proposes
// multipliers to SdpProof.
#pragma once

#include "core/warm_state.hpp"
#include "spins/clique_gradient.hpp"
#include "spins/reduced_graph.hpp"
#include "spins/sdp_rows.hpp"

namespace copic {

struct SdpState final : WarmState {
  std::size_t bytes() const override;

  std::vector<int> origins;
  int rank = 0;
  double scale = 0;
  std::vector<float> vectors;
  std::array<Cliques, CliquePool::sizes> cliques;
  std::vector<SdpRows::Prices> rows;
};

class SdpRelaxation : public SdpShape {
 public:
  explicit SdpRelaxation(Meter& meter) : meter_(meter) {}

  /// The graph must outlive its use here. `state` may be null.
  void load(const ReducedGraph& reduced, const SdpState* state);
  WarmStart warm_state(const ReducedGraph& reduced) const;

  /// Returns the Lagrangian, which is near the bound that the multipliers could give.
  double iterate(int sweeps);
  /// Drops idle cliques, and adds violated ones.
  void separate();
  /// Brings `products_with` and `unit` up to date.
  void find_gram();

  std::span<const float> products_with(int node) const { return gram_.all().subspan(node * stride, nodes); }
  /// A hundredth of the weight that is in doubt.
  double unit() const { return unit_; }
  std::int64_t sweep_steps() const { return nodes * (4 + nodes * rank / 25); }
  /// What the terms of the rows add to the constant.
  double rows_constant() const;

  const SpinGraph* graph = nullptr;
  int hub = -1;      ///< A node that stands still, if there is one.
  double scale = 1;  ///< Of the graph's weights, for a unit of the floats.
  kernels::SdpKernels kernels{};
  std::vector<float> masses;
  Lines vectors;
  SdpDescent descent;
  CliquePool pool;
  SdpRows rows;

 private:
  void load_weights(const SdpState* state);
  void weigh_nodes();
  void inherit(const SdpState& state, const std::vector<Image>& of_whole);
  void shake();

  Meter& meter_;
  Random random_{1};
  double constant_ = 0;
  double unit_ = 0;
  bool has_priced_inequality_ = false;
  Lines weights_;
  Lines velocity_;
  Lines gradient_;
  Lines columns_;
  Lines gram_;
  std::vector<float> doubts_;
  std::vector<float> parts_;
  CliqueGradient cliques_;
};

}  // namespace copic
