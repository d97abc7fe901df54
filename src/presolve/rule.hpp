// A presolve rule reads a problem and proposes a change. It alters nothing itself: Presolved applies the change, and
// undoes it on every solution that leaves the solver.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "analysis/structure.hpp"
#include "copic/solve.hpp"

namespace copic {

/// Another problem with the same sense and the same optimum; under `Feature::ranking`, with the same best solutions.
struct Rewrite {
  Problem problem;
  /// A solution of the new problem that is no worse than the given one of the old.
  std::function<Solution(const Solution&)> apply;
  /// A solution of the old problem with the same value as the given one of the new.
  std::function<Solution(const Solution&)> undo;
  /// What it has recovered, for the user and in the user's names; or empty.
  std::string found{};
  /// How far all that is said here of values may be off. It is 0 for integer data.
  double error = 0;
};

struct PenaltyReading {
  /// The problem with rows in place of its penalties, where that is not proven to keep the optimum.
  struct Guess {
    Rewrite strict;  ///< Only `undo` applies.
    Problem rest;    ///< Without the penalties and without their rows.
    double step;     ///< What a solution pays at least for breaking one.
  };
  std::optional<Rewrite> rewrite{};
  std::optional<Guess> guess{};
  /// The end of a sentence about a solution, or nothing if it keeps all rows. It refers to the problem.
  std::function<std::string(const Solution&)> broken_rows{};
};

class RuleInput;

/// Problems to minimise that share no element. One solution of each makes one of the whole, and with the instance's
/// offset their values add up to its value.
struct Split {
  struct Piece {
    Problem problem;
    Solution elements;  ///< The whole's number for each of its own.
  };
  std::vector<Piece> pieces;
};

struct RuleEntry {
  using Rewriter = std::optional<Rewrite> (*)(const Problem&, const Instance&);
  using Recoverer = std::optional<Rewrite> (*)(RuleInput&);
  using PenaltyReader = PenaltyReading (*)(RuleInput&);
  using Splitter = std::optional<Split> (*)(Structure&);

  const char* name;
  std::variant<Rewriter, Recoverer, PenaltyReader, Splitter> propose;
  Features supports{};
  /// Whether it only says the same with families in place of rows and products. Such a rule serves every method, and is
  /// tried only on a problem that has those, or that another rule has changed. The reader of LP files applies these
  /// rules too, and stored results and checkpoints number the elements as they leave them: so no other rule may join
  /// them.
  bool restates = false;
};

/// Rewrites are tried once each, in order. A split is looked for afterwards, if no quick method applies.
std::span<const RuleEntry> rule_table();

}  // namespace copic
