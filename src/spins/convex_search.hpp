// Depth-first search on the convex QP bound (convex_form.hpp), in a loop of its own. A node takes a microsecond, where
// one of the semidefinite bound takes milliseconds. That wins where the objective is nearly convex, so that deciding a
// sign raises the bound much. Rows are left to the client.
//
// A node only computes the column of the sign that it decides, from those above it. Once the search below a node has
// shown that it pays, the columns are applied to the whole covariance, which also drops the decided places.
#pragma once

#include <deque>

#include "kernels/sdp_kernels.hpp"
#include "spins/convex_form.hpp"
#include "spins/spin_bound.hpp"

namespace copic {

class ConvexSearch {
 public:
  explicit ConvexSearch(Meter& meter) : meter_(meter), form_(meter) {}

  /// The graph has two or more nodes, and outlives its use here. False if the bound fails on it.
  bool load(const ReducedGraph& reduced);
  /// Of the whole search, from a few random dives. It gives up once that is beyond the most.
  double estimate_steps(const SpinBound::Client& client, double most);

  struct Part {
    std::vector<Tie> ties;
    double bound;
  };
  struct Outcome {
    double bound;
    /// All other signs up to the level have been offered.
    std::vector<Part> left{};
    double lowest_offered = infinity;  ///< Rounded down.
    std::int64_t nodes = 0;
  };
  /// After so many steps it leaves the large parts, which gain most from a diagonal of their own.
  Outcome search(const SpinBound::Client& client, std::int64_t steps);

 private:
  /// A covariance on some places, as it was at some depth.
  struct Table {
    std::vector<int> nodes;
    int stride = 0;
    int depth = 0;
    std::vector<double> entries;
  };
  /// What a node knows, on the places of its table.
  struct Level {
    std::vector<double> mean;
    std::vector<double> variance;  ///< Infinity where the sign is decided.
    std::vector<double> column;    ///< Of the factor, for the place that it branches on.
  };

  void begin(const SpinBound::Client& client);
  double room_at(double rise) const { return level_ - form_.bound_after(rise); }
  double rise_by(int depth, int place, double sign) const;
  int choose_place(const Table& table, int depth, double room);
  void find_row(const Table& table, int depth, int place, double* row);
  void find_column(const Table& table, int depth, int place);
  void decide(const Table& table, int depth, int place, double sign);
  void condense(const Table& table, int depth, int number);
  void offer();
  /// `since` is the count of nodes from which the search has shown what the table is worth here.
  void visit(int table_number, int depth, double rise, std::int64_t since);
  void leave(double rise);
  /// Returns the steps that it stands for. A greedy one takes the near child.
  double dive(bool is_greedy);

  Meter& meter_;
  kernels::CombineRows combine_ = kernels::combine_rows();
  Random random_{4};
  ConvexForm form_;
  const SpinGraph* graph_ = nullptr;
  const SpinBound::Client* client_ = nullptr;
  double level_ = 0;
  std::deque<Table> tables_;
  std::vector<Level> levels_;
  Signs signs_;  // 0 for the open nodes.
  std::vector<double> scores_;
  std::vector<const double*> columns_;  // By depth.
  std::vector<double> weights_;
  Outcome outcome_{};
  std::int64_t start_ = 0;
  std::int64_t steps_ = 0;
};

}  // namespace copic
