// Lists the members of a family under rows, the cheapest first, for as long as the caller wants them.
#pragma once

#include <functional>
#include <queue>

#include "core/propagator.hpp"
#include "core/row_oracle.hpp"

namespace copic {

class MemberList {
 public:
  /// The rows have terms on x alone, outlive this, and may change between calls.
  MemberList(const SetSystem& system, const Rows& rows, Meter& meter);

  struct Client {
    /// Whether members with this bound on their cost are of no interest. That may change, but only to true.
    std::function<bool(double)> prunes;
    /// May see a member twice, and one that misses a row by rounding.
    std::function<void(Elements)> visit;
    /// The list is left unfinished after this many subproblems.
    std::int64_t most_nodes = std::numeric_limits<std::int64_t>::max();
  };
  /// False if it is left unfinished.
  bool list(Costs cost, Fixes fix, const Client& client);

 private:
  /// Subproblems share their decisions, as chains that end in -1.
  struct Link {
    Decision decision;
    int before;
  };
  struct Node {
    double bound;
    int last;
    std::size_t links;  ///< Those that existed when it was made.
    bool operator<(const Node& other) const { return bound != other.bound ? bound > other.bound : links < other.links; }
  };

  void expand(Costs cost, Node node, const Client& client);
  void split_around(const Answer& answer, const ReducedCosts& reduced_costs, Node node);
  int extend(int last, Decision decision);
  void push(double bound, int last);

  const SetSystem& system_;
  const Rows& rows_;
  Meter& meter_;
  std::unique_ptr<Oracle> oracle_;
  RowColumns columns_;
  Propagator propagator_{rows_, columns_, meter_};
  std::size_t root_trail_ = 0;
  std::vector<Fix> fix_;
  std::vector<Link> links_;
  std::priority_queue<Node> heap_;
  std::vector<Node> stack_;  // Served first, once the links have filled their memory.
  const Client* client_ = nullptr;
};

}  // namespace copic
