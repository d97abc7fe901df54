// The low-rank SDP bound on min c + sᵀWs over signs s, with clique inequalities and rows.
//
// Primal. Each sign becomes a unit vector, and X is their Gram matrix:
//
//     min c + ⟨W, X⟩  with  X ⪰ 0,  X_ii = 1,
//         bᵀXb ≥ 1             for each clique b: an odd number of nodes with signs (clique_pool.hpp),
//         bᵀXb = 1             for each of the graph's triples,
//         uᵀX(e_0 ± e_j) ≥ 0   for each inequality s_0 · u·s ≥ 0 and each node j (sdp_rows.hpp),
//         aᵀXa = 0             for each equation a·s = 0.
//
// Dual. Take λ ≥ 0 for each clique, any λ for each triple, any ρ for each equation, and a diagonal D. The multipliers
// of an inequality add up to a vector z with z_0 ≥ Σ_{j>0} |z_j|.
//
//     max c + Σ λ − trace D  with  W + D − Σ λ·bbᵀ − Σ (z·uᵀ + u·zᵀ)/2 + Σ ρ·aaᵀ ⪰ 0.
//
// Validity. X is kept as vectors of 32 or 64 floats (sdp_relaxation.hpp), which only propose λ, z and D. For signs that
// keep the rows and triples, the objective is at least
//
//     f(s) = c + sᵀWs − Σ λ·((b·s)² − 1) − Σ (z·s)·(u·s) + Σ ρ·(a·s)²,
//
// since no term that is taken off is negative, and the last is 0. sdp_proof.hpp builds f in doubles from the graph's
// own weights, and sign_form.hpp bounds it by a Cholesky factorisation. Too low a rank can only weaken the bound.
//
// Sources. Goemans and Williamson (1995) for the vectors; Burer and Monteiro (2003) for their low rank; Barahona and
// Mahjoub, "On the cut polytope" (1986), for the inequalities; Rendl, Rinaldi and Wiegele (2010) for branching on such
// a bound; Lovász and Schrijver (1991) for rows times variables.
//
// This file steers one subproblem: when to add cliques, when to try a proof, and when and where to branch. Most
// subproblems that cannot be closed are given up after a few rounds, by the pace of their estimates.
#include <cmath>

#include "spins/row_descent.hpp"
#include "spins/sdp_proof.hpp"
#include "spins/spin_bound.hpp"

namespace copic {
namespace {

constexpr int sweeps_per_round = 20;
constexpr int cold_rounds = 3;
/// Of the rounds, one in so many looks for solutions, and one reports a bound.
constexpr int rounding_period = 8;

struct Patience {
  int least_rounds;
  int most_rounds;
  double horizon;  ///< It goes on if its pace would close the gap within so many rounds.
};
/// All subproblems inherit the cliques of the first, so that one is worth more care.
constexpr Patience cold_patience{12, 300, 100};
constexpr Patience warm_patience{2, 60, 12};
constexpr int pace_window = 2;
/// A proof needs about this much more than the level, in the relaxation's units.
constexpr double proof_margin = 0.1;
constexpr double widest_gap = 100;

/// A proof falls short of its estimate. The next is tried when the lead is this part of the last shortfall, …
constexpr double enough_lead = 0.5;
/// … which is forgotten at this rate in a round.
constexpr double forgetting = 0.3;
/// With such a lead, in units or as a part of the shortfall, new cliques would only disturb the multipliers.
constexpr double settling_lead = 0.05;
constexpr double settling_part = 0.5;
constexpr int settling_rounds = 6;
constexpr int most_rounds_ahead = 15;

/// With this part of its nodes tied, a graph is bounded again before it is split.
constexpr double reducing_part = 0.15;

class SdpBound final : public SpinBound {
 public:
  explicit SdpBound(Meter& meter) : meter_(meter), relaxation_(meter), proof_(relaxation_, meter) {}

  Verdict tighten(const ReducedGraph& reduced, const WarmState* warm, const Client& client) override {
    const auto* state = dynamic_cast<const SdpState*>(warm);
    relaxation_.load(reduced, state);
    incidence_.reset();

    relaxation_.iterate(1);
    for (int round = 0; round < cold_rounds && !state; ++round) relaxation_.iterate(sweeps_per_round);
    estimates_.clear();
    settled_rounds_ = rounds_ahead_ = 0;
    Verdict verdict;
    for (int round = 0;; ++round) {
      if (round == 0 ? !state : !should_settle(client.level())) relaxation_.separate();
      const double estimate = estimates_.emplace_back(relaxation_.iterate(sweeps_per_round));
      if (round % rounding_period == 1) round_vectors(client);
      const double level = client.level();

      if (estimate > level) {
        verdict.bound = std::max(verdict.bound, try_to_close(level));
        if (verdict.bound > level) return verdict;
      } else if (client.report && round % rounding_period == 0) {
        bound_and_tie(level, verdict);
        if (client.report(verdict.bound) || is_worth_reducing(verdict)) return verdict;
      }
      if (!should_go_on(level, state ? warm_patience : cold_patience)) break;
    }
    bound_and_tie(client.level(), verdict);
    if (is_worth_reducing(verdict)) return verdict;
    verdict.split = choose_pair(verdict.implied);
    verdict.doublings = (client.level() - estimates_.back()) / relaxation_.unit();
    return verdict;
  }

  int cuts() const override { return relaxation_.pool.count(); }
  WarmStart warm_state(const ReducedGraph& reduced) const override { return relaxation_.warm_state(reduced); }

 private:
  bool should_settle(double level) {
    const double lead = std::min(settling_lead * relaxation_.unit(), settling_part * shortfall_ * relaxation_.scale);
    return estimates_.back() - level > lead && ++settled_rounds_ % settling_rounds != 0;
  }

  double try_to_close(double level) {
    const double estimate = estimates_.back();
    SdpProof::Attempt attempt;
    if (estimate - level > enough_lead * shortfall_ * relaxation_.scale) {
      attempt = proof_.beyond(level, estimate);
      shortfall_ = std::max(0.0, estimate - attempt.lagrangian) / relaxation_.scale;
    }
    if (attempt.bound <= level) shortfall_ /= 1 + forgetting;
    return attempt.bound;
  }

  bool should_go_on(double level, const Patience& patience) {
    const int round = length(estimates_) - 1;
    if (round < patience.least_rounds) return true;
    if (estimates_[round] > level) return ++rounds_ahead_ < most_rounds_ahead;
    const double pace = (estimates_[round] - estimates_[round - pace_window]) / pace_window;
    const double gap = level + proof_margin * relaxation_.unit() - estimates_[round];
    return round <= patience.most_rounds && pace * patience.horizon > std::min(gap, widest_gap * relaxation_.unit());
  }

  bool is_worth_reducing(const Verdict& verdict) const {
    return length(verdict.implied) > reducing_part * relaxation_.nodes;
  }

  void bound_and_tie(double level, Verdict& verdict) {
    const double bound = proof_.bound();
    verdict.bound = std::max(verdict.bound, bound);
    verdict.implied = proof_.implied_ties(level, bound);
  }

  /// The first plane is the one that node 0 stands on.
  void round_vectors(const Client& client) {
    constexpr int planes = 3;
    const SdpRelaxation& r = relaxation_;
    if (!incidence_) incidence_.emplace(*r.graph);
    Signs signs(r.nodes);
    std::vector<float> normal(r.vectors.data(), r.vectors.data() + r.rank);
    for (int plane = 0; plane < planes; ++plane) {
      for (int v = 0; v < r.nodes; ++v)
        signs[v] = std::inner_product(normal.begin(), normal.end(), &r.vectors[v * r.rank], 0.0F) > 0 ? 1 : -1;
      if (r.rows.empty()) descend(*incidence_, signs, meter_);
      if (r.rows.empty() || descend_within_rows(*r.graph, *incidence_, signs, meter_)) client.offer(signs);
      for (float& value : normal) value = static_cast<float>(random_.noise());
    }
  }

  /// Two heavy nodes, each with many others close to it, at right angles.
  Tie choose_pair(std::span<const Tie> implied) {
    SdpRelaxation& r = relaxation_;
    r.find_gram();
    std::vector<double> weight;
    for (int v = 0; v < r.nodes; ++v) {
      const auto row = r.products_with(v);
      const double alike = std::transform_reduce(row.begin(), row.end(), row.begin(), 0.0F);
      const double in_rows = v == 0 || r.rows.empty() ? 1 : std::sqrt(0.1 + r.nodes * r.rows.share_of(v));
      weight.push_back((v == r.hub ? std::ranges::max(r.masses) : r.masses[v]) * alike * in_rows);
    }
    for (const Tie& tie : implied) weight[tie.u] = 0;
    std::pair<double, Tie> best{-1, {0, 1, 1}};
    for (int u = 0; u < r.nodes; ++u) {
      for (int v = 0; v < u; ++v) {
        const float product = r.products_with(u)[v];
        const double score = weight[u] * weight[v] * std::max(1e-3, 1.0 - std::abs(product));
        if (score > best.first) best = {score, {u, v, product > 0 ? 1 : -1}};
      }
    }
    return best.second;
  }

  Meter& meter_;
  Random random_{2};
  SdpRelaxation relaxation_;
  SdpProof proof_;
  std::optional<Incidence> incidence_;
  std::vector<double> estimates_;  // Of this subproblem, by round.
  int settled_rounds_ = 0;
  int rounds_ahead_ = 0;
  double shortfall_ = 0;  // In the relaxation's scale.
};

}  // namespace

std::unique_ptr<SpinBound> make_sdp_bound(Meter& meter) { return std::make_unique<SdpBound>(meter); }

}  // namespace copic
