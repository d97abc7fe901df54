// Reliability branching: columns are ranked by their pseudocosts, and those with few samples are first tried out.
//
// Achterberg, Koch and Martin, "Branching rules revisited" (2005).
#pragma once

#include "trees/cuts/node_programme.hpp"
#include "trees/cuts/pseudocosts.hpp"

namespace copic {

class ColumnBranching {
 public:
  struct Candidate {
    int column = -1;
    double value = 0;
    Pseudocosts::Estimate estimate{};
    std::array<Bound, 2> bounds{};  ///< With it fixed out, and in.
  };
  enum class Finding : std::uint8_t {
    column,   ///< That of `chosen`.
    fixing,   ///< A trial has closed one child, and the path now leads to the other.
    nothing,  ///< No solution up to the target is left.
  };

  ColumnBranching(NodeProgramme& node, Pseudocosts& pseudocosts);

  /// The programme is solved, and an element is open. Its basis stays, but not its point or its floor.
  Finding choose();
  const Candidate& chosen() const { return chosen_; }

 private:
  std::vector<Candidate> candidates() const;
  Finding try_out(Candidate& candidate, double floor, const Simplex::Statuses& basis);

  NodeProgramme& node_;
  Pseudocosts& pseudocosts_;
  std::vector<char> is_product_;
  Candidate chosen_;
  double trial_steps_ = 0;
};

}  // namespace copic
