// A library's dual simplex, on columns between 0 and 1. It only proposes: nothing that it says is taken as proven.
// simplex.cpp is the one file that knows the library, which is Clp.
#pragma once

#include "lp/lp_row.hpp"

namespace copic {

class Simplex {
 public:
  enum class Outcome : std::uint8_t { optimal, beyond_cutoff, infeasible, unfinished, failed };
  /// A code for each column, and then for each row.
  using Statuses = std::vector<std::uint8_t>;
  static constexpr std::uint8_t basic = 1;

  Simplex(Costs cost, Meter& meter);
  ~Simplex();

  void set_fix(int column, Fix fix);
  /// Their slacks join the basis.
  void add_rows(std::span<const SharedRow> rows);
  /// In ascending order.
  void remove_rows(Elements rows);

  /// Goes on from the basis that it has, until the objective passes the cutoff or a limit is reached. It ticks the
  /// meter by the sizes of its matrices, never by the clock.
  Outcome solve(double cutoff, std::int64_t most_steps, int most_pivots);

  std::span<const double> point() const;
  /// Positive where a row's lower limit binds.
  void get_duals(std::vector<double>& duals) const;
  /// After `infeasible`: multipliers that show it, up to their common sign. False if there are none.
  bool get_ray(std::vector<double>& ray) const;

  bool is_slack(int row) const;
  Statuses statuses() const;
  void set_statuses(const Statuses& statuses);

 private:
  struct Library;
  std::unique_ptr<Library> library_;
};

}  // namespace copic
