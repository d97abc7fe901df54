#pragma once

#include "methods/method_table.hpp"
#include "presolve/presolved.hpp"
#include "solver/parts.hpp"
#include "solver/portfolio.hpp"

namespace copic {

/// The split that `auto` makes, if it would otherwise run this plan.
std::optional<Split> split_instead_of(const Plan& plan, Structure& structure);
inline constexpr const char* split_reason = "the problem falls into independent parts, and each is solved on its own";

/// Takes a presolved problem through its method, from and to saved work.
class Solver {
 public:
  Solver(const Presolved& presolved, Run& run, const Resumption& resumption);

  /// Fills in the method and the reason. Throws Stopped once the run has ended.
  void solve(Result& result);
  /// Afterwards: corrects those, if another method has taken the lead.
  void name_leader(Result& result) const;
  /// Any thread may call this while another solves.
  void save();

 private:
  void restore(SavedWork saved);
  void run_straight_through(const Choice& choice, Result& result);
  void run_briefly(const char* name, const Plan& plan, double steps);
  void solve_parts(Split split);
  void settle_rounding(const char* name);

  const Presolved& presolved_;
  const Instance& instance_;
  Run& run_;
  const Resumption& resumption_;
  Meter meter_;
  Structure structure_;
  PortfolioSettings settings_;
  OpenWork open_;
  std::string frame_;
  std::vector<SavedWork> saved_parts_;
  std::optional<Parts> parts_;
};

}  // namespace copic
