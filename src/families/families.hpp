#pragma once

#include <memory>

#include "core/numbers.hpp"
#include "core/set_system.hpp"
#include "graphs/ticker.hpp"

namespace copic {

/// The set system of a valid family, which must outlive it.
std::shared_ptr<const SetSystem> make_set_system(const Family& family, Meter& meter);

/// One for each kind of family, each in its own file. `family` holds that kind.
using SystemPointer = std::shared_ptr<const SetSystem>;
SystemPointer make_system(const Family& family, const Free& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Uniform& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Partition& kind, Meter& meter);
SystemPointer make_system(const Family& family, const SpanningTree& kind, Meter& meter);
SystemPointer make_system(const Family& family, const LinearMatroid& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Assignment& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Matching& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Path& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Cut& kind, Meter& meter);
SystemPointer make_system(const Family& family, const SetCover& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Tour& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Explicit& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Custom& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Matroid& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Product& kind, Meter& meter);
SystemPointer make_system(const Family& family, const IndependentSet& kind, Meter& meter);
SystemPointer make_system(const Family& family, const Ordering& kind, Meter& meter);

/// An element with the cost that it is sorted by.
struct Priced {
  double cost;
  int element;
  bool operator<(const Priced& other) const { return cost < other.cost; }
};

/// Lists the open elements.
inline void collect_open(Costs cost, Fixes fix, std::vector<Priced>& open) {
  open.resize(cost.size());
  int count = 0;
  for (int e = 0; e < length(cost); ++e) {
    open[count] = {cost[e], e};
    count += fix[e] == Fix::open;
  }
  open.resize(count);
}

/// The elements fixed in, then the open ones by rising cost: the order of the matroid greedy algorithm.
void greedy_order(Costs cost, Fixes fix, std::vector<Priced>& order, Meter& meter);

/// The size of the largest cost of an element that is not fixed out.
double largest_cost(Costs cost, Fixes fix);

/// How far above the cheapest member of at most `count` elements the one may be that is cheapest in fixed point.
double conversion_error(const FixedPoint& exact, Costs cost, Fixes fix, int count);

}  // namespace copic
