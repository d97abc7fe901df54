// Tabu search over a family's own moves, for tied sides. An element that has changed stays as it is for a while,
// unless changing it gives the best solution of the walk.
#include <cmath>
#include <utility>

#include "search/search.hpp"

namespace copic {
namespace {

/// The objective as Σ linear + Σ pair over unordered pairs, with penalties for forbidden ones.
struct PairCosts {
  PairCosts(const Instance& instance, Meter& meter) : pair(expand(instance.q(), meter)), linear(instance.x().cost) {
    const double penalty = forbidden_penalty(instance);
    for (int i = 0; i < pair.rows(); ++i) {
      meter.tick(5 * i);
      linear[i] += std::min(std::exchange(pair(i, i), 0), penalty);
      for (int j = 0; j < i; ++j) pair(i, j) = pair(j, i) = std::min(pair(i, j) + pair(j, i), penalty);
    }
  }
  Matrix pair;
  std::vector<double> linear;
};

class MoveTabu final : public Walker {
 public:
  MoveTabu(Instance instance, std::shared_ptr<const PairCosts> costs, Random& random, Meter& meter)
      : instance_(std::move(instance)), costs_(std::move(costs)), random_(random), meter_(meter) {}

  void begin(const Member& x, double effort, bool /*bred*/) override {
    slope_ = costs_->linear;
    free_from_.assign(slope_.size(), 0);
    value_ = instance_.offset();
    current_.clear();
    for (const int e : x) change(e, 1);
    best_ = current_;
    best_value_ = value_;
    patience_ = static_cast<std::int64_t>(effort * (10 + 2 * length(x)));
    now_ = improved_at_ = 0;
  }

  bool advance() override {
    moves_.clear();
    instance_.x().system->moves(current_, moves_, meter_);
    meter_.tick(15 * std::ssize(moves_) + 20 * length(slope_) + 200);
    const Move* chosen = nullptr;
    double least = infinity;
    for (const Move& move : moves_) {
      const double change = change_of(move);
      if (change < least && allowed(move, value_ + change < best_value_)) least = change, chosen = &move;
    }
    ++now_;
    if (chosen) apply(*chosen);
    // Rounding must not pass for progress.
    if (value_ < best_value_ - 1e-12 * std::abs(best_value_)) {
      best_ = current_;
      best_value_ = value_;
      improved_at_ = now_;
    }
    return !moves_.empty() && now_ - improved_at_ < patience_ && now_ < 50 * patience_;
  }

  Solution best() const override { return {best_, best_}; }

 private:
  double change_of(const Move& move) const {
    double total = 0;
    for (int a = 0; a < 3 && move.out[a] >= 0; ++a) {
      const auto row = costs_->pair.row(move.out[a]);
      total -= slope_[move.out[a]];
      for (int b = 0; b < a; ++b) total += row[move.out[b]];
      for (int b = 0; b < 3 && move.in[b] >= 0; ++b) total -= row[move.in[b]];
    }
    for (int a = 0; a < 3 && move.in[a] >= 0; ++a) {
      total += slope_[move.in[a]];
      for (int b = 0; b < a; ++b) total += costs_->pair(move.in[a], move.in[b]);
    }
    return total;
  }
  bool allowed(const Move& move, bool record) const {
    const auto may_change = [&](int e) {
      return e < 0 || (instance_.x().fix[e] == Fix::open && (record || free_from_[e] <= now_));
    };
    return std::all_of(move.in.begin(), move.in.end(), may_change) &&
           std::all_of(move.out.begin(), move.out.end(), may_change);
  }
  void apply(const Move& move) {
    const int inside = length(current_);
    const int outside = static_cast<int>(std::sqrt(length(slope_) - inside));
    for (const int e : move.out) {
      if (e >= 0) change(e, -1), free_from_[e] = now_ + random_.between(1, 3 + outside);
    }
    for (const int e : move.in) {
      if (e >= 0) change(e, 1), free_from_[e] = now_ + random_.between(0, 1 + std::min(inside / 4, 10));
    }
  }
  void change(int element, int sign) {
    value_ += sign * slope_[element];
    const auto row = costs_->pair.row(element);
    for (std::size_t e = 0; e < row.size(); ++e) slope_[e] += sign * row[e];
    sign > 0 ? current_.push_back(element) : void(std::erase(current_, element));
  }

  Instance instance_;
  std::shared_ptr<const PairCosts> costs_;
  Random& random_;
  Meter& meter_;
  Member current_;
  Member best_;
  double value_ = 0;
  std::vector<double> slope_;
  std::vector<std::int64_t> free_from_;
  std::vector<Move> moves_;
  std::int64_t now_ = 0;
  std::int64_t improved_at_ = 0;
  std::int64_t patience_ = 0;
};

}  // namespace

WalkerFactory move_tabu(const Instance& instance, Meter& meter) {
  constexpr int largest = 3500;
  const SetSystem& system = *instance.x().system;
  if (!instance.tied() || system.size() > largest || !system.has_moves()) return {};
  return [instance, costs = std::make_shared<const PairCosts>(instance, meter)](Random& random, Meter& own) {
    return std::make_unique<MoveTabu>(instance, costs, random, own);
  };
}

}  // namespace copic
