// Rows that were written as penalties. For any rows and weights, the objective is exactly
//
//     the rest  +  Σ P·(s − l)(s − u),     s = a·x,  a and l whole,  u = l or l + 1,
//
// if "the rest" is simply what remains. Each penalty is 0 where its row holds, and at least P·(1 + u − l) elsewhere. So
// finding the rows is guesswork that can cost only time. Whether one may be enforced is proven from the rest.
#pragma once

#include "presolve/flat_problem.hpp"

namespace copic {

struct Penalty {
  /// Without the slack, whose room is in the limits.
  Range row;
  double weight = 0;
  /// u − l.
  double width = 0;
  /// Variables that occur nowhere else, from the lightest. They can add up to any number from their least to their
  /// most.
  Range slack{};

  double step() const { return multiply_down(weight, 1 + width); }
  /// For this sum of the row, with the best slack, and without the weight.
  double violation(double sum) const {
    const double distance = std::max({row.lower - sum, sum - row.upper, 0.0});
    return distance * (distance + width);
  }
  void set_slack(std::vector<char>& values) const;
};

struct Penalised {
  std::vector<Penalty> penalties;
  /// Each product is there once, but for what rounding has left over.
  Polynomial rest;
  /// For each variable, its penalties and its weight in each.
  std::vector<std::vector<Term>> columns;
  /// Whether data without penalties would hardly look like this.
  bool is_convincing = false;
  /// The total size of what was left out of the rest, as mere rounding on slack bits.
  double error = 0;
};

/// Couplings up to `noise` are taken for the rest's.
struct Scale {
  double noise;
  double least_large;
};

/// The likeliest first. `products` has each cell once.
std::vector<Scale> scales_of(std::span<const Entry> products);

/// Covers the large couplings with blocks 2P·aᵢaⱼ, and gives their terms and weights. Empty if they look like chance.
std::vector<Penalty> find_blocks(Costs cost, std::span<const Entry> products, Scale scale, Meter& meter);

/// Gives the rows the limits that best explain the linear costs.
void fit_limits(std::vector<Penalty>& penalties, Costs cost, Meter& meter);

class PenalisedObjective {
 public:
  PenalisedObjective(const FlatProblem& flat, Meter& meter);

  /// Each product once.
  std::span<const Entry> cells() const { return std::span(objective_.products).first(cell_count_); }
  /// The variables that other rows, forbidden pairs or fixings keep from changing.
  Flags is_held() const { return is_held_; }
  /// Those worth a try, the likeliest first.
  std::vector<Scale> scales() const;
  /// Empty if the large couplings look like chance.
  std::optional<Penalised> split(Scale scale) const;

 private:
  void drop_rounding(Penalised& model) const;

  const FlatProblem& flat_;
  Meter& meter_;
  Polynomial objective_;
  std::size_t cell_count_ = 0;
  std::vector<double> cost_;
  std::vector<char> is_held_;
};

/// Proves that every solution has a repair that costs no more.
class Repair {
 public:
  Repair(const Penalised& model, Flags is_held, Meter& meter);

  /// Whether it meets all upper limits, and all lower ones but those of rows that allow at most one variable.
  bool works() const { return works_; }
  /// The rows that it meets.
  const std::vector<Range>& rows() const { return rows_; }
  /// The slack is left as it is.
  void operator()(std::vector<char>& values) const;

 private:
  std::vector<Range> rows_;
  std::vector<std::vector<Term>> columns_;
  bool works_ = false;
};

}  // namespace copic
