// With two free sides the empty set may be a local optimum, since neither side gains by moving alone. One row or column
// with the other side's answer to it gets away.
#include "search/starts.hpp"

namespace copic {

void offer_best_line(const Instance& instance, Run& run, Meter& meter) {
  constexpr double most_cells = 1e8;
  if (instance.tied() || !instance.x().is_free() || !instance.y().is_free() || instance.q_mass().negative == 0) return;
  const std::optional<Solution> incumbent = run.incumbent();
  const int m = instance.x().size();
  const int n = instance.y().size();
  if (!incumbent || (!incumbent->x.empty() && !incumbent->y.empty()) || 1.0 * m * n > most_cells ||
      dynamic_cast<const SparseCoupling*>(&instance.q()))
    return;
  std::array values{instance.x().cost, instance.y().cost};
  std::vector<double> line(n);
  for (int i = 0; i < m; ++i) {
    meter.tick(instance.q().row_steps(1) + 2 * n);
    instance.q().copy_row(i, line);
    for (int j = 0; j < n; ++j) {
      values[0][i] += std::min(0.0, line[j] + instance.y().cost[j]);
      values[1][j] += std::min(0.0, line[j] + instance.x().cost[i]);
    }
  }
  for (const int side : {0, 1}) {
    const Instance view = side == 0 ? instance : instance.swapped();
    const Member leader{static_cast<int>(std::ranges::min_element(values[side]) - values[side].begin())};
    line = view.y().cost;
    for (int e = 0; e < length(line); ++e)
      line[e] += side == 0 ? instance.q().at(leader[0], e) : instance.q().at(e, leader[0]);
    const auto oracle = view.oracle(1, meter);
    const Answer& answer = oracle->minimize(line, view.y().fix);
    if (answer.found) run.offer(view, leader, answer.member);
  }
}

}  // namespace copic
