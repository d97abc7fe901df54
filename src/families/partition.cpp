// Bases of a generalised partition matroid; a uniform matroid is one with a single block.
// The oracle selects, without sorting, in O(n).
#include <algorithm>
#include <cmath>

#include "core/linear_system.hpp"
#include "families/families.hpp"

namespace copic {
namespace {

/// A partition with every field given, and the elements of each block.
struct Blocks : Partition {
  explicit Blocks(Partition given) : Partition(std::move(given)), elements(lower.size()) {
    for (int e = 0; e < length(block); ++e) elements[block[e]].push_back(e);
    if (upper.empty()) upper = lower;
    for (int b = 0; b < count(); ++b) upper[b] = std::min(upper[b], length(elements[b]));
    const int least = std::accumulate(lower.begin(), lower.end(), 0);
    const int most = std::accumulate(upper.begin(), upper.end(), 0);
    if (!k) k = least;
    // Tight ranges let other code read "one choice per block" off the numbers.
    for (int b = 0; b < count(); ++b) {
      const int low = std::max(lower[b], *k - (most - upper[b]));
      upper[b] = std::min(upper[b], *k - (least - lower[b]));
      lower[b] = low;
    }
  }
  int count() const { return length(lower); }
  std::vector<int> taken(Elements member) const {
    std::vector<int> result(count());
    for (const int e : member) ++result[block[e]];
    return result;
  }

  std::vector<std::vector<int>> elements;
};

/// Moves the `count` cheapest to the front.
void select(std::span<Priced> items, int count) {
  if (count == 1 && !items.empty()) {
    std::iter_swap(items.begin(), std::min_element(items.begin(), items.end()));
  } else if (count > 0 && count < length(items)) {
    std::nth_element(items.begin(), items.begin() + count, items.end());
  }
}

class PartitionOracle final : public Oracle {
 public:
  PartitionOracle(const Blocks& blocks, Meter& meter) : Oracle(meter), blocks_(blocks) {}

 private:
  void solve(Costs cost, Fixes fix, Answer& answer) override {
    meter().tick(8 * length(cost));
    Member& member = answer.member;
    optional_.clear();
    for (int b = 0; b < blocks_.count(); ++b) {
      open_.clear();
      int forced = 0;
      for (const int e : blocks_.elements[b]) {
        if (fix[e] == Fix::open) open_.push_back({cost[e], e});
        if (fix[e] == Fix::in) {
          member.push_back(e);
          ++forced;
        }
      }
      const int needed = std::max(0, blocks_.lower[b] - forced);
      const int allowed = std::min(blocks_.upper[b] - forced, length(open_));
      if (allowed < needed) return;
      select(open_, allowed);
      select(std::span(open_).first(allowed), needed);
      for (int k = 0; k < needed; ++k) member.push_back(open_[k].element);
      optional_.insert(optional_.end(), open_.begin() + needed, open_.begin() + allowed);
    }
    const int missing = *blocks_.k - length(member);
    if (missing < 0 || missing > length(optional_)) return;
    select(optional_, missing);
    for (int k = 0; k < missing; ++k) member.push_back(optional_[k].element);
    answer.found = true;
  }
  /// An element changes places with one of its block, or if the block's count may vary, with one of any such block.
  void find_reduced_costs(Costs cost, Fixes fix, const Answer& answer, ReducedCosts& result) override {
    const auto chosen = indicator(length(cost), answer.member);
    const auto group = [&](int e) {
      const int b = blocks_.block[e];
      return blocks_.lower[b] == blocks_.upper[b] ? b : blocks_.count();
    };
    std::vector<double> dearest_in(blocks_.count() + 1, -infinity);
    std::vector<double> cheapest_out(blocks_.count() + 1, infinity);
    for (int e = 0; e < length(cost); ++e) {
      if (fix[e] != Fix::open) continue;
      double& extreme = (chosen[e] ? dearest_in : cheapest_out)[group(e)];
      extreme = chosen[e] ? std::max(extreme, cost[e]) : std::min(extreme, cost[e]);
    }
    for (int e = 0; e < length(cost); ++e) {
      if (fix[e] != Fix::open) continue;
      const double change =
          chosen[e] ? add_down(cheapest_out[group(e)], -cost[e]) : add_down(cost[e], -dearest_in[group(e)]);
      (chosen[e] ? result.out : result.in)[e] = std::max(change, 0.0);
    }
  }

  const Blocks& blocks_;
  std::vector<Priced> open_;
  std::vector<Priced> optional_;
};

class PartitionBasis final : public Basis {
 public:
  PartitionBasis(const Blocks& blocks, Elements member)
      : blocks_(blocks), chosen_(indicator(length(blocks.block), member)), taken_(blocks.taken(member)) {}

  void circuit(int entering, std::vector<int>& result) override { collect(true, blocks_.block[entering], result); }
  void cocircuit(int leaving, std::vector<int>& result) override { collect(false, blocks_.block[leaving], result); }
  void exchange(int leaving, int entering) override {
    chosen_[leaving] = 0;
    chosen_[entering] = 1;
    --taken_[blocks_.block[leaving]];
    ++taken_[blocks_.block[entering]];
  }

 private:
  bool can_move(int from, int to) const { return taken_[from] > blocks_.lower[from] && taken_[to] < blocks_.upper[to]; }
  void collect(bool chosen, int own, std::vector<int>& result) const {
    result.clear();
    const bool rigid = blocks_.lower[own] == blocks_.upper[own];
    for (int b = rigid ? own : 0; b < (rigid ? own + 1 : blocks_.count()); ++b) {
      if (b != own && !(chosen ? can_move(b, own) : can_move(own, b))) continue;
      for (const int e : blocks_.elements[b]) {
        if ((chosen_[e] != 0) == chosen) result.push_back(e);
      }
    }
  }

  const Blocks& blocks_;
  std::vector<char> chosen_;
  std::vector<int> taken_;
};

class PartitionSystem final : public SetSystem {
 public:
  PartitionSystem(const Family& family, Partition partition) : SetSystem(family), blocks_(std::move(partition)) {}

  std::unique_ptr<Oracle> oracle(Meter& meter) const override {
    return std::make_unique<PartitionOracle>(blocks_, meter);
  }
  bool contains(Elements elements) const override {
    const auto taken = blocks_.taken(elements);
    for (int b = 0; b < blocks_.count(); ++b) {
      if (taken[b] < blocks_.lower[b] || taken[b] > blocks_.upper[b]) return false;
    }
    return length(elements) == blocks_.k;
  }
  bool describe(LinearSystem& system, int first) const override {
    for (int b = 0; b < blocks_.count(); ++b) {
      const bool is_fixed = blocks_.lower[b] == blocks_.upper[b];
      system.require_sum(first, blocks_.elements[b], is_fixed ? '=' : '>', blocks_.lower[b]);
      if (!is_fixed) system.require_sum(first, blocks_.elements[b], '<', blocks_.upper[b]);
    }
    if (blocks_.lower != blocks_.upper) system.require_sum(first, indices(size()), '=', largest_member());
    return true;
  }
  std::optional<int> cardinality() const override { return blocks_.k; }
  double oracle_steps() const override { return 10.0 * size() + 40; }
  double log2_members() const override {
    double bits = 0;
    for (int b = 0; b < blocks_.count(); ++b) {
      const int size = length(blocks_.elements[b]);
      bits += log2_binomial(size, std::clamp(size / 2, blocks_.lower[b], blocks_.upper[b]));
      bits += std::log2(blocks_.upper[b] - blocks_.lower[b] + 1);
    }
    return std::min(bits, SetSystem::log2_members());
  }
  std::vector<Count> counts(Fixes fix) const override {
    std::vector<Count> result = SetSystem::counts(fix);
    for (int b = 0; b < blocks_.count(); ++b)
      result.push_back({blocks_.elements[b], blocks_.lower[b], blocks_.upper[b], 1 + b});
    return result;
  }
  void propagate(std::span<Fix> fix) const override {
    for (int b = 0; b < blocks_.count(); ++b) {
      int forced = 0;
      int possible = 0;
      for (const int e : blocks_.elements[b]) {
        forced += fix[e] == Fix::in;
        possible += fix[e] != Fix::out;
      }
      if (forced < blocks_.upper[b] && possible > blocks_.lower[b]) continue;
      for (const int e : blocks_.elements[b]) {
        if (fix[e] == Fix::open) fix[e] = forced >= blocks_.upper[b] ? Fix::out : Fix::in;
      }
    }
  }
  Hull hull(Meter& /*meter*/) const override {
    // With tight ranges, the blocks whose count can vary form one component.
    std::vector<int> group(size());
    int flexible = -1;
    for (int b = 0; b < blocks_.count(); ++b) {
      const auto& elements = blocks_.elements[b];
      const bool varies = blocks_.lower[b] < blocks_.upper[b];
      const bool decided = blocks_.upper[b] == 0 || blocks_.lower[b] == length(elements);
      if (varies && flexible < 0) flexible = elements[0];
      for (const int e : elements) group[e] = decided ? e : varies ? flexible : elements[0];
    }
    return Hull::constant_sums(group);
  }
  bool is_matroid() const override { return true; }
  std::unique_ptr<Basis> basis(Elements member, Meter& /*meter*/) const override {
    return std::make_unique<PartitionBasis>(blocks_, member);
  }
  const Partition* blocks() const override { return &blocks_; }

 private:
  Blocks blocks_;
};

}  // namespace

SystemPointer make_system(const Family& family, const Partition& kind, Meter& /*meter*/) {
  return std::make_shared<PartitionSystem>(family, kind);
}

SystemPointer make_system(const Family& family, const Uniform& kind, Meter& /*meter*/) {
  return std::make_shared<PartitionSystem>(family, Partition{std::vector<int>(kind.size), {kind.k}});
}

}  // namespace copic
