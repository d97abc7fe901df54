// The cuts that have left the programme, for as long as they may be wanted again; and the choice among violated ones.
#pragma once

#include <deque>

#include "lp/separator.hpp"

namespace copic {

class CutPool {
 public:
  /// Beyond so many terms, the oldest cuts are dropped.
  explicit CutPool(std::int64_t most_terms) : most_terms_(most_terms) {}

  void add(SharedRow cut);
  /// Hands over the cuts that the point violates.
  void separate(Separation& cuts);

 private:
  std::deque<SharedRow> cuts_;
  std::int64_t terms_ = 0;
  std::int64_t most_terms_;
};

/// The most efficacious cuts, without repeats, and spread over the columns.
std::vector<SharedRow> select_cuts(Separation& cuts, int most);

}  // namespace copic
