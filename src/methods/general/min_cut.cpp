// Section 2: with two free sides and Q ≤ 0 the objective is a cut function. An element on the source's side is chosen,
// and q·x·y = q·x − q·x·(1 − y) is a linear cost and an arc of capacity −q.
#include "graphs/ticker.hpp"
#include "methods/method.hpp"

namespace copic {
namespace {

void solve_by_cut(const Instance& instance, const SparseCoupling* sparse, Run& run, Meter& meter) {
  const int m = instance.x().size();
  const int source = m + instance.y().size();
  const int sink = source + 1;
  const FixedPoint exact(instance.numbers().largest);
  std::vector<Wide> linear(source);
  std::vector<graphs::WeightedEdge> arcs;
  arcs.reserve((sparse ? sparse->all().size() : std::size_t{1} * m * instance.y().size()) + source);
  const auto add_product = [&](int i, int j, double value) {
    if (value >= 0) return;
    arcs.push_back({i, m + j, -exact(value)});
    linear[i] -= arcs.back().weight;
  };
  std::vector<double> row(sparse ? 0 : instance.y().size());
  for (int i = 0; i < m; ++i) {
    meter.tick(30 * (sparse ? length(sparse->row(i)) : length(row)) + 10);
    if (!sparse) instance.q().copy_row(i, row);
    for (int j = 0; j < length(row); ++j) add_product(i, j, row[j]);
    for (const Entry& entry : sparse ? sparse->row(i) : std::span<const Entry>())
      add_product(i, entry.column, entry.value);
  }
  // Enough to outweigh everything at one node, and small enough that the source's arcs add up safely.
  std::vector<Wide> attached(source);
  for (const auto& arc : arcs) {
    meter.tick(3);
    attached[arc.from] += arc.weight;
    attached[arc.to] += arc.weight;
  }
  for (int v = 0; v < source; ++v) {
    const Part& side = v < m ? instance.x() : instance.y();
    const int e = v < m ? v : v - m;
    const Wide cost = side.fix[e] == Fix::open ? linear[v] + exact(side.cost[e])
                                               : (attached[v] + 1) * (side.fix[e] == Fix::in ? -1 : 1);
    arcs.push_back(cost < 0 ? graphs::WeightedEdge{source, v, -cost} : graphs::WeightedEdge{v, sink, cost});
  }
  const auto chosen = graphs::minimum_cut(sink + 1, arcs, source, sink, ticker(meter));
  run.offer(instance, support(std::span(chosen).first(m)), support(std::span(chosen).subspan(m, source - m)));
  run.conclude(instance.numbers().fixed_point_error, "min-cut");
}

}  // namespace

Plan plan_min_cut(Structure& structure) {
  constexpr double most_arcs = 3e7;
  const Instance& instance = structure.instance();
  if (!instance.x().is_free() || !instance.y().is_free()) return refusal("both sides must be free");
  const auto sparse = structure.sparse();
  const double arcs = sparse ? length(sparse->all()) : 1.0 * instance.x().size() * instance.y().size();
  if (structure.sign().positive > 0) {
    return refusal(instance.maximizing() ? "Q has a negative entry, and the sense is max" : "Q has a positive entry");
  }
  if (arcs > most_arcs && structure.is_compact()) return refusal("Q has too many entries to write out as a graph");
  return {.reason = "both sides are free and every interaction is a gain, so a minimum cut is optimal (Section 2)",
          .steps = 300 * (arcs + instance.x().size() + instance.y().size()),
          .run = [instance, sparse](Run& run, Meter& meter) { solve_by_cut(instance, sparse.get(), run, meter); }};
}

}  // namespace copic
