// Assignments, by Jonker and Volgenant on the lines and slots that the fixings leave.
#include <cmath>

#include "core/grid.hpp"
#include "core/linear_system.hpp"
#include "families/families.hpp"
#include "tools/linear_assignment.hpp"

namespace copic {
namespace {

class AssignmentOracle final : public Oracle {
 public:
  AssignmentOracle(const Grid& grid, Meter& meter) : Oracle(meter), grid_(grid) {}

  void find_reduced_costs(Costs /*cost*/, Fixes /*fix*/, const Answer& /*answer*/, ReducedCosts& result) override {
    const double* cell = cells_.data();
    for (int a = 0; a < length(lines_); ++a) {
      for (int b = 0; b < length(slots_); ++b) {
        result.in[grid_.element(lines_[a], slots_[b])] =
            add_down(add_down(*cell++, -solver_.column_price(b)), -solver_.row_price(a));
      }
    }
  }

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    used_.assign(grid_.lines + grid_.slots, 0);
    for (int e = 0; e < length(fix); ++e) {
      if (fix[e] != Fix::in) continue;
      if (used_[grid_.line_of(e)]++ || used_[grid_.lines + grid_.slot_of(e)]++) return;
      answer.member.push_back(e);
    }
    lines_.clear();
    slots_.clear();
    for (int k = 0; k < length(used_); ++k) {
      if (!used_[k]) k < grid_.lines ? lines_.push_back(k) : slots_.push_back(k - grid_.lines);
    }
    cells_.resize(lines_.size() * slots_.size());
    double* cell = cells_.data();
    for (const int line : lines_) {
      for (const int slot : slots_) {
        const int e = grid_.element(line, slot);
        *cell++ = fix[e] == Fix::out ? infinity : cost[e];
      }
    }
    if (!solver_.solve(cells_.data(), length(lines_), length(slots_), meter())) return;
    answer.bound = add_down(sum_of(cost, answer.member).at_least(), solver_.prove(cells_.data(), meter()));
    for (int a = 0; a < length(lines_); ++a)
      answer.member.push_back(grid_.element(lines_[a], slots_[solver_.column_of(a)]));
    answer.found = true;
  }

  Grid grid_;
  LinearAssignment solver_;
  std::vector<char> used_;
  std::vector<int> lines_;
  std::vector<int> slots_;
  std::vector<double> cells_;
};

class AssignmentSystem final : public SetSystem {
 public:
  AssignmentSystem(const Family& family, const Assignment& shape) : SetSystem(family), grid_(shape) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<AssignmentOracle>(grid_, meter);
  }
  bool contains(Elements elements) const override {
    std::vector<char> used(grid_.lines + grid_.slots);
    for (const int e : elements) {
      if (used[grid_.line_of(e)]++ || used[grid_.lines + grid_.slot_of(e)]++) return false;
    }
    return length(elements) == grid_.lines;
  }
  bool describe(LinearSystem& system, int first) const override {
    const int rows = as<Assignment>()->rows;
    const int columns = as<Assignment>()->columns;
    for (int r = 0; r < rows; ++r)
      system.require_sum(first + r * columns, indices(columns), rows <= columns ? '=' : '<', 1);
    Member column = indices(rows);
    for (int& e : column) e *= columns;
    for (int c = 0; c < columns; ++c) system.require_sum(first + c, column, columns <= rows ? '=' : '<', 1);
    return true;
  }
  std::optional<int> cardinality() const override { return grid_.lines; }
  double oracle_steps() const override { return (8 + 3 * std::sqrt(grid_.lines)) * size() + 50; }
  double log2_members() const override {
    double bits = 0;
    for (int k = 0; k < grid_.lines; ++k) bits += std::log2(grid_.slots - k);
    return bits;
  }
  std::vector<Count> counts(Fixes /*fix*/) const override {
    std::vector<Count> result(grid_.lines + grid_.slots);
    for (int k = 0; k < length(result); ++k)
      result[k] = {{}, k < grid_.lines || grid_.lines == grid_.slots ? 1 : 0, 1, k};
    for (int e = 0; e < size(); ++e) {
      for (const int k : {grid_.line_of(e), grid_.lines + grid_.slot_of(e)}) result[k].elements.push_back(e);
    }
    return result;
  }
  void propagate(std::span<Fix> fix) const override {
    const auto rule_out = [&](int e) { fix[e] = fix[e] == Fix::open ? Fix::out : fix[e]; };
    for (int e = 0; e < size(); ++e) {
      if (fix[e] != Fix::in) continue;
      for (int slot = 0; slot < grid_.slots; ++slot) rule_out(grid_.element(grid_.line_of(e), slot));
      for (int line = 0; line < grid_.lines; ++line) rule_out(grid_.element(line, grid_.slot_of(e)));
    }
  }
  std::vector<Branch> branch(Fixes fix, int element) const override {
    std::vector<int> candidates{element};
    for (int slot = 0; slot < grid_.slots; ++slot) {
      const int e = grid_.element(grid_.line_of(element), slot);
      if (fix[e] == Fix::in) return SetSystem::branch(fix, element);
      if (fix[e] == Fix::open && e != element) candidates.push_back(e);
    }
    return choose_one(candidates);
  }
  bool has_moves() const override { return true; }
  void moves(Elements member, std::vector<Move>& result, Meter& /*meter*/) const override {
    std::vector<int> holder(grid_.slots, -1);
    for (const int e : member) holder[grid_.slot_of(e)] = e;
    for (const int e : member) {
      for (int slot = 0; slot < grid_.slots; ++slot) {
        const int other = holder[slot];
        if (other >= e) continue;
        const int displaced = other < 0 ? -1 : grid_.element(grid_.line_of(other), grid_.slot_of(e));
        result.push_back({{e, other, -1}, {grid_.element(grid_.line_of(e), slot), displaced, -1}});
      }
    }
  }
  Hull hull(Meter& /*meter*/) const override {
    Hull hull;
    const bool square = grid_.lines == grid_.slots;
    for (int line = square ? 1 : 0; line < grid_.lines; ++line) {
      for (int slot = 1; slot < grid_.slots; ++slot) {
        const int e = grid_.element(line, slot);
        const int first = grid_.element(line, 0);
        square ? hull.add({{e, 1}, {first, -1}, {grid_.element(0, slot), -1}, {0, 1}})
               : hull.add({{e, 1}, {first, -1}});
      }
    }
    return hull;
  }

 private:
  Grid grid_;
};

}  // namespace

SystemPointer make_system(const Family& family, const Assignment& kind, Meter& /*meter*/) {
  return std::make_shared<AssignmentSystem>(family, kind);
}

}  // namespace copic
