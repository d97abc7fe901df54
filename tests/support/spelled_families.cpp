#include "support/spelled_families.hpp"

#include <cmath>

#include "tools/util.hpp"

namespace copic::testing {
namespace {

/// In any sign and scale.
void add_spelled_row(Draw& draw, Problem& problem, int side, Weights weights, double min, double max) {
  const double scale = draw.pick<double>({1, 1, 1, -1, -1, 3, -0.5});
  for (double& weight : weights.values) weight *= scale;
  Constraint row{.min = std::min(scale * min, scale * max), .max = std::max(scale * min, scale * max)};
  (side == 0 ? row.x : row.y) = std::move(weights);
  problem.constraints.push_back(std::move(row));
}

}  // namespace

void add_ordering_rows(Draw& draw, Problem& problem, int side, int items, const Member& elements) {
  const double turning = draw.pick<double>({0, 0.5});
  std::vector<int> element(items * items);
  std::vector<int> sign(items * items);
  int next = 0;
  for (const auto [i, j] : complete_graph(items).edges) {
    element[i * items + j] = elements[next++];
    sign[i * items + j] = draw.chance(turning) ? -1 : 1;
  }
  for (const auto [i, j] : complete_graph(items).edges) {
    for (int k = j + 1; k < items; ++k) {
      Weights weights;
      double low = 0;
      for (const auto& [pair, weight] : {std::pair(i * items + j, 1), {j * items + k, 1}, {i * items + k, -1}}) {
        weights.elements.push_back(element[pair]);
        weights.values.push_back(weight * sign[pair]);
        low -= sign[pair] < 0 ? weight : 0;
      }
      const bool is_split = draw.chance(0.5);
      add_spelled_row(draw, problem, side, weights, is_split ? -infinity : low, low + 1);
      if (is_split || draw.chance(0.05)) add_spelled_row(draw, problem, side, weights, low, infinity);
    }
  }
  draw.shuffle(problem.constraints);
}

Problem spelled_orderings(Draw& draw) {
  const int items = draw.between(3, 4);
  const int pairs = items * (items - 1) / 2;
  const int shape = draw.below(3);
  const int size = pairs + (shape == 1 ? 3 : 0) + draw.below(2);
  Problem problem{{Free{size}, draw.vector(size)},
                  std::nullopt,
                  draw.any_form(size, shape == 2 ? 3 : size),
                  draw.vector(1)[0],
                  draw.pick<Sense>({Sense::minimize, Sense::maximize})};
  const Member elements = draw.subset(size, 1);
  add_ordering_rows(draw, problem, 0, items, elements);
  if (shape == 1) add_ordering_rows(draw, problem, 0, 3, {elements.end() - 3, elements.end()});
  if (shape == 2) problem.y = Side{Free{3}, draw.vector(3)};
  if (shape == 2 && draw.chance(0.7)) add_ordering_rows(draw, problem, 1, 3, draw.subset(3, 1));
  return problem;
}

Problem spelled_conflicts(Draw& draw) {
  const int size = draw.between(3, 8);
  Problem problem{{Free{size}, draw.vector(size)},
                  std::nullopt,
                  draw.chance(0.3) ? Sparse{} : draw.any_form(size, size),
                  draw.vector(1)[0],
                  draw.pick<Sense>({Sense::minimize, Sense::maximize})};
  const double covering = draw.pick<double>({0, 0, 0, 0.3, 1});
  for (int rows = draw.between(1, 2 * size); rows > 0; --rows) {
    const bool covers = draw.chance(covering);
    Member elements = draw.subset(size, 1);
    elements.resize(covers || draw.chance(0.7) ? 2 : draw.between(3, size));
    const Weights ones{std::vector<double>(elements.size(), 1), elements};
    add_spelled_row(draw, problem, 0, ones, covers ? 1 : draw.pick<double>({0, -infinity}), covers ? infinity : 1);
  }
  return problem;
}

void spoil_a_row(Draw& draw, Problem& problem) {
  Constraint& row = problem.constraints[draw.below(length(problem.constraints))];
  Weights& weights = row.x.values.empty() ? row.y : row.x;
  const auto size = static_cast<int>(element_count(row.x.values.empty() ? problem.y->family : problem.x.family));
  const int place = draw.below(length(weights.values));
  const double unit = std::abs(weights.values[place]);
  switch (draw.below(6)) {
    case 0:
      row = problem.constraints.back();
      return problem.constraints.pop_back();
    case 1:
      weights.values[place] *= draw.pick<double>({-1, 2, 0.5});
      return;
    case 2:
      weights.elements[place] = draw.below(size);
      return;
    case 3:
      // For three elements, this forbids two other opposite values.
      row.min -= weights.values[place];
      row.max -= weights.values[place];
      weights.values[place] *= -1;
      return;
    case 4:
      row.min = row.max = std::isfinite(row.max) ? row.max : row.min;
      return;
    default:
      row.min += unit;
      row.max += unit;
  }
}

}  // namespace copic::testing
