#include "analysis/diagonal_cases.hpp"

namespace copic {

bool same_edges(const Path& a, const Path& b) {
  const auto same = [&](const Edge& e, const Edge& f) { return e == f || (!a.directed && e == Edge{f.to, f.from}); };
  return a.directed == b.directed &&
         std::equal(a.graph.edges.begin(), a.graph.edges.end(), b.graph.edges.begin(), same);
}

bool same_terminals(const Path& a, const Path& b) {
  return (a.source == b.source && a.target == b.target) ||
         (!a.directed && a.source == b.target && a.target == b.source);
}

std::string unmet_by_common_routes(const Instance& instance) {
  const auto* first = instance.x().system->as<Path>();
  const auto* second = instance.y().system->as<Path>();
  if (!first || !second) return "both sides must be paths";
  if (!same_edges(*first, *second)) return "the two paths are in different graphs";
  if (!same_terminals(*first, *second)) return "the two paths have different terminals";
  if (instance.x().cost != instance.y().cost) return "the two paths have different costs";
  if (instance.x().fix != instance.y().fix) return "the two paths exclude different edges";
  if (std::count(instance.x().fix.begin(), instance.x().fix.end(), Fix::in) > 0) return "an edge must be included";
  if (mass_of(instance.x().cost).negative > 0) return "an edge has a negative cost";
  return instance.q_mass().negative > 0 ? "the diagonal has a negative entry" : "";
}

std::string unmet_by_uniform_and_path(const Instance& instance) {
  const Part& x = instance.x();
  const Part& y = instance.y();
  if (!x.system->blocks() || x.system->blocks()->lower.size() != 1 || !y.system->as<Path>())
    return "one side must be uniform and the other a path";
  std::optional<double> common_cost;
  for (int e = 0; e < x.size(); ++e) {
    if (x.fix[e] != Fix::open) continue;
    if (common_cost.value_or(x.cost[e]) != x.cost[e]) return "the uniform side has linear costs";
    common_cost = x.cost[e];
  }
  if (std::count(y.fix.begin(), y.fix.end(), Fix::in) > 0) return "an edge of the path must be included";
  if (mass_of(y.cost).negative > 0) return "an edge has a negative cost";
  return instance.q_mass().negative > 0 ? "the diagonal has a negative entry" : "";
}

std::string unmet_by_matroids(const Instance& instance, Costs diagonal) {
  if (!instance.x().system->is_matroid() || !instance.y().system->is_matroid()) return "both sides must be matroids";
  const Mass mass = mass_of(diagonal);
  const bool mixed = mass.negative > 0 && (mass.positive > 0 || mass.forbids);
  const bool has_costs = mass_of(instance.x().cost).largest() > 0 || mass_of(instance.y().cost).largest() > 0;
  return mixed && has_costs ? "the diagonal has both signs, and the linear costs are not zero" : "";
}

}  // namespace copic
