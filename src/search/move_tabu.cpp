// Tabu search over the families' own moves, for tied sides and for rows. An element that has changed stays as it is for
// a while, unless changing it gives the best solution of the walk. The elements of an independent y follow those of x.
#include <cmath>
#include <utility>

#include "search/row_penalty.hpp"
#include "search/search.hpp"

namespace copic {
namespace {

/// The objective as Σ linear + Σ pair over unordered pairs, with penalties for forbidden ones.
struct PairCosts {
  PairCosts(const Instance& instance, Meter& meter)
      : pair(expand(instance.q(), meter)), linear(instance.x().cost), fix(instance.x().fix) {
    if (!instance.tied()) {
      linear.insert(linear.end(), instance.y().cost.begin(), instance.y().cost.end());
      fix.insert(fix.end(), instance.y().fix.begin(), instance.y().fix.end());
      const Matrix q = std::exchange(pair, Matrix::zeros(length(linear), length(linear)));
      for (int i = 0; i < q.rows(); ++i) std::ranges::copy(q.row(i), pair.row(i).begin() + q.rows());
    }
    const double penalty = forbidden_penalty(instance);
    for (int i = 0; i < pair.rows(); ++i) {
      meter.tick(5 * i);
      linear[i] += std::min(std::exchange(pair(i, i), 0), penalty);
      for (int j = 0; j < i; ++j) pair(i, j) = pair(j, i) = std::min(pair(i, j) + pair(j, i), penalty);
    }
  }
  Matrix pair;
  std::vector<double> linear;
  std::vector<Fix> fix;
};

class MoveTabu final : public Walker {
 public:
  MoveTabu(Instance instance, std::shared_ptr<const PairCosts> costs, Random& random, Meter& meter)
      : instance_(std::move(instance)), costs_(std::move(costs)), rows_(instance_), random_(random), meter_(meter) {}

  void begin(const Member& x, double effort, bool /*bred*/) override {
    slope_ = costs_->linear;
    free_from_.assign(slope_.size(), 0);
    value_ = instance_.offset();
    current_.clear();
    rows_.clear();
    for (const int e : x) change(e, 1);
    has_start_ = instance_.tied() || add_response();
    best_ = current_;
    best_value_ = has_start_ && rows_.holds() ? value_ : infinity;
    patience_ =
        static_cast<std::int64_t>(effort * (10 + 2 * length(current_)) * (rows_.is_idle() ? 1 : patience_under_rows));
    double total = 0;
    for (const double slope : slope_) total += std::abs(slope);
    rows_.set_price(total > 0 ? total / length(slope_) : 1);
    now_ = improved_at_ = 0;
  }

  bool advance() override {
    if (!has_start_) return false;
    list_moves();
    meter_.tick((15 + (rows_.is_idle() ? 0 : rows_.steps_per_move())) * std::ssize(moves_) + 20 * length(slope_) + 200);
    const Move* chosen = nullptr;
    std::pair least(true, infinity);
    for (const Move& move : moves_) {
      const double change = change_of(move);
      const auto [penalty, holds] = rows_.is_idle() ? RowPenalty::Effect{} : rows_.effect_of(move);
      const bool is_record = holds && value_ + change < to_beat();
      // A record is taken whatever the prices say, since the walk may not come by again.
      const std::pair score(!is_record, change + penalty);
      if (score < least && allowed(move, is_record)) {
        least = score;
        chosen = &move;
      }
    }
    ++now_;
    if (chosen) apply(*chosen);
    rows_.adapt_prices();
    if (rows_.holds() && value_ < to_beat()) {
      best_ = current_;
      best_value_ = value_;
      improved_at_ = now_;
    }
    return !moves_.empty() && now_ - improved_at_ < patience_ && now_ < 50 * patience_;
  }

  Solution best() const override { return instance_.tied() ? Solution{best_, best_} : by_sides(best_); }

 private:
  /// Much of such a walk is spent outside the rows.
  static constexpr double patience_under_rows = 4;

  /// Rounding must not pass for progress.
  double to_beat() const { return best_value_ == infinity ? infinity : best_value_ - 1e-12 * std::abs(best_value_); }

  Solution by_sides(const Member& chosen) const {
    Solution solution;
    for (const int e : chosen)
      e < instance_.x().size() ? solution.x.push_back(e) : solution.y.push_back(e - instance_.x().size());
    return solution;
  }
  bool add_response() {
    if (!responder_) responder_ = instance_.oracle(1, meter_);
    const Answer& y = responder_->minimize(std::span(slope_).last(instance_.y().size()), instance_.y().fix);
    for (const int e : y.member) change(instance_.x().size() + e, 1);
    return y.found && obeys(y.member, instance_.y().fix);
  }
  void list_moves() {
    moves_.clear();
    if (instance_.tied()) return instance_.x().system->moves(current_, moves_, meter_);
    const auto [x, y] = by_sides(current_);
    instance_.y().system->moves(y, moves_, meter_);
    for (Move& move : moves_) move.shift(instance_.x().size());
    instance_.x().system->moves(x, moves_, meter_);
  }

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
      return e < 0 || (costs_->fix[e] == Fix::open && (record || free_from_[e] <= now_));
    };
    return std::all_of(move.in.begin(), move.in.end(), may_change) &&
           std::all_of(move.out.begin(), move.out.end(), may_change);
  }
  void apply(const Move& move) {
    const int inside = length(current_);
    const int outside = static_cast<int>(std::sqrt(length(slope_) - inside));
    for (const int e : move.out) {
      if (e >= 0) {
        change(e, -1);
        free_from_[e] = now_ + random_.between(1, 3 + outside);
      }
    }
    for (const int e : move.in) {
      if (e >= 0) {
        change(e, 1);
        free_from_[e] = now_ + random_.between(0, 1 + std::min(inside / 4, 10));
      }
    }
  }
  void change(int element, int sign) {
    value_ += sign * slope_[element];
    rows_.change(element, sign);
    const auto row = costs_->pair.row(element);
    for (std::size_t e = 0; e < row.size(); ++e) slope_[e] += sign * row[e];
    if (sign > 0) {
      current_.push_back(element);
    } else {
      std::erase(current_, element);
    }
  }

  Instance instance_;
  std::shared_ptr<const PairCosts> costs_;
  RowPenalty rows_;
  std::unique_ptr<Oracle> responder_;
  bool has_start_ = false;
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
  if (!instance.tied() && instance.rows().empty()) return {};
  const int size = instance.x().size() + (instance.tied() ? 0 : instance.y().size());
  if (size > largest || !instance.x().system->has_moves() || !instance.y().system->has_moves()) return {};
  return [instance, costs = std::make_shared<const PairCosts>(instance, meter)](Random& random, Meter& own) {
    return std::make_unique<MoveTabu>(instance, costs, random, own);
  };
}

}  // namespace copic
