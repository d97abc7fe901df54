// A separator finds inequalities that every solution keeps and a point of the relaxation breaks. They hold for the
// whole instance, whatever is fixed where they are found.
#pragma once

#include "lp/formulation.hpp"

namespace copic {

/// Values closer than this to 0 or 1 count as whole.
inline constexpr double whole_tolerance = 1e-6;
inline double fractionality(double value) { return std::min(value, 1 - value); }

/// A point to cut off, and the cuts that do so.
class Separation {
 public:
  struct Found {
    SharedRow row;
    double efficacy;  ///< The distance of the point from it, within the open columns.
  };

  Separation(std::span<const double> point, Fixes fix, std::span<const SharedRow> rows, Meter& meter)
      : point(point), fix(fix), rows(rows), meter(meter) {}

  /// Σ terms ≤ limit, in small integers and on 0-1 columns. A column may come more than once.
  void add(std::vector<Term> terms, double limit);
  /// Ignores a row that the point nearly keeps.
  void add(const SharedRow& row);

  std::span<const double> point;
  Fixes fix;
  std::span<const SharedRow> rows;  ///< Those of the programme, cuts included.
  Meter& meter;
  const char* source = "";
  std::vector<Found> found;
};

/// One thread's. It may keep a workspace, and the formulation outlives it.
using Separator = std::function<void(Separation&)>;

struct SeparatorEntry {
  enum class Role : std::uint8_t {
    defines,   ///< Without its inequalities, a whole point may be no solution, or cost too little.
    tightens,  ///< It waits while earlier ones find many cuts.
    rounds,    ///< It combines the other rows into denser ones, so it comes last, and only at the root.
  };

  const char* name;
  /// Empty if the formulation has nothing for it.
  Separator (*make)(const Formulation&);
  Role role;
};

std::span<const SeparatorEntry> separator_table();

}  // namespace copic
