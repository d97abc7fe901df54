#pragma once

#include <list>
#include <string>

#include "presolve/prepare.hpp"
#include "presolve/rule.hpp"

namespace copic {

/// A problem after the rewrites of the rule table, with the way there and back. It refers to the problem.
class Presolved {
 public:
  enum class Rules : std::uint8_t {
    all,
    all_but_penalties,
    of_revision_2,      ///< Those that the trees of that revision had.
    restating,          ///< Those that restate a problem with rows or products.
    restating_anything  ///< The same rules, on any problem.
  };

  /// Throws InputError for a problem that is malformed.
  Presolved(const Problem& problem, Rules rules, Meter&& meter = {}, int solutions = 1,
            const std::function<Solution(const Solution&)>& identity = {});

  Presolved(const Presolved&) = delete;

  const Prepared& original() const { return original_; }
  const Problem& problem() const { return steps_.empty() ? problem_ : steps_.back().rewrite.problem; }
  const Instance& instance() const { return steps_.empty() ? original_.instance : steps_.back().prepared->instance; }
  /// The rules that have changed it, in order.
  std::vector<std::string> rules() const;
  /// Whether any of them is newer than revision 2.
  bool has_used_newer_rules() const;
  /// What they have recovered, for the user.
  std::vector<std::string> findings() const;
  /// How far the value of a solution may be from that in the original problem, beside rounding.
  double error() const;
  /// Without its rewrite, and about the original problem.
  const PenaltyReading& penalties() const { return penalties_; }
  /// Differs where the same problem has been presolved to another instance. Empty if no rule has changed it, and
  /// marked with a tilde if there is an error.
  std::string digest() const;

  /// The solutions are feasible, with ascending elements.
  Solution apply(Solution solution) const;
  Solution undo(Solution solution) const;
  /// As `apply`, for an optimum: throws LostOptimum at the first rule that changes its value, there or back.
  Solution apply_to_witness(Solution optimum) const;

 private:
  struct Step {
    const RuleEntry& rule;
    Rewrite rewrite;
    std::optional<Prepared> prepared{};
  };

  std::optional<Rewrite> proposal_of(const RuleEntry& rule, RuleInput& input);

  const Problem& problem_;
  Prepared original_;
  PenaltyReading penalties_;
  std::list<Step> steps_;  // An instance refers to its problem, which must not move.
};

/// The first that a rule proposes.
std::optional<Split> find_split(Structure& structure);

}  // namespace copic
