#include "tools/linear_assignment.hpp"

#include <algorithm>
#include <utility>

#include "tools/rounding.hpp"

namespace copic {

bool LinearAssignment::solve(const double* cost, int rows, int columns, Meter& meter) {
  meter.tick(std::int64_t{2} * rows * columns);
  column_of_.assign(rows, -1);
  row_of_.assign(columns, -1);
  row_price_.resize(rows);
  reached_from_.resize(columns);
  pending_.resize(columns);
  distance_.resize(columns);
  // A column that may stay unused must keep the price 0.
  column_price_.assign(columns, rows == columns ? infinity : 0);
  if (rows == columns) {
    for (const double* row = cost; row != cost + std::ptrdiff_t{rows} * columns; row += columns) {
      for (int j = 0; j < columns; ++j) column_price_[j] = std::min(column_price_[j], row[j]);
    }
    if (std::find(column_price_.begin(), column_price_.end(), infinity) != column_price_.end()) return false;
  }
  for (int i = 0; i < rows; ++i) {
    const double* row = cost + std::ptrdiff_t{i} * columns;
    double least = infinity;
    for (int j = 0; j < columns; ++j) least = std::min(least, row[j] - column_price_[j]);
    if (least == infinity) return false;
    row_price_[i] = least;
    for (int j = 0; j < columns; ++j) {
      if (row[j] - column_price_[j] != least || row_of_[j] >= 0) continue;
      row_of_[j] = i;
      column_of_[i] = j;
      break;
    }
  }
  for (int i = 0; i < rows; ++i) {
    if (column_of_[i] < 0 && !augment(cost, i, columns, meter)) return false;
  }
  return true;
}

double LinearAssignment::prove(const double* cost, Meter& meter) {
  const int rows = static_cast<int>(column_of_.size());
  const int columns = static_cast<int>(row_of_.size());
  meter.tick(std::int64_t{rows} * columns);
  Sum total;
  for (double& price : column_price_) total.add(price = rows == columns ? price : std::min(price, 0.0));
  for (int i = 0; i < rows; ++i) {
    const double* row = cost + std::ptrdiff_t{i} * columns;
    double least = add_down(row[column_of_[i]], -column_price_[column_of_[i]]);
    for (int j = 0; j < columns; ++j) {
      if (row[j] - column_price_[j] <= least) least = std::min(least, add_down(row[j], -column_price_[j]));
    }
    total.add(row_price_[i] = least);
  }
  return total.at_least();
}

bool LinearAssignment::augment(const double* cost, int start, int columns, Meter& meter) {
  for (int j = 0; j < columns; ++j) {
    pending_[j] = j;
    distance_[j] = infinity;
  }
  int open = columns;  // Columns whose distance is final move behind this place.
  double reach = 0;
  int column = -1;
  for (int i = start; i >= 0; i = row_of_[column]) {
    meter.tick(3 * open + 10);
    const double* row = cost + std::ptrdiff_t{i} * columns;
    const double base = reach - row_price_[i];
    int nearest = -1;
    reach = infinity;
    for (int k = 0; k < open; ++k) {
      const int j = pending_[k];
      const double through = base + (row[j] - column_price_[j]);
      reached_from_[j] = through < distance_[j] ? i : reached_from_[j];
      const double distance = distance_[j] = std::min(distance_[j], through);
      nearest = distance < reach || (distance == reach && row_of_[j] < 0) ? k : nearest;
      reach = std::min(reach, distance);
    }
    if (reach == infinity) return false;
    column = pending_[nearest];
    std::swap(pending_[nearest], pending_[--open]);
  }
  row_price_[start] += reach;
  for (int k = open + 1; k < columns; ++k) {
    const int j = pending_[k];
    row_price_[row_of_[j]] += reach - distance_[j];
    column_price_[j] -= reach - distance_[j];
  }
  while (column >= 0) {
    const int i = row_of_[column] = reached_from_[column];
    std::swap(column_of_[i], column);
  }
  return true;
}

}  // namespace copic
