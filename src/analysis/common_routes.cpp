#include "analysis/common_routes.hpp"

#include "analysis/diagonal_cases.hpp"
#include "core/products.hpp"
#include "core/repeated_coupling.hpp"

namespace copic {
namespace {

/// What each pair of parts pays for each edge; null unless that is all of Q, and the same for all pairs.
std::shared_ptr<const std::vector<double>> sharing_costs(const SparseCoupling& q, int count, Meter& meter) {
  const int size = q.rows() / count;
  for (const Entry& entry : q.all()) {
    if (entry.row == entry.column || entry.row % size != entry.column % size) return nullptr;
  }
  auto costs = std::make_shared<std::vector<double>>(size);
  for (int e = 0; e < size; ++e) {
    meter.tick(10 * count * count);
    for (int a = 1; a < count; ++a) {
      for (int b = 0; b < a; ++b) {
        const double cost = add_down(q.at(a * size + e, b * size + e), q.at(b * size + e, a * size + e));
        if (a == 1) (*costs)[e] = cost;
        if (cost != (*costs)[e]) return nullptr;
      }
    }
  }
  return costs;
}

/// The same for a block that all pairs of parts have in common.
std::shared_ptr<const std::vector<double>> sharing_costs(const SparseCoupling& block) {
  auto costs = std::make_shared<std::vector<double>>(block.rows());
  for (const Entry& entry : block.all()) {
    if (entry.row != entry.column) return nullptr;
    (*costs)[entry.row] = entry.value;
  }
  return costs;
}

CommonRoutes of_product(Structure& structure) {
  const Part& x = structure.instance().x();
  const std::vector<PlainPart> parts = plain_parts(x.system->family());
  const Path* first = std::get_if<Path>(parts[0].family);
  const int size = parts[0].size;
  CommonRoutes routes{first, length(parts), Costs(x.cost).first(size), Fixes(x.fix).first(size)};
  for (const PlainPart& part : parts) {
    const Path* path = std::get_if<Path>(part.family);
    if (!path) return {.unmet = "a tied side must be a product of paths"};
    if (part.size != size || !same_edges(*first, *path) || !same_terminals(*first, *path))
      return {.unmet = "the paths have different graphs or terminals"};
    if (!std::equal(routes.cost.begin(), routes.cost.end(), x.cost.begin() + part.first) ||
        !std::equal(routes.fix.begin(), routes.fix.end(), x.fix.begin() + part.first))
      return {.unmet = "the paths have different costs, or exclude different edges"};
  }
  if (std::count(routes.fix.begin(), routes.fix.end(), Fix::in) > 0) return {.unmet = "an edge must be included"};
  if (mass_of(routes.cost).negative > 0 || structure.instance().q_mass().negative > 0)
    return {.unmet = "a cost is negative"};
  const auto* repeated = dynamic_cast<const RepeatedCoupling*>(&structure.instance().q());
  if (repeated && repeated->parts() == routes.count) {
    routes.sharing = sharing_costs(repeated->block());
  } else if (const auto q = structure.sparse()) {
    routes.sharing = sharing_costs(*q, routes.count, structure.meter());
  }
  if (!routes.sharing)
    routes.unmet = "all pairs of paths must pay the same for an edge that they share, and nothing else";
  return routes;
}

}  // namespace

CommonRoutes find_common_routes(Structure& structure) {
  const Instance& instance = structure.instance();
  if (instance.tied()) return of_product(structure);
  if (!structure.diagonal()) return {.unmet = "Q is not diagonal"};
  return {instance.x().system->as<Path>(), 2, instance.x().cost, instance.x().fix, structure.diagonal(),
          unmet_by_common_routes(instance)};
}

}  // namespace copic
