#pragma once

#include <memory>
#include <set>
#include <vector>

#include "core/numbers.hpp"
#include "core/set_system.hpp"

namespace copic {

/// One side of the matroid algorithm: a base of a matroid or of its dual, and the search's way through its circuits.
///
/// A circuit of a partition matroid is a whole block. So each block's elements are kept in order of weight, and a
/// search takes them one at a time, from a "hub", only as far as it needs to.
class PricedBase {
 public:
  /// `member` is a base of the matroid itself. `weight` outlives this, and changes only through `reweigh`.
  PricedBase(const SetSystem& system, Elements member, bool dual, std::vector<Wide>& weight, Meter& meter)
      : weight_(weight), dual_(dual), holds_(indicator(system.size(), member)), blocks_(system.blocks()) {
    for (char& held : holds_) held = held != (dual ? 1 : 0);
    if (!blocks_) {
      basis_ = system.basis(member, meter);
      return;
    }
    hubs_.resize(blocks_->lower.size());
    for (int e = 0; e < system.size(); ++e) {
      if (holds_[e]) hubs_[blocks_->block[e]].by_weight.emplace(-weight[e], e);
    }
    for (const int e : member) ++hubs_[blocks_->block[e]].chosen;
  }

  bool holds(int e) const { return holds_[e] != 0; }

  /// Calls `reach` for the elements that `entering` can replace, or `open_hub` for their hubs. `level` is the entering
  /// element's distance plus its weight, and a replaced element is reached at `level` less its own weight.
  template <class Reach, class OpenHub>
  void scan(int entering, Wide level, Reach reach, OpenHub open_hub, Meter& meter) {
    if (!blocks_) {
      dual_ ? basis_->cocircuit(entering, circuit_) : basis_->circuit(entering, circuit_);
      meter.tick(30 + 12 * length(circuit_));
      for (const int e : circuit_) reach(e, level - weight_[e], entering);
      return;
    }
    const int own = blocks_->block[entering];
    const auto lower_hub = [&](int b) {
      Hub& hub = hubs_[b];
      if (hub.entering >= 0 && hub.level <= level) return;
      if (hub.entering < 0) {
        hub.next = hub.by_weight.begin();
        open_hubs_.push_back(b);
      }
      hub.level = level;
      hub.entering = entering;
      if (hub.next != hub.by_weight.end()) open_hub(b, level + hub.next->first);
    };
    meter.tick(30);
    lower_hub(own);
    if (!can_change(own, !dual_) || (shared_level_ && *shared_level_ <= level)) return;
    shared_level_ = level;
    meter.tick(5 * length(hubs_));
    for (int b = 0; b < length(hubs_); ++b) {
      if (can_change(b, dual_)) lower_hub(b);
    }
  }

  /// Reaches the hub's next element, if that is due at this distance.
  template <class Reach, class OpenHub>
  void advance_hub(int block, Wide distance, Reach reach, OpenHub open_hub) {
    Hub& hub = hubs_[block];
    if (hub.next == hub.by_weight.end() || hub.level + hub.next->first != distance) return;
    reach(hub.next->second, distance, hub.entering);
    if (++hub.next != hub.by_weight.end()) open_hub(block, hub.level + hub.next->first);
  }

  /// The element's distance is final, so later circuits need not list it.
  void settle(int e) {
    if (basis_ && !dual_ && holds_[e]) basis_->hide(e);
  }
  void end_search() {
    if (basis_) basis_->reveal();
    for (const int b : open_hubs_) hubs_[b].entering = -1;
    open_hubs_.clear();
    shared_level_.reset();
  }

  void reweigh(int e, Wide drop) {
    if (blocks_ && holds_[e]) {
      auto& order = hubs_[blocks_->block[e]].by_weight;
      auto node = order.extract({-weight_[e], e});
      node.value().first += drop;
      order.insert(std::move(node));
    }
    weight_[e] -= drop;
  }

  void exchange(int leaving, int entering) {
    holds_[leaving] = 0;
    holds_[entering] = 1;
    if (!blocks_) return dual_ ? basis_->exchange(entering, leaving) : basis_->exchange(leaving, entering);
    Hub& from = hubs_[blocks_->block[leaving]];
    Hub& to = hubs_[blocks_->block[entering]];
    from.by_weight.erase({-weight_[leaving], leaving});
    to.by_weight.emplace(-weight_[entering], entering);
    from.chosen -= dual_ ? -1 : 1;
    to.chosen += dual_ ? -1 : 1;
  }

 private:
  struct Hub {
    std::set<std::pair<Wide, int>> by_weight;  // The heaviest first.
    std::set<std::pair<Wide, int>>::iterator next;
    int chosen = 0;  // In the matroid itself.
    int entering = -1;
    Wide level = 0;
  };

  bool can_change(int block, bool upwards) const {
    return upwards ? hubs_[block].chosen < blocks_->upper[block] : hubs_[block].chosen > blocks_->lower[block];
  }

  std::vector<Wide>& weight_;
  bool dual_;
  std::vector<char> holds_;
  std::unique_ptr<Basis> basis_;
  std::vector<int> circuit_;
  const Partition* blocks_;
  std::vector<Hub> hubs_;
  std::vector<int> open_hubs_;
  std::optional<Wide> shared_level_;
};

}  // namespace copic
