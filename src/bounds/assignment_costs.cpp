#include "bounds/assignment_costs.hpp"

namespace copic {
namespace {

/// Takes the least of some costs out of all of them, and returns it. `for_each` visits the costs.
template <class ForEach>
double take_out_least(ForEach for_each) {
  double least = infinity;
  for_each([&](double cost) { least = std::min(least, cost); });
  if (least < infinity) for_each([&](double& cost) { cost = add_down(cost, -least); });
  return least;
}

}  // namespace

AssignmentCosts::AssignmentCosts(const Instance& instance, Elements chosen, Meter& meter) {
  const int whole = instance.x().system->largest_member();
  rows = columns = indices(whole);
  Sum paid;
  for (const int cell : chosen) {
    std::erase(rows, cell / whole);
    std::erase(columns, cell % whole);
    paid.add(instance.x().cost[cell]);
    for (const int other : chosen) paid.add(instance.q().at(cell, other));
  }
  constant = paid.at_least();
  const int n = size();
  pairs.assign(std::size_t{1} * n * n * n * n, infinity);
  std::vector<double> ahead(whole * whole);
  std::vector<double> back(whole * whole);
  for (int i = 0; i < n; ++i) {
    for (int k = 0; k < n; ++k) {
      const int cell = rows[i] * whole + columns[k];
      meter.tick(10 * whole * whole);
      instance.q().copy_row(cell, ahead);
      instance.q_transposed().copy_row(cell, back);
      Sum own(instance.x().fix[cell] == Fix::out ? infinity : instance.x().cost[cell]);
      own.add(ahead[cell]);
      for (const int other : chosen) {
        own.add(ahead[other]);
        own.add(back[other]);
      }
      cells.push_back(own.at_least());
      for (int j = 0; j < n; ++j) {
        for (int l = 0; l < n && j != i; ++l) {
          const int other = rows[j] * whole + columns[l];
          if (l != k) pair(i, k, j, l) = add_down(ahead[other], back[other]);
        }
      }
    }
  }
}

void AssignmentCosts::take_out_constants(Meter& meter) {
  const int n = size();
  Sum total(constant);
  for (const bool by_rows : {true, false}) {
    for (int a = 0; a < n; ++a) {
      meter.tick(std::int64_t{8} * n * n * n);
      for (int b = 0; b < a; ++b) {
        total.add(take_out_least([&](auto visit) {
          for (int c = 0; c < n; ++c) {
            for (int d = 0; d < n; ++d) {
              visit(by_rows ? pair(a, c, b, d) : pair(c, a, d, b));
              visit(by_rows ? pair(b, d, a, c) : pair(d, b, c, a));
            }
          }
        }));
      }
      total.add(take_out_least([&](auto visit) {
        for (int c = 0; c < n; ++c) visit(cells[by_rows ? a * n + c : c * n + a]);
      }));
    }
  }
  constant = total.at_least();
}

}  // namespace copic
