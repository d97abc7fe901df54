// Rows of at most one variable that cross each other, like the lines of a grid, are a partial assignment. Each line of
// the smaller kind gets a column of its own, which stands for none.
#include <fmt/format.h>

#include "core/products.hpp"
#include "presolve/flat_problem.hpp"

namespace copic {
namespace {

/// An assignment may have this many cells for each variable.
constexpr int most_cells_per_variable = 4;

struct CrossingLines {
  std::array<std::vector<int>, 2> lines;
  std::size_t variables = 0;
};

class GridFinder {
 public:
  explicit GridFinder(const FlatProblem& flat) : flat_(flat), lines_of_(flat.size()), way_(flat.rows().size(), -1) {
    for (int r = 0; r < length(flat.rows()); ++r) {
      if (!flat.rows()[r].is_at_most_one()) continue;
      for (const Term& term : flat.rows()[r].terms) lines_of_[term.element].push_back(r);
    }
  }

  std::vector<CrossingLines> grids() {
    std::vector<CrossingLines> found;
    for (const std::vector<int>& lines : lines_of_) {
      if (lines.empty() || way_[lines[0]] >= 0) continue;
      if (auto grid = around(lines[0])) found.push_back(std::move(*grid));
    }
    return found;
  }

  /// Empty if two variables share both of their lines, or too many cells would be missing.
  std::optional<std::pair<Family, std::vector<int>>> as_assignment(const CrossingLines& grid, Reformulation& plan,
                                                                   std::vector<Range>& spares) const {
    const int rows = length(grid.lines[0]);
    const int crossing = length(grid.lines[1]);
    const int columns = crossing + rows;
    std::vector<int> cells(rows * columns, -1);
    for (int i = 0; i < rows; ++i) {
      for (const Term& term : flat_.rows()[grid.lines[0][i]].terms) {
        const std::vector<int>& lines = lines_of_[term.element];
        const auto across = std::ranges::lower_bound(grid.lines[1], lines.front() + lines.back() - grid.lines[0][i]);
        const int column = lines.size() == 1 ? crossing + i : static_cast<int>(across - grid.lines[1].begin());
        if (std::exchange(cells[i * columns + column], term.element) >= 0) return std::nullopt;
      }
    }
    for (int i = 0; i < rows; ++i) {
      const Range& line = flat_.rows()[grid.lines[0][i]];
      if (line.lower < 1 && cells[i * columns + crossing + i] >= 0) return std::nullopt;
    }
    for (int i = 0; i < rows; ++i) {
      const Range& line = flat_.rows()[grid.lines[0][i]];
      if (line.lower == 1) continue;
      cells[i * columns + crossing + i] = length(plan.objective.cost);
      plan.objective.cost.emplace_back();
      spares.push_back(line);
    }
    return std::pair(Assignment{rows, columns}, std::move(cells));
  }

 private:
  /// The lines of the first kind hold all variables, and those across may be empty.
  std::optional<CrossingLines> around(int first) {
    CrossingLines grid;
    std::vector<int> queue{first};
    way_[first] = 0;
    bool is_grid = true;
    std::array<bool, 2> can_cross{true, true};
    for (std::size_t k = 0; k < queue.size(); ++k) {
      const int r = queue[k];
      grid.lines[way_[r]].push_back(r);
      can_cross[way_[r]] = can_cross[way_[r]] && flat_.rows()[r].lower < 1;
      for (const Term& term : flat_.rows()[r].terms) {
        const std::vector<int>& lines = lines_of_[term.element];
        can_cross[way_[r]] = can_cross[way_[r]] && lines.size() == 2;
        is_grid = is_grid && lines.size() <= 2;
        if (lines[0] != r && lines.size() > 2) {
          if (way_[lines[0]] < 0) queue.push_back(lines[0]), way_[lines[0]] = 0;
          continue;
        }
        grid.variables += lines[0] == r;
        for (const int other : lines) {
          if (way_[other] < 0) queue.push_back(other), way_[other] = 1 - way_[r];
          is_grid = is_grid && (other == r || way_[other] != way_[r]);
        }
      }
    }
    if (!can_cross[1] || (can_cross[0] && grid.lines[0].size() > grid.lines[1].size())) {
      std::swap(grid.lines[0], grid.lines[1]);
      std::swap(can_cross[0], can_cross[1]);
    }
    for (std::vector<int>& lines : grid.lines) std::ranges::sort(lines);
    const std::size_t cells = grid.lines[0].size() * queue.size();
    const bool is_worth_it =
        grid.lines[0].size() > 1 && grid.lines[1].size() > 1 && cells <= most_cells_per_variable * grid.variables;
    return is_grid && can_cross[1] && is_worth_it ? std::optional(grid) : std::nullopt;
  }

  const FlatProblem& flat_;
  std::vector<std::vector<int>> lines_of_;
  std::vector<int> way_;
};

bool has_an_assignment(const Side& side) {
  return std::ranges::any_of(plain_parts(side.family),
                             [](const PlainPart& part) { return std::holds_alternative<Assignment>(*part.family); });
}

}  // namespace

std::optional<Rewrite> complete_partial_assignments(RuleInput& input) {
  const Problem& problem = input.problem;
  const auto may_be_a_line = [](const Row& row) { return row.allowed == 1 && row.term_count() > 2; };
  if (std::ranges::none_of(input.instance.rows(), may_be_a_line) || has_an_assignment(problem.x) ||
      (problem.y && has_an_assignment(*problem.y)) || !input.flat())
    return std::nullopt;
  const FlatProblem& flat = *input.flat();
  GridFinder finder(flat);
  const std::vector<CrossingLines> grids = finder.grids();
  if (grids.empty()) return std::nullopt;
  Reformulation plan{flat.objective(input.meter), {}};
  std::vector<Range> spares;
  std::vector<char> is_absorbed(flat.rows().size());
  bool is_partial = false;
  for (const CrossingLines& grid : grids) {
    auto part = finder.as_assignment(grid, plan, spares);
    if (!part) continue;
    const auto has_lone_variable = [&](int r) {
      return std::ranges::any_of(flat.rows()[r].terms,
                                 [&](const Term& term) { return flat.column(term.element).size() == 1; });
    };
    is_partial = is_partial || !spares.empty() || std::ranges::any_of(grid.lines[0], has_lone_variable);
    plan.found = fmt::format("a partial assignment of {} to {}, with rows such as {}", grid.lines[0].size(),
                             grid.lines[1].size(), flat.text_of(flat.rows()[grid.lines[1][0]]));
    plan.parts.push_back(std::move(*part));
    for (const std::vector<int>& lines : grid.lines) {
      for (const int r : lines) is_absorbed[r] = 1;
    }
  }
  if (!is_partial) return std::nullopt;
  for (int r = 0; r < length(flat.rows()); ++r) {
    if (!is_absorbed[r]) plan.rows.push_back(flat.rows()[r]);
  }
  plan.on_the_way_there = [spares = std::move(spares), first = flat.size()](std::vector<char>& values) {
    for (int k = 0; k < length(spares); ++k) values[first + k] = spares[k].sum(values) == 0;
  };
  return flat.rewrite(std::move(plan), input.meter);
}

}  // namespace copic
