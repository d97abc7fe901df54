// A solution is repaired one flip at a time, and no flip may raise the objective. A flip towards a broken row gains at
// least its step, if it cannot overshoot. It costs at most the variable's own cost, its products of the wrong sign, and
// what the other penalties rise by. The slack always takes its best values.
//
// 1. Rows that are too full lose variables. With positive weights that makes no other row too full, so it ends.
// 2. Rows that are too empty gain one. That overfills no other row if they share no variable with any, or if they are
//    the lines of a full grid with at most one variable in each, and with no fewer lines across: an empty line then
//    meets an empty one.
#include <cmath>
#include <set>

#include "presolve/penalties/penalty.hpp"

namespace copic {
namespace {

class RepairProof {
 public:
  RepairProof(const Penalised& model, Meter& meter)
      : model_(model), penalties_(model.penalties), products_(model.columns.size()), line_(penalties_.size(), -1) {
    for (const auto [i, j, value] : model.rest.products) {
      products_[i].push_back({j, value});
      products_[j].push_back({i, value});
    }
    meter.tick(60 * std::ssize(model.rest.products));
    for (const bool chosen : {false, true}) {
      for (int v = 0; v < length(products_); ++v) flip_[chosen].push_back(flip_cost(v, chosen).at_most());
    }
  }

  bool can_lower(int r) const {
    const Penalty& penalty = penalties_[r];
    const Range& row = penalty.row;
    if (row.upper >= row.most()) return true;
    if (!row.is_positive()) return is_repaired_alone(r, false);
    return row.upper >= 0 && std::ranges::all_of(row.terms, [&](const Term& term) {
             const bool may_overshoot = row.lower > 0 && term.weight > row.upper + 1 - row.lower;
             return !may_overshoot &&
                    add_up(flip_[0][term.element], rise_on_dropping(term.element, r)) <= penalty.step();
           });
  }

  bool can_raise(int r) const {
    return penalties_[r].row.lower <= penalties_[r].row.least() || is_repaired_alone(r, true);
  }

  /// The rows of at most one variable that can be given one.
  std::vector<int> lines_to_fill() {
    std::vector<std::vector<int>> grids;
    for (int r = 0; r < length(penalties_); ++r) {
      if (line_[r] < 0) grids.push_back(grid_around(r));
    }
    std::array<std::vector<int>, 2> group{indices(length(products_)), indices(length(products_))};
    for (const std::vector<int>& grid : grids) {
      for (const int r : grid) {
        const std::vector<Term>& terms = penalties_[r].row.terms;
        for (const Term& term : terms) group[line_[r]][term.element] = terms[0].element;
      }
    }
    std::vector<double> dearest(products_.size());
    std::vector<int> filled;
    for (const std::vector<int>& grid : grids) {
      std::array<std::vector<int>, 2> lines;
      for (const int r : grid) lines[line_[r]].push_back(r);
      const auto pays = [&](const Term& cell) {
        return std::min(cost_in_empty_lines(cell.element, group[0], dearest),
                        cost_in_empty_lines(cell.element, group[1], dearest)) <= 0;
      };
      const auto all_pay = [&](int r) { return std::ranges::all_of(penalties_[r].row.terms, pays); };
      if (!std::ranges::all_of(lines[0], all_pay)) continue;
      for (const int way : {0, 1}) {
        if (lines[1 - way].empty() || lines[way].size() <= lines[1 - way].size())
          filled.insert(filled.end(), lines[way].begin(), lines[way].end());
      }
    }
    return filled;
  }

 private:
  Sum own_cost(int v, bool chosen) const {
    const double sign = chosen ? 1 : -1;
    Sum cost(sign * model_.rest.cost[v].value());
    cost.add(2 * std::abs(model_.rest.cost[v].remainder()));
    return cost;
  }
  Sum flip_cost(int v, bool chosen) const {
    Sum cost = own_cost(v, chosen);
    for (const Term& product : products_[v]) cost.add(std::max(0.0, chosen ? product.weight : -product.weight));
    return cost;
  }

  /// A penalty is convex, so it rises most where the variable was alone in its row.
  double rise_on_dropping(int v, int own_row) const {
    Sum rise;
    for (const auto [r, weight] : model_.columns[v]) {
      const Penalty& other = penalties_[r];
      if (r == own_row || (other.row.lower <= 0 && is_positive_[r])) continue;
      if (!is_positive_[r]) return infinity;
      rise.add(-multiply_down(other.weight, std::min(0.0, other.violation(weight) - other.violation(0))));
    }
    return rise.at_most();
  }

  bool is_repaired_alone(int r, bool upwards) const {
    const Penalty& penalty = penalties_[r];
    const Range& row = penalty.row;
    return row.lower <= row.most() && row.upper >= row.least() && std::ranges::all_of(row.terms, [&](const Term& term) {
             return model_.columns[term.element].size() == 1 && std::abs(term.weight) <= row.upper + 1 - row.lower &&
                    flip_[upwards == (term.weight > 0)][term.element] <= penalty.step();
           });
  }

  /// The rows that are linked to this one, if they are a full grid or it is alone; otherwise none. Sets their `line_`.
  std::vector<int> grid_around(int first) {
    std::vector<int> rows{first};
    line_[first] = 0;
    bool is_grid = true;
    std::array<std::size_t, 2> count{};
    std::set<std::pair<int, int>> cells;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const int r = rows[k];
      ++count[line_[r]];
      is_grid = is_grid && penalties_[r].row.is_at_most_one() && !penalties_[r].row.terms.empty();
      for (const Term& term : penalties_[r].row.terms) {
        const std::vector<Term>& lines = model_.columns[term.element];
        is_grid = is_grid && lines.size() == model_.columns[penalties_[first].row.terms[0].element].size() &&
                  lines.size() <= 2;
        if (std::exchange(is_linked_[term.element], 1)) continue;
        for (const Term& other : lines) {
          if (line_[other.element] < 0) rows.push_back(other.element), line_[other.element] = 1 - line_[r];
        }
        if (is_grid && lines.size() == 2)
          is_grid = line_[lines[0].element] != line_[lines[1].element] &&
                    cells.emplace(lines[0].element, lines[1].element).second;
      }
    }
    return is_grid && cells.size() == count[0] * count[1] ? rows : std::vector<int>();
  }

  /// At most one variable of each group is chosen. `dearest` is all 0, before and after.
  double cost_in_empty_lines(int v, const std::vector<int>& group, std::vector<double>& dearest) const {
    Sum cost = own_cost(v, true);
    for (const Term& line : model_.columns[v]) {
      const Penalty& penalty = penalties_[line.element];
      cost.add(-multiply_down(penalty.weight, penalty.violation(0) - penalty.violation(1)));
    }
    int last = -1;
    for (const auto [u, value] : products_[v]) {
      // What rounding has left over comes after the product itself.
      if (u <= last) cost.add(std::abs(value));
      if (u > last && group[u] != group[v]) dearest[group[u]] = std::max(dearest[group[u]], value);
      last = std::max(last, u);
    }
    for (const Term& product : products_[v]) cost.add(std::exchange(dearest[group[product.element]], 0));
    return cost.at_most();
  }

  std::vector<char> signs() const {
    std::vector<char> is_positive;
    for (const Penalty& penalty : penalties_) is_positive.push_back(penalty.row.is_positive());
    return is_positive;
  }

  const Penalised& model_;
  const std::vector<Penalty>& penalties_;
  std::vector<std::vector<Term>> products_;
  std::array<std::vector<double>, 2> flip_;  // The most that the rest rises by when a variable becomes 0, or 1.
  std::vector<int> line_;                    // Whether a row runs along or across its grid.
  std::vector<char> is_positive_ = signs();
  std::vector<char> is_linked_ = std::vector<char>(products_.size());
};

}  // namespace

Repair::Repair(const Penalised& model, Flags is_held, Meter& meter) : columns_(model.columns) {
  for (int v = 0; v < length(columns_); ++v) {
    if (is_held[v] && !columns_[v].empty()) return;
  }
  RepairProof proof(model, meter);
  for (int r = 0; r < length(model.penalties); ++r) {
    Range& row = rows_.emplace_back(model.penalties[r].row);
    meter.tick(100 + 20 * length(row.terms));
    if (!proof.can_lower(r)) return;
    if (proof.can_raise(r)) continue;
    if (!row.is_at_most_one()) return;
    row.lower = 0;
  }
  for (const int r : proof.lines_to_fill()) rows_[r].lower = 1;
  works_ = true;
}

void Repair::operator()(std::vector<char>& values) const {
  std::vector<double> sums;
  for (const Range& row : rows_) sums.push_back(row.sum(values));
  for (const bool upwards : {false, true}) {
    for (int r = 0; r < length(rows_); ++r) {
      for (const auto [v, weight] : rows_[r].terms) {
        if (upwards ? sums[r] >= rows_[r].lower : sums[r] <= rows_[r].upper) break;
        const bool chosen = upwards == (weight > 0);
        const auto has_room = [&, r](const Term& cell) { return cell.element == r || sums[cell.element] == 0; };
        if (values[v] == chosen || (upwards && !std::ranges::all_of(columns_[v], has_room))) continue;
        values[v] = chosen;
        for (const auto [row, its_weight] : columns_[v]) sums[row] += chosen ? its_weight : -its_weight;
      }
    }
  }
}

}  // namespace copic
