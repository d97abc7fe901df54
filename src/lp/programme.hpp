// One thread's linear programme: the formulation's rows and the cuts in use, on the simplex. Each bound that it gives
// is a DualFloor.
#pragma once

#include "core/warm_state.hpp"
#include "lp/cut_pool.hpp"
#include "lp/dual_floor.hpp"
#include "lp/simplex.hpp"

namespace copic {

class Programme {
 public:
  /// The cuts in use and the basis, for any thread's programme on the same formulation.
  struct Snapshot {
    std::vector<SharedRow> cuts;
    std::vector<std::uint8_t> ages;
    Simplex::Statuses statuses;

    std::size_t bytes() const;
  };

  Programme(const Formulation& model, Meter& meter);

  void set_fixings(Fixes fix);
  /// It may stop once the floor is above the cutoff. True if the point is optimal, as far as the simplex can tell.
  bool solve(double cutoff, std::int64_t most_steps, int most_pivots = std::numeric_limits<int>::max());
  /// Whether the last solve has only run out of steps or pivots.
  bool is_unfinished() const { return outcome_ == Simplex::Outcome::unfinished; }
  /// Its value is infinite if no solution obeys the fixings.
  const DualFloor& floor() const { return floor_; }
  std::span<const double> point() const { return point_; }

  /// Which separators are asked: those that define the solutions; also the others, unless they have lately found
  /// nothing; or all.
  enum class Effort : std::uint8_t { defining, usual, thorough };
  /// Drops cuts that have long been slack, and adds some that the point violates. False if there are none.
  bool add_cuts(Effort effort);
  std::span<const SharedRow> rows() const { return rows_; }
  int cut_count() const { return length(rows_) - lasting_rows_; }
  /// How many cuts of each separator have been used.
  void for_each_count(const std::function<void(const char*, double)>& take) const;

  Snapshot snapshot() const;
  void restore(const Snapshot& snapshot);
  /// Quicker than a snapshot, while the rows stay as they are.
  Simplex::Statuses basis() const { return simplex_.statuses(); }
  void set_basis(const Simplex::Statuses& basis) { simplex_.set_statuses(basis); }

 private:
  struct SeparatorInUse {
    const SeparatorEntry* entry;
    Separator separate;
    double chosen = 0;
    int failures = 0;  // In a row.
    int pause = 0;
  };

  void compute_floor();
  bool proves_infeasibility();
  void run_separators(Separation& cuts, Effort effort);
  void append(const std::vector<SharedRow>& cuts);
  void remove_cuts_if(const std::function<bool(int)>& is_unwanted);

  const Formulation& model_;
  Meter& meter_;
  Simplex simplex_;
  std::vector<SharedRow> rows_;
  int lasting_rows_ = 0;
  std::vector<std::uint8_t> ages_;  // For each row, the rounds since it last was tight.
  std::vector<SharedRow> lazy_rows_;
  CutPool pool_;
  std::vector<SeparatorInUse> separators_;
  std::vector<Fix> fix_;
  Simplex::Outcome outcome_ = Simplex::Outcome::unfinished;
  std::vector<double> multipliers_;
  std::vector<double> point_;
  DualFloor floor_;
};

}  // namespace copic
