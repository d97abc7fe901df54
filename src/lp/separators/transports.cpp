// The cost of a table between two groups, of each of which one element is chosen. For any u and v with u_i + v_j ≤
// c_ij,
//
//     cost ≥ Σ u_i·x_i + Σ v_j·y_j.
//
// The best are the duals of the transport problem from x to y. Together these cuts say as much as the products of each
// group's equation with the other's variables, with one column in place of one for each cell.
//
// Validity. v is only a proposal: u_i is the least of c_ij − v_j, rounded down.
//
// Sources. Benders (1962); Magnanti and Wong (1981), for the pull towards the centre that makes the cuts strong.
#include <cmath>

#include "lp/separator.hpp"

namespace copic {
namespace {

constexpr double pull_to_centre = 1e-3;
constexpr double least_shipment = 1e-10;

/// Successive shortest paths.
class Transport {
 public:
  /// Returns the duals of the columns.
  const std::vector<double>& solve(const Formulation::Table& table, std::span<const double> point, Meter& meter) {
    const auto amounts = [&](const Member& group, std::vector<double>& result) {
      result.clear();
      for (const int column : group) result.push_back(point[column] + pull_to_centre / length(group));
    };
    amounts(table.groups[0], supply_);
    amounts(table.groups[1], demand_);
    width_ = length(demand_);
    shipped_.assign(table.cells.size(), 0);
    prices_.assign(width_, 0);
    int paths_left = 10 * (length(supply_) + width_);
    for (int i = 0; i < length(supply_); ++i) {
      while (supply_[i] > least_shipment && paths_left-- > 0 && ship_from(i, table.cells, meter)) {
      }
    }
    return prices_;
  }

 private:
  bool ship_from(int source, Costs cells, Meter& meter) {
    distance_.assign(width_, infinity);
    is_settled_.assign(width_, 0);
    row_before_.resize(width_);
    column_before_.assign(supply_.size(), -1);
    const auto scan = [&](int i, double base) {
      meter.tick(10 + 2 * width_);
      for (int j = 0; j < width_; ++j) {
        const double through = base + cells[i * width_ + j] - prices_[j];
        if (is_settled_[j] || through >= distance_[j]) continue;
        distance_[j] = through;
        row_before_[j] = i;
      }
    };
    scan(source, 0);
    for (int settled = 0; settled < width_; ++settled) {
      meter.tick(30 + 2 * width_ + 2 * length(supply_));
      int next = -1;
      for (int j = 0; j < width_; ++j)
        next = !is_settled_[j] && (next < 0 || distance_[j] < distance_[next]) ? j : next;
      if (demand_[next] > least_shipment) {
        for (int j = 0; j < width_; ++j) prices_[j] += is_settled_[j] ? distance_[j] - distance_[next] : 0;
        ship(source, next);
        return true;
      }
      is_settled_[next] = 1;
      for (int i = 0; i < length(supply_); ++i) {
        if (i == source || column_before_[i] >= 0 || shipped_[i * width_ + next] <= least_shipment) continue;
        column_before_[i] = next;
        scan(i, distance_[next] - cells[i * width_ + next] + prices_[next]);
      }
    }
    return false;
  }

  void ship(int source, int end) {
    double amount = std::min(supply_[source], demand_[end]);
    for (int i = row_before_[end]; i != source; i = row_before_[column_before_[i]])
      amount = std::min(amount, shipped_[i * width_ + column_before_[i]]);
    for (int j = end; j >= 0; j = column_before_[row_before_[j]]) {
      const int i = row_before_[j];
      shipped_[i * width_ + j] += amount;
      if (i != source) shipped_[i * width_ + column_before_[i]] -= amount;
    }
    supply_[source] -= amount;
    demand_[end] -= amount;
  }

  int width_ = 0;
  std::vector<double> supply_;
  std::vector<double> demand_;
  std::vector<double> shipped_;
  std::vector<double> prices_;
  std::vector<double> distance_;
  std::vector<char> is_settled_;
  std::vector<int> row_before_;
  std::vector<int> column_before_;
};

void add_transport_cut(const Formulation::Table& table, std::vector<double> v, Separation& cuts) {
  const auto& [rows, columns] = table.groups;
  cuts.meter.tick(200 + 3 * length(table.cells));
  // A constant can move between u and v. This choice makes many weights 0.
  const double least = std::ranges::min(v);
  for (double& price : v) price -= least;
  LpRow cut{{{table.column, -table.range}}, -infinity, 0, cuts.source, true};
  for (int j = 0; j < length(columns); ++j) cut.terms.push_back({columns[j], v[j]});
  for (int i = 0; i < length(rows); ++i) {
    double u = infinity;
    for (int j = 0; j < length(columns); ++j) u = std::min(u, add_down(table.cells[i * length(columns) + j], -v[j]));
    cut.terms.push_back({rows[i], u});
  }
  merge_terms(cut.terms);
  cuts.add(std::make_shared<const LpRow>(std::move(cut)));
}

}  // namespace

Separator separate_transports(const Formulation& model) {
  if (model.tables.empty()) return {};
  return [&model, transport = Transport()](Separation& cuts) mutable {
    for (const Formulation::Table& table : model.tables)
      add_transport_cut(table, transport.solve(table, cuts.point, cuts.meter), cuts);
  };
}

}  // namespace copic
