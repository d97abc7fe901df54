// Small models with rows, and the other ways in which people write them.
#pragma once

#include "support/draw.hpp"

namespace copic::testing {

/// A tied free side with a sparse Q. Each kind has about `size` variables.
enum class Rules {
  choose,
  sectors,
  knapsack,
  knapsacks,
  assignment,
  partial,
  labels,
  conflicts,
  flow,
  ordering,
  twins
};
inline const std::vector<Rules> all_rules{Rules::choose,     Rules::sectors,  Rules::knapsack, Rules::knapsacks,
                                          Rules::assignment, Rules::partial,  Rules::labels,   Rules::conflicts,
                                          Rules::flow,       Rules::ordering, Rules::twins};
Problem model_with_rows(Draw& draw, Rules rules, int size);

Problem with_penalties(Draw& draw, Problem problem, double weight);
/// For the first `most` products.
Problem with_product_variables(Draw& draw, Problem problem, int most);
/// Changes a few numbers, rows and fixings, and perhaps the sense.
void disturb(Draw& draw, Problem& problem);

}  // namespace copic::testing
