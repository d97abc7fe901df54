#include "trees/cuts/diving.hpp"

namespace copic {
namespace {

constexpr int most_dive_failures = 5;
constexpr int most_rounds_in_dive = 30;
/// A step fixes one of so many fractional columns, and half as many after each failure.
constexpr int fractional_per_fixing = 16;

/// Whether the path may still lead to a better solution.
bool is_promising(NodeProgramme& node) {
  for (int round = 0; round < most_rounds_in_dive; ++round) {
    const bool is_optimal = node.solve();
    if (node.programme.is_unfinished()) continue;
    if (!is_optimal || node.programme.floor().value > node.cutoff()) return false;
    if ((round > 0 && !node.is_whole()) || !node.programme.add_cuts(Programme::Effort::defining)) return true;
  }
  return false;
}

/// The largest first; only elements, if there are any.
std::vector<int> fractional_columns(const NodeProgramme& node) {
  const std::span<const double> point = node.programme.point();
  std::vector<int> columns;
  for (int column = 0; column < node.model.binary_columns(); ++column) {
    if (column == node.model.elements && !columns.empty()) break;
    if (fractionality(point[column]) > whole_tolerance) columns.push_back(column);
  }
  node.meter.tick(2 * length(point) + 50 * length(columns));
  std::ranges::stable_sort(columns, std::greater(), [&](int column) { return point[column]; });
  return columns;
}

}  // namespace

std::vector<double> dive_from(NodeProgramme& node) {
  const int depth = length(node.path.codes());
  const Programme::Snapshot start = node.programme.snapshot();
  for (int failures = 0; failures < most_dive_failures && !node.is_whole();) {
    const std::vector<int> columns = fractional_columns(node);
    const int before = length(node.path.codes());
    const int batch = 1 + length(columns) / (fractional_per_fixing << failures);
    bool may_hold = node.path.push(Decision{columns[0], Fix::in});
    for (int k = 1; may_hold && k < batch; ++k) node.path.push(Decision{columns[k], Fix::in});
    may_hold = may_hold && is_promising(node);
    if (may_hold) continue;
    ++failures;
    node.path.shorten(before);
    if ((batch == 1 && !node.path.push(Decision{columns[0], Fix::out})) || !is_promising(node)) break;
  }
  node.path.shorten(depth);
  node.programme.restore(start);
  return {node.programme.point().begin(), node.programme.point().end()};
}

}  // namespace copic
