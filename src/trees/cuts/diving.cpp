#include "trees/cuts/diving.hpp"

namespace copic {
namespace {

constexpr int most_dive_failures = 5;
constexpr int most_rounds_in_dive = 30;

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

/// An element if there is one.
int largest_fractional(const NodeProgramme& node) {
  const std::span<const double> point = node.programme.point();
  int best = -1;
  for (int column = 0; column < node.model.binary_columns() && (column != node.model.elements || best < 0); ++column) {
    if (fractionality(point[column]) > whole_tolerance && (best < 0 || point[column] > point[best])) best = column;
  }
  return best;
}

}  // namespace

std::vector<double> dive_from(NodeProgramme& node) {
  const int depth = length(node.path.codes());
  const Programme::Snapshot start = node.programme.snapshot();
  for (int failures = 0; failures < most_dive_failures && !node.is_whole();) {
    const int column = largest_fractional(node);
    const int before = length(node.path.codes());
    if (node.path.push(Decision{column, Fix::in}) && is_promising(node)) continue;
    ++failures;
    node.path.shorten(before);
    if (!node.path.push(Decision{column, Fix::out}) || !is_promising(node)) break;
  }
  node.path.shorten(depth);
  node.programme.restore(start);
  return {node.programme.point().begin(), node.programme.point().end()};
}

}  // namespace copic
