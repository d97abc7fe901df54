// A family with rows is a family whose oracle is inexact: the rows are priced into the costs, and cutting planes find
// the best prices. The member is the cheapest met that keeps the rows, if any did.
#pragma once

#include <functional>

#include "core/rows.hpp"
#include "tools/restricted_master.hpp"

namespace copic {

class RowOracle final : public Oracle {
 public:
  /// The rows have terms on x alone. Their owner may change them between calls, but not their number.
  RowOracle(const SetSystem& system, std::shared_ptr<const Rows> rows, Meter& meter);

  /// If set, says that a bound is high enough, which ends a call early.
  std::function<bool(double)> is_enough;

 private:
  struct Point {
    Member member;
    double value;
    std::vector<double> excess;  ///< For each row.
  };

  void solve(Costs cost, Fixes fix, Answer& answer) override;
  void find_reduced_costs(Costs cost, Fixes fix, const Answer& answer, ReducedCosts& result) override;
  /// The bound at these prices. Leaves the family's answer in `last_`.
  double relax(Costs cost, Fixes fix, const std::vector<double>& prices);
  void record(Costs cost, Fixes fix, Answer& answer);
  /// False if the prices cannot be improved.
  bool choose_prices(double unit, double bound);
  int doubtful_element(Fixes fix) const;

  std::unique_ptr<Oracle> family_;
  std::shared_ptr<const Rows> rows_;
  const Answer* last_ = nullptr;
  std::vector<double> prices_;
  std::vector<double> best_prices_;
  std::vector<double> cost_;
  std::vector<Point> points_;
  std::vector<int> priced_;   // The rows in the mixture, …
  std::vector<double> unit_;  // … and their largest weights.
  RestrictedMaster master_;
};

/// For rows that outlive the oracle.
inline std::shared_ptr<const Rows> borrowed(const Rows& rows) { return {std::shared_ptr<const Rows>(), &rows}; }

}  // namespace copic
