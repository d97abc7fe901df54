// The linear programme at the end of a path, and what its bounds mean to the run.
#pragma once

#include <cmath>

#include "core/run.hpp"
#include "lp/programme.hpp"
#include "trees/cuts/column_path.hpp"

namespace copic {

struct NodeProgramme {
  NodeProgramme(const Formulation& model, Run& run, Meter& meter)
      : model(model), run(run), meter(meter), path(model, meter), programme(model, meter) {}

  Bound bound_of(double floor) const { return model.instance.numbers().rounded_down(model.up_to_grid(floor)); }
  /// About the highest floor that does not prune.
  double cutoff() const {
    const double target = run.target();
    return model.grid > 0 ? model.up_to_grid(std::floor(target) + 1) - model.grid : target;
  }
  /// As Programme::solve. A long solve comes back unfinished, so that its caller can look at the time slice.
  bool solve(int most_pivots = std::numeric_limits<int>::max()) {
    constexpr std::int64_t most_steps = 50'000'000;
    programme.set_fixings(path.fix());
    return programme.solve(cutoff(), most_steps, most_pivots);
  }
  bool is_whole() const {
    return std::ranges::all_of(programme.point().first(model.binary_columns()),
                               [](double value) { return fractionality(value) <= whole_tolerance; });
  }

  const Formulation& model;
  Run& run;
  Meter& meter;
  ColumnPath path;
  Programme programme;
};

}  // namespace copic
