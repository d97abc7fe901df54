#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "copic/problem.hpp"

namespace copic {

/// The structure of a problem. An empty field is undecided, or too costly to work out.
struct Analysis {
  std::optional<int> rank{};
  /// The rank of Q without its linearizable part. For paths, cuts, covers, tours and fixed elements, an upper bound.
  std::optional<int> effective_rank{};
  bool diagonal = false;
  std::optional<int> bandwidth{};
  std::string sign{};  ///< "zero", "nonnegative", "nonpositive" or "mixed".

  std::optional<bool> linearizable{};
  /// If it is: a and b with xᵀQy = a·x + b·y for all members.
  std::optional<std::array<std::vector<double>, 2>> linearization{};
  /// If it is not: members {{x, x′}, {y, y′}} with (x − x′)ᵀQ(y − y′) ≠ 0.
  std::optional<std::array<std::array<Member, 2>, 2>> witness{};

  std::string method{};  ///< The one that "auto" takes.
  std::string reason{};
  std::string complexity_class{};        ///< "polynomial", "NP-hard" or "open".
  std::string complexity{};              ///< What is known for this case, and why.
  std::vector<std::string> recovered{};  ///< As in Result.
};

Analysis analyze(const Problem& problem);

/// A convex set of parameters for which one member is optimal.
struct Region {
  Member member{};
  std::vector<std::vector<double>> vertices{};
};

/// Multi-parametric optimisation: the member minimises (side.cost + Σₚ μₚ · directions[p])·x for each μ in its region,
/// and the regions tile the box from `lower` to `upper`. Empty if the side has no member.
std::vector<Region> parametric_regions(const Side& side, const Matrix& directions, const std::vector<double>& lower,
                                       const std::vector<double>& upper);

}  // namespace copic
