#include "trees/cuts/branching.hpp"

namespace copic {
namespace {

constexpr int reliable_samples = 2;
constexpr int pivots_per_trial = 40;
/// Beyond one for each node, trials get at most this part of the steps.
constexpr double trial_share = 0.3;
/// The search ends after so many columns without a better one.
constexpr int branching_lookahead = 8;

}  // namespace

ColumnBranching::ColumnBranching(NodeProgramme& node, Pseudocosts& pseudocosts)
    : node_(node), pseudocosts_(pseudocosts), is_product_(node.model.columns()) {
  for (const Formulation::Pair& pair : node.model.pairs) is_product_[pair.column] = pair.is_parity ? 0 : 1;
}

/// The fractional columns but for products, which follow their factors. A whole point leaves its node open if more
/// solutions are wanted, or rounding is in the way; any open element will then do.
std::vector<ColumnBranching::Candidate> ColumnBranching::candidates() const {
  const std::span<const double> point = node_.programme.point();
  std::vector<Candidate> all;
  int largest = -1;
  for (int column = 0; column < node_.model.binary_columns(); ++column) {
    if (node_.path.fix()[column] != Fix::open || is_product_[column]) continue;
    if (column < node_.model.elements && (largest < 0 || point[column] > point[largest])) largest = column;
    if (fractionality(point[column]) > whole_tolerance)
      all.push_back({column, point[column], pseudocosts_.estimate(column, point[column])});
  }
  node_.meter.tick(5 * length(point) + 100 * length(all));
  if (all.empty()) all.push_back({largest, point[largest]});
  return all;
}

ColumnBranching::Finding ColumnBranching::choose() {
  const double floor = node_.programme.floor().value;
  const double least_gain = std::max(1e-6 * std::min(node_.cutoff() - floor, std::abs(floor)), 1e-100);
  const auto score = [&](const Candidate& each) {
    return std::max(each.estimate.gains[0], least_gain) * std::max(each.estimate.gains[1], least_gain);
  };
  std::vector<Candidate> all = candidates();
  chosen_ = all[0];
  if (all.size() == 1 || floor == -infinity) return Finding::column;
  std::ranges::stable_sort(all, std::greater(), score);
  const Simplex::Statuses basis = node_.programme.basis();
  for (int k = 0, best = 0; k < length(all) && k <= best + branching_lookahead; ++k) {
    const bool may_try = k == 0 || trial_steps_ < trial_share * static_cast<double>(node_.meter.steps());
    if (all[k].estimate.samples < reliable_samples && may_try) {
      const std::int64_t before = node_.meter.steps();
      const Finding finding = try_out(all[k], floor, basis);
      trial_steps_ += static_cast<double>(node_.meter.steps() - before);
      if (finding != Finding::column) return finding;
    }
    if (score(all[k]) > score(all[best])) best = k;
    chosen_ = all[best];
  }
  return Finding::column;
}

ColumnBranching::Finding ColumnBranching::try_out(Candidate& candidate, double floor, const Simplex::Statuses& basis) {
  const int depth = length(node_.path.codes());
  for (const Fix fix : {Fix::in, Fix::out}) {
    double reached = infinity;
    if (node_.path.push(Decision{candidate.column, fix})) {
      node_.solve(pivots_per_trial);
      reached = node_.programme.floor().value;
      node_.programme.set_basis(basis);
      node_.path.shorten(depth);
    }
    const int way = fix == Fix::in ? 1 : 0;
    candidate.bounds[way] = node_.bound_of(reached);
    candidate.estimate.gains[way] = std::min(reached, node_.cutoff()) - floor;
    if (reached < infinity) pseudocosts_.record(candidate.column, fix, candidate.value, candidate.estimate.gains[way]);
    if (!node_.run.prunes(candidate.bounds[way])) continue;
    const Decision other{candidate.column, fix == Fix::in ? Fix::out : Fix::in};
    return node_.path.push(other) ? Finding::fixing : Finding::nothing;
  }
  return Finding::column;
}

}  // namespace copic
