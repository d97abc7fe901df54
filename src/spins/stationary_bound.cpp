#include "spins/stationary_bound.hpp"

#include "spins/sign_form.hpp"
#include "tools/rounding.hpp"

namespace copic {

double stationary_bound(const SpinGraph& graph, const Signs& signs, Meter& meter) {
  // The matrix is singular, so the diagonal gets a little more: at first so many roundings of a mean row.
  constexpr double most_spare = 0x1p35;
  constexpr double tightening = 32;
  meter.tick(graph.nodes * graph.nodes + 5 * length(graph.edges));
  SignForm form;
  form.reset(graph.nodes);
  form.add_constant(graph.constant);
  std::vector<double> stationary(graph.nodes);
  for (const auto [u, v, weight] : graph.edges) {
    form.add(u, v, weight);
    for (const int end : {u, v}) stationary[end] -= weight / 2 * signs[u] * signs[v];
  }
  const double unit = rounding_error(1, graph.mass() / graph.nodes);
  double best = -infinity;
  for (double spare = most_spare; spare >= 1; spare /= tightening) {
    std::vector<double> diagonal = stationary;
    for (double& value : diagonal) value += spare * unit;
    const auto bound = form.bound_with(diagonal, meter);
    if (!bound) break;
    best = *bound;
  }
  return best;
}

}  // namespace copic
