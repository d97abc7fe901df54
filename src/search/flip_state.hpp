// What the annealing walkers share: the objective by its non-zero pairs, and a set of elements that changes by flips.
// The elements of an independent y follow those of x.
#pragma once

#include "search/search.hpp"

namespace copic {

/// The objective as offset + Σ linear + Σ pair over unordered pairs, with penalties for forbidden ones.
struct SparseObjective {
  /// Null if Q has too many entries. Pairs that are never chosen together may be left out.
  static std::shared_ptr<const SparseObjective> of(const Instance& instance, Meter& meter,
                                                   const std::function<bool(int, int)>& is_left_out = nullptr);

  double offset;
  std::vector<double> linear;
  std::shared_ptr<const SparseCoupling> pairs;  ///< In both orders.
};

class FlipState {
 public:
  FlipState(const SparseObjective& objective, Meter& meter) : objective_(objective), meter_(meter) {}

  /// Nothing is chosen, and there is no record.
  void clear();
  void flip(int element);
  bool has(int element) const { return chosen_[element] != 0; }
  /// What each element adds to the value, or would.
  Costs slopes() const { return slopes_; }

  /// Keeps the chosen elements if they are the best so far, in time that follows the flips. Returns the best value.
  double keep_record();
  Member record() const { return support(record_); }

 private:
  const SparseObjective& objective_;
  Meter& meter_;
  std::vector<char> chosen_;
  std::vector<double> slopes_;
  double value_ = 0;
  std::vector<char> record_;
  double record_value_ = infinity;
  Member flipped_;  // Since the record, each once.
  std::vector<char> is_listed_;
};

/// Logistic noise from a table. A change that is taken if it is below the temperature times this follows Glauber's
/// rule.
class LogisticNoise {
 public:
  explicit LogisticNoise(Random& random);

  /// Without a jump now and then, a sweep could meet the same numbers again.
  void jump(Random& random) { place_ = static_cast<std::size_t>(random.next()); }
  double next() { return table_[++place_ % size]; }

 private:
  static constexpr std::size_t size = 1 << 12;
  std::vector<float> table_;
  std::size_t place_ = 0;
};

}  // namespace copic
