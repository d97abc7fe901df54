// Orders in which to eliminate the variables. The front is the variables that are left and have an eliminated partner.
// A sweep takes a table with a cell for each setting of the front, so the front has to stay narrow.
#pragma once

#include "tools/random.hpp"
#include "trees/sweep/whole_qubo.hpp"

namespace copic {

struct SweepOrder {
  std::vector<int> variables;
  int width = 0;
  double cells = infinity;  ///< Of all tables; infinite if there is no order.
};

/// Greedy orders, each drawn along the length of the graph by another force.
class SweepOrderSearch {
 public:
  SweepOrderSearch(const WholeQubo& qubo, int most_width);

  void try_another(Meter& meter);
  const SweepOrder& best() const { return best_; }

 private:
  void smooth(Meter& meter);
  SweepOrder greedy_order(double pull, Meter& meter);

  const WholeQubo& qubo_;
  int most_width_;
  Random random_{1};
  std::vector<int> component_;
  /// Tends to Fiedler's vector on each component.
  std::vector<double> position_;
  SweepOrder best_;
};

}  // namespace copic
