// What each variable adds to the objective by being chosen, while flips are tried and taken back. Forbidden pairs cost
// nothing here.
#pragma once

#include "core/instance.hpp"

namespace copic {

/// Q between variables: the elements of x, and then those of y unless it is tied. Shared by all threads.
struct Interactions {
  Interactions(const Instance& instance, const SparseCoupling* sparse, Meter& meter);

  /// Unless it has links.
  double between(int u, int v) const { return table.rows() > 0 ? table(u, v) : computed(u, v); }
  double computed(int u, int v) const;

  Instance instance;
  std::vector<double> linear;
  /// Each variable's partners, if it has few; or else a table, if that is small; or else neither.
  std::vector<Term> links;
  std::vector<std::size_t> starts;
  Matrix table;
};

class Slopes {
 public:
  Slopes(const Interactions& interactions, Meter& meter) : q_(interactions), meter_(meter) {}

  void reset(Flags chosen);
  /// The objective at the point of the last `reset`.
  double value_at(Flags chosen) const;
  double of(int variable) const {
    double slope = slopes_[variable];
    for (const auto [other, sign] : pending_) slope += sign * q_.between(other, variable);
    return slope;
  }
  /// The steps that `of` takes.
  int steps() const { return 2 + (q_.table.rows() > 0 ? 2 : 15) * length(pending_); }
  /// A flip that may be taken back. A dense row is added only once it is kept.
  void try_flip(int variable, double sign) {
    q_.starts.empty() ? pending_.push_back({variable, sign}) : add(variable, sign);
  }
  /// Of the latest flip, with the sign that it had.
  void take_back(int variable, double sign) { q_.starts.empty() ? pending_.pop_back() : add(variable, -sign); }
  void keep();

 private:
  void add(int variable, double sign);

  const Interactions& q_;
  Meter& meter_;
  std::vector<double> slopes_;
  std::vector<Term> pending_;
  std::vector<double> row_;
};

/// As pairs of variables. Empty if there are too many to list.
std::optional<std::vector<Edge>> forbidden_pairs(const Instance& instance, const SparseCoupling* sparse, Meter& meter);

}  // namespace copic
