#include "spins/row_descent.hpp"

#include <cmath>

namespace copic {
namespace {

/// Node 0 stays +1.
class RowDescent {
 public:
  RowDescent(const SpinGraph& graph, const Incidence& incidence, Signs& signs, Meter& meter)
      : graph_(graph), incidence_(incidence), signs_(signs), meter_(meter), least_gain_(1e-12 * graph.mass()) {
    if (signs[0] < 0) std::ranges::transform(signs, signs.begin(), std::negate());
    meter.tick(3 * length(graph.edges));
    fields_ = incidence.fields(signs);

    for (const SpinRow& row : graph.rows)
      sums_.push_back(std::inner_product(signs.begin(), signs.end(), row.weights.begin(), 0.0));
  }

  bool mend() {
    for (int step = 0; step < graph_.nodes && excess_after({}) > 0; ++step) {
      meter_.tick(4 * graph_.nodes * (1 + length(sums_)));
      const double excess = excess_after({});
      std::pair<double, int> best{infinity, 0};
      for (int v = 1; v < graph_.nodes; ++v) {
        if (const double relief = excess - excess_after({v}); relief > 0) best = std::min(best, {cost(v) / relief, v});
      }
      if (best.second == 0) return false;
      flip(best.second);
    }
    return excess_after({}) == 0;
  }

  bool improve() {
    meter_.tick(2 * graph_.nodes * graph_.nodes);
    std::pair<double, std::array<int, 2>> best{-least_gain_, {0, 0}};
    std::vector<double> between(graph_.nodes);
    for (int u = 1; u < graph_.nodes; ++u) {
      if (cost(u) < best.first && excess_after({u}) == 0) best = {cost(u), {u, 0}};
      for (const auto& arc : incidence_.at(u)) between[arc.head] = arc.weight;
      for (int v = 1; v < u; ++v) {
        const double both = cost(u) + cost(v) + 4 * between[v] * signs_[u] * signs_[v];
        if (both < best.first && excess_after({u, v}) == 0) best = {both, {u, v}};
      }
      std::ranges::fill(between, 0);
    }
    for (const int node : best.second) {
      if (node > 0) flip(node);
    }
    return best.second[0] > 0;
  }

 private:
  double cost(int node) const { return -2 * signs_[node] * fields_[node]; }

  double excess_after(std::initializer_list<int> flips) const {
    double excess = 0;
    for (std::size_t r = 0; r < sums_.size(); ++r) {
      double sum = sums_[r];
      for (const int node : flips) sum -= 2 * signs_[node] * graph_.rows[r].weights[node];
      excess += graph_.rows[r].is_equation ? std::abs(sum) : std::max(0.0, -sum);
    }
    return excess;
  }

  void flip(int node) {
    signs_[node] = static_cast<std::int8_t>(-signs_[node]);
    for (const auto& arc : incidence_.at(node)) fields_[arc.head] += 2 * arc.weight * signs_[node];
    for (std::size_t r = 0; r < sums_.size(); ++r) sums_[r] += 2 * signs_[node] * graph_.rows[r].weights[node];
  }

  const SpinGraph& graph_;
  const Incidence& incidence_;
  Signs& signs_;
  Meter& meter_;
  std::vector<double> fields_;
  std::vector<double> sums_;
  double least_gain_;
};

}  // namespace

bool descend_within_rows(const SpinGraph& graph, const Incidence& incidence, Signs& signs, Meter& meter) {
  RowDescent descent(graph, incidence, signs, meter);
  if (!descent.mend()) return false;
  for (int step = 0; step < graph.nodes && descent.improve();) ++step;
  return true;
}

}  // namespace copic
