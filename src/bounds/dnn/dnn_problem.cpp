#include "bounds/dnn/dnn_problem.hpp"

#include <cmath>

namespace copic {
namespace {

constexpr int most_rows_in_dnn = 32;

}  // namespace

Matrix symmetric_costs(const Instance& instance, Meter& meter) {
  Matrix costs = expand(instance.q(), meter);
  for (int e = 0; e < costs.rows(); ++e) {
    meter.tick(4 * e);
    costs(e, e) += instance.x().cost[e];
    for (int f = 0; f < e; ++f) costs(e, f) = costs(f, e) = (costs(e, f) + costs(f, e)) / 2;
  }
  return costs;
}

DnnProblem::DnnProblem(const Instance& instance, const Matrix& symmetric, Fixes given, Meter& meter)
    : fix(given.begin(), given.end()), place_of_(given.size()) {
  for (int e = 0; e < length(fix); ++e) {
    if (fix[e] == Fix::in) chosen.push_back(e);
  }
  Sum paid(instance.offset());
  std::vector<double> linear{0};
  for (int e = 0; e < length(fix); ++e) {
    meter.tick(5 + 3 * length(chosen));
    const double with_chosen = sum_over(symmetric.row(e), chosen);
    if (fix[e] == Fix::in) paid.add(with_chosen);
    if (fix[e] == Fix::open && with_chosen + symmetric(e, e) == infinity) fix[e] = Fix::out;
    if (fix[e] != Fix::open) continue;
    open.push_back(e);
    linear.push_back(with_chosen);
    place_of_[e] = length(open);
  }
  constant = paid.value();
  cost = Matrix::zeros(binaries(), binaries());
  for (int i = 1; i < binaries(); ++i) {
    meter.tick(2 * binaries());
    cost(0, i) = cost(i, 0) = linear[i];
    for (int j = 1; j < binaries(); ++j) cost(i, j) = symmetric(open[i - 1], open[j - 1]);
  }
  most_to_come = std::clamp(instance.x().system->largest_member() - length(chosen), 0, length(open));
  largest_sum = 1 + most_to_come;
  for (const Count& count : instance.x().system->counts(fix)) add_count(count);
  for (int r = 0; r < std::min(length(instance.rows()), most_rows_in_dnn); ++r) add_row(instance.rows()[r], -1 - r);
}

void DnnProblem::add_count(const Count& count) {
  int taken = 0;
  std::vector<Term> terms;
  for (const int e : count.elements) {
    if (fix[e] == Fix::in) ++taken;
    if (fix[e] == Fix::open) terms.push_back({place_of_[e], 1});
  }
  if (terms.empty()) return;
  const int least = count.least - taken;
  const int most = count.most - taken;
  for (int a = 1; a < length(terms) && most <= 1; ++a) {
    for (int b = 0; b < a; ++b)
      cost(terms[a].element, terms[b].element) = cost(terms[b].element, terms[a].element) = infinity;
  }
  const int size = length(terms);
  terms.push_back({0, -1.0 * most});
  if (least == most) return equations.push_back(std::move(terms));
  // That at most one is chosen follows from the pairs.
  if (most != 1 && most < std::min(size, most_to_come)) add_inequality(terms, 2 * count.name);
  for (Term& term : terms) term.weight = term.element == 0 ? least : -1;
  if (least > 0) add_inequality(std::move(terms), 2 * count.name + 1);
}

void DnnProblem::add_row(const Row& row, int name) {
  // Tied sides have their rows on x alone.
  if (!row.is_only_on(0)) return;
  std::vector<Term> terms;
  double room = row.limit;
  double highest = 0;
  for (const auto [e, weight] : row.terms[0]) {
    if (fix[e] == Fix::in) room = add_up(room, -weight);
    if (fix[e] != Fix::open) continue;
    terms.push_back({place_of_[e], weight});
    highest += std::max(weight, 0.0);
  }
  if (terms.empty() || highest <= room) return;
  terms.push_back({0, -room});
  add_inequality(std::move(terms), name);
}

void DnnProblem::add_inequality(std::vector<Term> terms, int name) {
  double squares = 0;
  double range = 0;
  for (const auto [place, weight] : terms) {
    if (place > 0) squares += weight * weight;
    range += std::abs(weight);
  }
  if (!(squares > 1e-200)) return;
  // A slack that is about as large as an element converges best.
  const double unit = 1.5 * std::sqrt(squares);
  terms.push_back({size(), unit});
  slacks.push_back(name);
  // The slack is −Σ weight · z / unit, and no binary is above 1.
  largest_sum += range / unit;
  equations.push_back(std::move(terms));
}

}  // namespace copic
