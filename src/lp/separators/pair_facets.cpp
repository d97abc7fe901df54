// The inequalities that tie a pair's column to its two ends. Most are slack at any one point, so they come as cuts.
#include "lp/separator.hpp"

namespace copic {

Separator separate_pair_facets(const Formulation& model) {
  if (model.pairs.empty()) return {};
  return [&model](Separation& cuts) {
    cuts.meter.tick(12 * std::ssize(model.pairs));
    const auto matters = [&](int column) { return model.is_anchored[column] || cuts.fix[column] != Fix::open; };
    for (const Formulation::Pair& pair : model.pairs) {
      if (!matters(pair.first) || !matters(pair.second)) continue;
      for (const auto [first, second, own, limit] : facets_of(pair)) {
        const double sum =
            first * cuts.point[pair.first] + second * cuts.point[pair.second] + own * cuts.point[pair.column];
        if (sum > limit + whole_tolerance)
          cuts.add({{pair.first, first}, {pair.second, second}, {pair.column, own}}, limit);
      }
    }
  };
}

}  // namespace copic
