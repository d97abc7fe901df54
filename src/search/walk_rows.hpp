// All that a solution has to keep, as ranges on sums of variables: the elements of x, and then those of y unless it is
// tied. Beside the instance's rows these are its forbidden pairs, and the families' own rows where those describe them.
#pragma once

#include "core/instance.hpp"
#include "tools/random.hpp"

namespace copic {

/// Shared by the walks of all threads.
struct WalkRows {
  /// A row, or the two rows of a constraint.
  struct Range {
    double lower;
    double upper;
    double scale;  ///< Brings the largest weight to 1.
    int first;     ///< Of its places in a list of all cells by rows.
    int size;
  };
  struct Cell {
    int range;
    int partner;  ///< The variable that has to be chosen too, or -1.
    int variable;
    double weight;
  };

  /// `forbidden` has pairs of variables.
  WalkRows(const Instance& instance, std::span<const Edge> forbidden, Meter& meter);

  /// Whether ranges say all about its families. If not, there are none for them.
  static bool describes_families_of(const Instance& instance);

  int variables() const { return length(fix); }
  std::span<const Cell> of(int variable) const {
    return {cells.data() + starts[variable], cells.data() + starts[variable + 1]};
  }
  bool is_of_family(int range) const { return range < family_ranges; }

  std::vector<Fix> fix;
  int family_ranges = 0;  ///< These come first.
  std::vector<Range> ranges;
  std::vector<Cell> cells;  ///< By variable.
  std::vector<int> starts;
  /// What the instance's rows leave out, for a propagator.
  Rows further_rows;
  RowColumns further_columns;
};

/// The sums of the ranges at one point. All work follows the cells of the variables that change.
class RangeSums {
 public:
  explicit RangeSums(const WalkRows& rows);

  /// Starts afresh, so that rounding does not build up.
  void reset(Flags chosen, Meter& meter);
  Flags chosen() const { return chosen_; }
  std::span<const int> broken() const { return broken_; }
  bool keeps_families() const { return broken_families_ == 0; }
  bool is_broken(int range) const { return sums_[range].place >= 0; }

  /// How far the range would be from holding if its sum changed by this much.
  double breach(int range, double change = 0) const {
    const State& own = sums_[range];
    const double excess = std::max(own.sum + change - own.upper, own.lower - own.sum - change);
    return excess > 0 ? excess * own.scale + least_breach : 0;
  }
  /// What flipping the cell's variable adds to its range.
  double change_of(const WalkRows::Cell& cell) const {
    if (cell.partner >= 0 && !chosen_[cell.partner]) return 0;
    return chosen_[cell.variable] ? -cell.weight : cell.weight;
  }
  /// The cells whose flips would move a broken range towards its limit, unless they lack their partner.
  std::span<const int> remedies(int range) const {
    const WalkRows::Range& own = rows_.ranges[range];
    const std::span all(order_.data() + own.first, own.size);
    return sums_[range].sum > own.upper ? all.first(sums_[range].lowering) : all.subspan(sums_[range].lowering);
  }

  /// Calls visit(range, growth) for each range whose breach changes.
  template <class Visit>
  void flip(int variable, Visit visit) {
    for (int c = rows_.starts[variable]; c < rows_.starts[variable + 1]; ++c) {
      const WalkRows::Cell& cell = rows_.cells[c];
      State& own = sums_[cell.range];
      const bool did_lower = (cell.weight > 0) == (chosen_[variable] != 0);
      const int border = rows_.ranges[cell.range].first + (did_lower ? --own.lowering : own.lowering++);
      std::swap(order_[border], order_[place_[c]]);
      std::swap(place_[c], place_[order_[place_[c]]]);
      const double before = breach(cell.range);
      own.sum += change_of(cell);
      const double after = breach(cell.range);
      if (before == after) continue;
      if (before == 0 || after == 0) relist(cell.range);
      visit(cell.range, after - before);
    }
    chosen_[variable] ^= 1;
  }

 private:
  /// Any breach counts this much more than its size, so that a near miss of an equation does not pass for a hit.
  static constexpr double least_breach = 0.05;

  struct State {
    double sum;
    double lower;
    double upper;
    double scale;
    int lowering;  // So many of its cells, which come first in `order_`, lower the sum by a flip.
    int place;     // In `broken_`, or -1.
  };

  /// Adds it to the broken ones, or takes it out.
  void relist(int range);

  const WalkRows& rows_;
  std::vector<char> chosen_;
  std::vector<State> sums_;
  std::vector<int> order_;  // Cells by range.
  std::vector<int> place_;  // Of each cell in `order_`.
  std::vector<int> broken_;
  int broken_families_ = 0;
};

/// Fixes variables in this order, each as wished if the rows allow, with propagation and a little backtracking. Those
/// that it has found no value for stay open.
std::vector<Fix> dive(const Instance& instance, const WalkRows& rows, Elements order, Flags wish, Meter& meter);

/// A cheap point that breaks few of the ranges that count, or none, after about so many passes over them.
std::vector<char> priced_rounding(const WalkRows& rows, Costs cost, int rounds, Random& random, Meter& meter);

}  // namespace copic
