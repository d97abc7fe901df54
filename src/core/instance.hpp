#pragma once

#include <memory>
#include <vector>

#include "core/coupling.hpp"
#include "core/numbers.hpp"
#include "core/propagator.hpp"
#include "core/set_system.hpp"

namespace copic {

/// One side as methods see it. Costs are finite: a forbidden element is fixed out and costs 0.
struct Part {
  std::shared_ptr<const SetSystem> system;
  std::vector<double> cost;
  std::vector<Fix> fix;
  /// What rounding took from each cost, at most half a unit in its last place; or empty. Only objectives include it.
  std::vector<double> remainder{};

  int size() const { return length(cost); }
  bool has_fixings() const {
    return std::any_of(fix.begin(), fix.end(), [](Fix f) { return f != Fix::open; });
  }
  bool is_free() const { return system->as<Free>() != nullptr; }
};

/// No member of the side has a larger sum of the sizes of these values.
double size_on(const Part& side, Costs values);

/// A valid problem, turned into minimisation. Copies are cheap. When tied, y is x with zero costs.
class Instance {
 public:
  Instance(Part x, std::optional<Part> y, std::shared_ptr<const Coupling> q, double offset, Sense sense, Rows rows = {},
           int solutions = 1, double offset_remainder = 0);

  const Part& x() const { return *x_; }
  const Part& y() const { return *y_; }
  /// Whether the user's problem is the negation of this one.
  bool maximizing() const { return sense_ == Sense::maximize; }
  bool tied() const { return tied_; }
  const Coupling& q() const { return flipped_ ? q_->transposed() : *q_; }
  const Coupling& q_transposed() const { return flipped_ ? *q_ : q_->transposed(); }
  const Mass& q_mass() const { return q_mass_; }
  double offset() const { return offset_; }
  const Numbers& numbers() const { return numbers_; }
  const Rows& rows() const { return (*stores_)[flipped_ && !tied_ ? 1 : 0].rows; }
  /// Built on first use, for all copies and threads.
  const RowColumns& columns() const;
  /// How many of the best solutions are wanted.
  int solutions() const { return solutions_; }
  /// Whether the cheapest y for an x may not be all that is wanted with it.
  bool needs_all_responses() const { return solutions_ > 1 || !rows().empty(); }

  /// The same instance with the roles of x and y exchanged.
  Instance swapped() const;
  /// The same instance with more of x decided.
  Instance with_fixings(std::vector<Fix> x_fix) const;
  Instance for_one_solution() const;
  /// The same families and rows with another objective, in this order of the sides. A null `q` keeps Q. The new costs
  /// have no remainders, so the offset is lowered by those that the old ones had.
  Instance with_costs(std::array<std::vector<double>, 2> costs, double offset, std::shared_ptr<const Coupling> q) const;
  bool flipped() const { return flipped_; }

  /// An oracle for x (0) or y (1) that also looks to the rows on that side alone.
  std::unique_ptr<Oracle> oracle(int side, Meter& meter) const;
  bool keeps_rows(Elements x, Elements y) const;

  /// Infinity if a pair is forbidden.
  double objective(Elements x, Elements y) const;
  /// The linear costs of y once x is chosen: d + Qᵀx. Returns the rest of the objective, offset + c·x.
  double response_costs(Elements x, std::vector<double>& cost, Meter& meter) const;

 private:
  struct RowStore {
    Rows rows;
    std::once_flag has_columns;
    RowColumns columns;
  };

  std::shared_ptr<const Part> x_;
  std::shared_ptr<const Part> y_;
  std::shared_ptr<const Coupling> q_;
  std::shared_ptr<std::array<RowStore, 2>> stores_;  // For each order of the sides.
  int solutions_;
  Mass q_mass_;
  Numbers numbers_;
  double offset_;
  double offset_remainder_;
  Sense sense_;
  bool tied_;
  bool flipped_ = false;
};

}  // namespace copic
