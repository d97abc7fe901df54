#include "analysis/product_size.hpp"

#include <cmath>

namespace copic {
namespace {

double dot(Costs a, Costs b) {
  Sum sum;
  for (std::size_t k = 0; k < a.size(); ++k) sum.add(a[k] * b[k]);
  return sum.value();
}

void add_multiple(std::span<double> to, double factor, Costs from) {
  for (std::size_t k = 0; k < to.size(); ++k) to[k] += factor * from[k];
}

}  // namespace

double product_size(Factors terms, const Size& left_size, const Size& right_size, Meter& meter) {
  Matrix left = std::move(terms.left);
  Matrix right = std::move(terms.right);
  std::vector<int> waiting = indices(left.rows());
  std::vector<double> sizes(waiting.size());
  for (const int p : waiting) sizes[p] = right_size(right.row(p));
  double total = 0;
  while (!waiting.empty()) {
    // The heaviest term leads, so that no step blows a small one up.
    std::vector<double> weight(left.rows());
    for (const int q : waiting) weight[q] = left_size(left.row(q));
    const int p = *std::max_element(waiting.begin(), waiting.end(),
                                    [&](int a, int b) { return weight[a] * sizes[a] < weight[b] * sizes[b]; });
    std::erase(waiting, p);
    const double square = dot(left.row(p), left.row(p));
    double gathered = sizes[p];
    for (const int q : waiting) {
      meter.tick(std::int64_t{6} * left.columns() + right.columns());
      const double part = square > 0 ? dot(left.row(q), left.row(p)) / square : 0;
      if (part == 0) continue;
      add_multiple(left.row(q), -part, left.row(p));
      add_multiple(right.row(p), part, right.row(q));
      gathered += std::abs(part) * sizes[q];
      total += rounding_error(2, (weight[q] + std::abs(part) * weight[p]) * sizes[q] + weight[p] * gathered);
    }
    total += weight[p] * right_size(right.row(p));
  }
  return total + rounding_error(left.rows() * (left.rows() + 2.0), total);
}

}  // namespace copic
