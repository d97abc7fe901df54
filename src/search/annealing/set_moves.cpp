// Random moves in free sets, matroids and covers.
#include "search/annealing/random_moves.hpp"

namespace copic {
namespace {

class SubsetMoves final : public RandomMoves {
 public:
  SubsetMoves(int size, const Context& context) : RandomMoves(context), chosen_(size) {}

  void reset(Elements member) override { chosen_ = indicator(length(chosen_), member); }
  bool propose(Exchange& move) override {
    last_ = random_.below(length(chosen_));
    (chosen_[last_] ? move.out : move.in).push_back(last_);
    return true;
  }
  void accept(const Exchange& /*move*/) override { chosen_[last_] ^= 1; }

 private:
  std::vector<char> chosen_;
  int last_ = 0;
};

/// A random element comes in for the dearest of a few in its circuit.
class MatroidMoves final : public RandomMoves {
 public:
  MatroidMoves(const SetSystem& system, const Context& context) : RandomMoves(context), system_(system) {}

  void reset(Elements member) override {
    chosen_ = indicator(system_.size(), member);
    basis_ = system_.basis(member, meter_);
  }
  bool propose(Exchange& move) override {
    constexpr int draws = 3;
    const int entering = random_.below(system_.size());
    if (chosen_[entering]) return false;
    basis_->circuit(entering, circuit_);
    meter_.tick(2 * length(circuit_));
    if (circuit_.empty()) return false;
    int leaving = -1;
    for (int draw = 0; draw < draws; ++draw) {
      const int other = circuit_[random_.below(length(circuit_))];
      if (leaving < 0 || slope_[other] > slope_[leaving]) leaving = other;
    }
    move.out.push_back(leaving);
    move.in.push_back(entering);
    return true;
  }
  void accept(const Exchange& move) override {
    basis_->exchange(move.out[0], move.in[0]);
    std::swap(chosen_[move.out[0]], chosen_[move.in[0]]);
  }

 private:
  const SetSystem& system_;
  std::vector<char> chosen_;
  std::unique_ptr<Basis> basis_;
  std::vector<int> circuit_;
};

/// A set comes in; or one leaves, and its items are covered again greedily. Sets that have become useless then leave.
class CoverMoves final : public RandomMoves {
 public:
  CoverMoves(const SetCover& cover, const Context& context)
      : RandomMoves(context), sets_(cover.sets), holders_(cover.items), news_(cover.sets.size()) {
    for (int e = 0; e < length(sets_); ++e) {
      std::ranges::sort(sets_[e]);
      sets_[e].erase(std::unique(sets_[e].begin(), sets_[e].end()), sets_[e].end());
      for (const int item : sets_[e]) holders_[item].push_back(e);
    }
  }

  void reset(Elements member) override {
    chosen_.assign(sets_.size(), 0);
    items_.assign(holders_.size(), {});
    for (const int e : member) toggle(e);
    member_.assign(member.begin(), member.end());
  }
  bool propose(Exchange& move) override {
    constexpr int moves_per_addition = 4;
    const bool adds = member_.empty() || random_.below(moves_per_addition) == 0;
    const int first = adds ? random_.below(length(sets_)) : member_[random_.below(length(member_))];
    owners_.clear();
    change(first, move);
    bool is_covered = true;
    while (!chosen_[first] && is_covered && count_news(first)) {
      const int next = take_best_offer(first);
      is_covered = next >= 0;
      if (is_covered) change(next, move);
    }
    for (const int e : owners_) {
      const auto is_shared = [&](int item) { return items_[item].times > 1; };
      if (is_covered && chosen_[e] && slope_[e] > 0 && std::ranges::all_of(sets_[e], is_shared)) change(e, move);
    }
    toggle_all(move);
    return is_covered;
  }
  void accept(const Exchange& move) override {
    toggle_all(move);
    member_.insert(member_.end(), move.in.begin(), move.in.end());
    std::erase_if(member_, [&](int e) { return !chosen_[e]; });
    meter_.tick(length(member_));
  }

 private:
  struct Item {
    int times = 0;
    int holders = 0;  // The exclusive or of the chosen sets that hold it.
  };

  void toggle(int e) {
    meter_.tick(5 + 3 * length(sets_[e]));
    chosen_[e] ^= 1;
    for (const int item : sets_[e]) {
      items_[item].times += chosen_[e] ? 1 : -1;
      items_[item].holders ^= e;
    }
  }
  void toggle_all(const Exchange& move) {
    for (const int e : move.out) toggle(e);
    for (const int e : move.in) toggle(e);
  }
  void change(int e, Exchange& move) {
    (chosen_[e] ? move.out : move.in).push_back(e);
    for (const int item : sets_[e]) {
      if (!chosen_[e] && items_[item].times == 1) owners_.push_back(items_[item].holders);
    }
    toggle(e);
  }

  /// Lists the sets that hold items which the removed one has left bare. False if there are no such items.
  bool count_news(int removed) {
    offers_.clear();
    for (const int item : sets_[removed]) {
      if (items_[item].times > 0) continue;
      meter_.tick(5 * length(holders_[item]));
      for (const int e : holders_[item]) {
        if (news_[e]++ == 0) offers_.push_back(e);
      }
    }
    return !offers_.empty();
  }
  int take_best_offer(int removed) {
    int best = -1;
    double least = infinity;
    for (const int e : offers_) {
      const double price = slope_[e] / std::exchange(news_[e], 0);
      if (e == removed || price >= least) continue;
      if (const double blurred = price + 2 * std::abs(price) * random_.unit(); blurred < least) {
        least = blurred;
        best = e;
      }
    }
    return best;
  }

  std::vector<Member> sets_;
  std::vector<Member> holders_;
  std::vector<char> chosen_;
  Member member_;
  std::vector<Item> items_;
  std::vector<int> news_;
  std::vector<int> offers_;
  std::vector<int> owners_;  // Sets that alone held an item of one that has come in.
};

}  // namespace

MovesPointer subset_moves(int size, const RandomMoves::Context& context) {
  return std::make_unique<SubsetMoves>(size, context);
}
MovesPointer matroid_moves(const SetSystem& system, const RandomMoves::Context& context) {
  return std::make_unique<MatroidMoves>(system, context);
}
MovesPointer cover_moves(const SetCover& cover, const RandomMoves::Context& context) {
  return std::make_unique<CoverMoves>(cover, context);
}

}  // namespace copic
