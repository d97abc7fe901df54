// Starts for walks from relaxations. Real instances often hide one very good solution that random starts never reach.
#pragma once

#include <memory>

#include "core/run.hpp"
#include "tools/random.hpp"

namespace copic {

class Starts {
 public:
  virtual ~Starts() = default;
  /// How many steps the search is to have taken before the first.
  virtual double wait() const = 0;
  /// Costs on x whose cheapest member is the start; empty if there are no more.
  virtual std::vector<double> next() = 0;
};

/// Each is null if it does not apply.
std::unique_ptr<Starts> soft_assignments(const Instance& instance, Run& run, Random& random, Meter& meter);
std::unique_ptr<Starts> singular_vectors(const Instance& instance, Meter& meter);

/// Each offers a solution that walks from random starts would miss, if it applies. The first walk starts from the best.
void offer_graph_match(const Instance& instance, Run& run, Meter& meter);
void offer_best_line(const Instance& instance, Run& run, Meter& meter);

}  // namespace copic
