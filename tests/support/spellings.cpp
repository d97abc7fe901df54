#include "support/spellings.hpp"

#include <cmath>

#include "tools/util.hpp"

namespace copic::testing {
namespace {

Constraint count_between(const Member& elements, double least, double most) {
  return {.x = {std::vector<double>(elements.size(), 1), elements}, .min = least, .max = most};
}

Member every(int first, int stride, int count) {
  Member elements;
  for (int k = 0; k < count; ++k) elements.push_back(first + k * stride);
  return elements;
}

std::vector<Entry>& entries_of(Problem& problem) { return std::get<Sparse>(problem.interaction).entries; }

int add_variable(Problem& problem, double cost = 0) {
  problem.x.cost.push_back(cost);
  return std::get<Free>(problem.x.family).size++;
}

int add_flow(Draw& draw, int size, std::vector<Constraint>& rows) {
  const int nodes = size / 2 + 1;
  const bool has_cycles = draw.chance(0.3);
  rows.assign(nodes, {.min = 0, .max = 0});
  rows.front().min = rows.front().max = 1;
  rows.back().min = rows.back().max = -1;
  for (int e = 0; e < size; ++e) {
    const int from = e < nodes - 1 ? e : draw.below(nodes - 1);
    const int to = e < nodes - 1 ? e + 1
                   : has_cycles  ? (from + draw.between(1, nodes - 1)) % nodes
                                 : draw.between(from + 1, nodes - 1);
    for (const int node : {from, to}) {
      rows[node].x.elements.push_back(e);
      rows[node].x.values.push_back(node == from ? 1 : -1);
    }
  }
  return size;
}

int add_ordering(int size, std::vector<Constraint>& rows) {
  const int items = static_cast<int>(std::lround(std::sqrt(2.0 * size)));
  const auto pair = [](int a, int b) { return b * (b - 1) / 2 + a; };
  for (int c = 0; c < items; ++c) {
    for (int b = 0; b < c; ++b) {
      for (int a = 0; a < b; ++a)
        rows.push_back({.x = {{1, 1, -1}, {pair(a, b), pair(b, c), pair(a, c)}}, .min = 0, .max = 1});
    }
  }
  return pair(0, items);
}

/// Returns the number of variables.
int add_rules(Draw& draw, Rules rules, int size, std::vector<Constraint>& rows) {
  const int side = static_cast<int>(std::sqrt(size));
  switch (rules) {
    case Rules::sectors:
      for (int s = 0; s < side; ++s)
        rows.push_back(count_between(every(s, side, size / side), -infinity, draw.between(1, 2)));
      [[fallthrough]];
    case Rules::choose:
      rows.push_back(count_between(indices(size), side, side));
      return size;
    case Rules::knapsack:
    case Rules::knapsacks:
      for (int k = 0; k < (rules == Rules::knapsack ? 1 : 2); ++k) {
        rows.push_back(count_between(indices(size), -infinity, size - 2));
        for (double& weight : rows.back().x.values) weight = draw.between(1, size / 2);
      }
      return size;
    case Rules::assignment:
    case Rules::partial:
    case Rules::labels: {
      const int columns = size / side;
      const double least = rules == Rules::partial ? -infinity : 1;
      for (int i = 0; i < side; ++i) rows.push_back(count_between(every(i * columns, 1, columns), least, 1));
      for (int j = 0; j < columns && rules != Rules::labels; ++j)
        rows.push_back(count_between(every(j, columns, side), columns == side ? least : -infinity, 1));
      return side * columns;
    }
    case Rules::conflicts:
      for (int k = 0; k < size; ++k)
        rows.push_back(count_between({k, (k + draw.between(1, (size - 1) / 2)) % size}, -infinity, 1));
      return size;
    case Rules::flow:
      return add_flow(draw, size, rows);
    case Rules::ordering:
      return add_ordering(size, rows);
    case Rules::twins:
      for (int k = 0; k < size / 2; ++k) {
        const double sum = draw.below(2);
        rows.push_back(
            {.x = {{1, 2 * sum - 1}, {k, size / 2 + draw.between(std::max(0, k - 1), k)}}, .min = sum, .max = sum});
      }
      return size;
  }
  return 0;
}

}  // namespace

Problem model_with_rows(Draw& draw, Rules rules, int size) {
  Problem problem;
  size = add_rules(draw, rules, size, problem.constraints);
  const int sign = draw.between(-1, 1);
  problem.x = {Free{size}, draw.vector(size, draw.chance(0.5) ? sign : 0)};
  const double density = draw.pick<double>({0, 0.3, 0.3, 1});
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < i; ++j) {
      if (draw.chance(density)) entries_of(problem).push_back({i, j, draw.vector(1, sign)[0]});
    }
  }
  draw.shuffle(problem.constraints);
  draw.shuffle(entries_of(problem));
  return problem;
}

Problem with_penalties(Draw& draw, Problem problem, double weight) {
  const double slack_sign = draw.chance(0.5) ? 1 : -1;
  for (Constraint row : std::exchange(problem.constraints, {})) {
    if (row.min == -infinity) row.min = 0;
    if (row.max - row.min > 1 || (row.max > row.min && row.x.values.size() > 3 && draw.chance(0.3))) {
      for (double covered = 0; covered < row.max - row.min; covered += slack_sign * row.x.values.back()) {
        row.x.values.push_back(slack_sign * std::min(covered + 1, row.max - row.min - covered));
        row.x.elements.push_back(add_variable(problem));
      }
      row.min = row.max = slack_sign > 0 ? row.max : row.min;
    }
    problem.offset += weight * row.min * row.max;
    for (int i = 0; i < length(row.x.values); ++i) {
      problem.x.cost[row.x.elements[i]] -= weight * row.x.values[i] * (row.min + row.max);
      for (int j = 0; j < length(row.x.values); ++j)
        entries_of(problem).push_back(
            {row.x.elements[i], row.x.elements[j], weight * row.x.values[i] * row.x.values[j]});
    }
  }
  return problem;
}

Problem with_product_variables(Draw& draw, Problem problem, int most) {
  const int style = draw.below(4);
  for (int k = 0; k < most && !entries_of(problem).empty(); ++k) {
    const auto [u, v, value] = entries_of(problem).back();
    entries_of(problem).pop_back();
    const int w = add_variable(problem, style == 3 ? -value / 2 : value);
    const auto require = [&, u = u, v = v](double of_u, double of_v, double of_w, double limit) {
      problem.constraints.push_back({.x = {{of_u, of_v, of_w}, {u, v, w}}, .max = limit});
    };
    if (style == 3) {  // w is their exclusive or.
      for (const int factor : {u, v}) problem.x.cost[factor] += value / 2;
      require(1, 1, 1, 2), require(-1, -1, 1, 0), require(1, -1, -1, 0), require(-1, 1, -1, 0);
      continue;
    }
    if (style > 0 || value > 0) require(1, 1, -1, 1);
    if (style == 1) require(-1, -1, 2, 0);
    if (style == 2 || (style == 0 && value < 0)) require(-1, 0, 1, 0), require(0, -1, 1, 0);
  }
  return problem;
}

void disturb(Draw& draw, Problem& problem) {
  const int size = length(problem.x.cost);
  for (int k = draw.between(-1, 2); k > 0; --k)
    entries_of(problem).push_back(
        {draw.below(size), draw.below(size), draw.pick<double>({-3000, -30, -1, 1, 30, 3000, infinity})});
  std::vector<Constraint>& rows = problem.constraints;
  if (!rows.empty() && draw.chance(0.4)) {
    Constraint& row = rows[draw.below(length(rows))];
    const int change = draw.below(4);
    if (change == 0) row = rows.back(), rows.pop_back();
    if (change == 1) row.max += row.max > row.min ? draw.pick<int>({-1, 1}) : 1;
    if (change >= 2 && !row.x.elements.empty()) {
      row.x.elements.push_back(draw.below(size));
      row.x.values.push_back(draw.pick<double>({-1, 1, 2, 1.0 / 3}));
    }
  }
  if (draw.chance(0.15)) draw.constrain(problem, 1);
  if (draw.chance(0.2)) (draw.chance(0.5) ? problem.x.include : problem.x.exclude).push_back(draw.below(size));
  if (draw.chance(0.7)) return;
  problem.sense = Sense::maximize;
  problem.offset = -problem.offset;
  for (double& cost : problem.x.cost) cost = -cost;
  for (Entry& entry : entries_of(problem)) entry.value = -entry.value;
}

}  // namespace copic::testing
