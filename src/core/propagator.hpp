// The rows by variables, and the one propagator on them. Its work follows the terms of the variables that change, so a
// row that no decision touches costs nothing.
#pragma once

#include "core/rows.hpp"

namespace copic {

/// Variables are the elements of x, and then those of y unless it is tied.
class RowColumns {
 public:
  struct Cell {
    int row;
    int partner;  ///< The variable that has to be chosen too, or -1.
    double weight;
  };

  RowColumns() = default;
  RowColumns(const Rows& rows, int x_size, int y_size) { build(rows, x_size, y_size); }
  void build(const Rows& rows, int x_size, int y_size);

  int x_size() const { return x_size_; }
  int variables() const { return length(starts_) - 1; }
  std::int64_t cells() const { return std::ssize(cells_); }
  std::span<const Cell> of(int variable) const {
    return {cells_.data() + starts_[variable], cells_.data() + starts_[variable + 1]};
  }
  /// The size of a row's largest weight.
  double largest(int row) const { return largest_[row]; }

 private:
  int x_size_ = 0;
  std::vector<std::size_t> starts_{0};
  std::vector<Cell> cells_;
  std::vector<double> largest_;
};

/// Keeps each row's room: its limit less the least that its sum can still be. A variable is fixed once its other value
/// would take more than the room. Each term is added once and taken back once, which Row::limit allows for.
class Propagator {
 public:
  /// A fixing on the trail.
  struct Step {
    int variable;
    int reason;  ///< The row that has forced it, or -1 for a decision.
    std::size_t changes_before;
  };

  /// The rows and their columns outlive this.
  Propagator(const Rows& rows, const RowColumns& columns, Meter& meter)
      : rows_(rows), columns_(columns), meter_(meter) {}

  /// Starts afresh, from the rows as they are now. Like `decide`, it is false if no solution is left.
  bool reset(Fixes x, Fixes y = {});
  /// After a false one, only `undo` and `reset` may follow.
  bool decide(int side, Decision decision);
  /// Takes the trail back to this length.
  void undo(std::size_t length);

  std::span<const Step> trail() const { return trail_; }
  /// Empty for y if it is tied.
  Fixes fix(int side) const {
    return side == 0 ? Fixes(fix_).first(columns_.x_size()) : Fixes(fix_).subspan(columns_.x_size());
  }

 private:
  struct Change {
    int row;
    double room_before;
  };

  void assign(int variable, Fix value, int reason);
  void enqueue(int row);
  bool drain();
  void force_beyond_room(int row);

  const Rows& rows_;
  const RowColumns& columns_;
  Meter& meter_;
  std::vector<Fix> fix_;
  std::vector<double> room_;
  std::vector<Step> trail_;
  std::vector<Change> changes_;  // Rooms come back as they were, so rounding does not build up.
  std::vector<int> queue_;
  std::vector<char> is_queued_;
};

}  // namespace copic
