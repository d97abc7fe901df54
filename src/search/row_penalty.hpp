// What a walk pays for the rows that it breaks. A row's price rises while it is broken and falls while it holds, so the
// walk keeps crossing the border of the solutions.
#pragma once

#include <memory>

#include "core/instance.hpp"

namespace copic {

class RowPenalty {
 public:
  /// The instance outlives this.
  explicit RowPenalty(const Instance& instance);

  bool is_idle() const { return rows_.empty(); }
  /// Nothing is chosen.
  void clear();
  /// About what one element costs.
  void set_price(double price);
  void change(int variable, int sign);
  bool holds() const { return broken_ == 0; }
  void adapt_prices();

  struct Effect {
    double penalty = 0;
    bool holds = true;  ///< Whether all rows do afterwards.
  };
  /// The move is within one side.
  Effect effect_of(const Move& move);
  std::int64_t steps_per_move() const {
    return 10 + 8 * columns_.cells() / std::max<std::int64_t>(1, std::ssize(chosen_));
  }

 private:
  const Rows& rows_;
  const RowColumns& columns_;
  std::vector<double> scales_;  // Excesses are in units of each row's largest weight.
  std::vector<char> chosen_;
  std::vector<double> excess_;
  std::vector<double> prices_;
  double usual_price_ = 1;
  int broken_ = 0;
  std::vector<double> change_;
  std::vector<int> touched_;
};

}  // namespace copic
