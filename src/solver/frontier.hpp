#pragma once

#include <list>
#include <optional>
#include <vector>

#include "trees/tree.hpp"

namespace copic {

/// The open subproblems of a tree, lowest bound first. Once they fill their memory, new ones go on a stack that is
/// served first, which makes the search depth-first and stops the growth. Warm states get half of
/// that memory, and one that does not fit is dropped. Not thread-safe.
class Frontier {
 public:
  using Ticket = std::list<Subproblem>::iterator;

  explicit Frontier(std::size_t most_bytes = 32'000'000) : most_bytes_(most_bytes) {}

  void allow(std::size_t most_bytes) { most_bytes_ = most_bytes; }
  /// From now on, shorter paths come first among equal bounds. Children that only inherit their bound then cannot keep
  /// the sibling of an ancestor waiting, which holds the lowest bound down.
  void prefer_shallow();

  /// Among equal bounds, the earlier ones of `subproblems` come first, and all of them before older ones.
  void add(std::vector<Subproblem> subproblems);
  /// Takes the next subproblem whose bound is within the cutoff. It stays part of the frontier until `finish`.
  std::optional<Ticket> take(double cutoff);
  void finish(Ticket ticket) { active_.erase(ticket); }

  bool has_waiting() const { return !heap_.empty() || !stack_.empty(); }
  bool empty() const { return !has_waiting() && active_.empty(); }
  Bound lowest_bound() const;
  std::size_t warm_bytes() const { return warm_bytes_; }
  /// All open work, that in progress included, without warm states.
  std::vector<Subproblem> snapshot() const;

 private:
  struct Waiting {
    Subproblem subproblem;
    std::int64_t age = 0;
    std::size_t depth = 0;  // 0 unless shallow ones are preferred.
    Bound lowest_below{};   // On the stack: the lowest bound from here down.
    bool operator<(const Waiting& other) const;
    std::size_t bytes() const { return sizeof(Waiting) + 16 + sizeof(int) * subproblem.path.capacity(); }
  };

  std::size_t most_bytes_;
  std::size_t heap_bytes_ = 0;  // Without warm states.
  std::size_t warm_bytes_ = 0;
  std::int64_t added_ = 0;
  bool prefers_shallow_ = false;
  std::vector<Waiting> heap_;
  std::vector<Waiting> stack_;
  std::list<Subproblem> active_;
};

}  // namespace copic
