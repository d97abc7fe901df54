#include "search/annealing/annealing.hpp"

#include <cmath>

#include "search/annealing/random_moves.hpp"

namespace copic {
namespace {

/// The temperature follows the part of the uphill moves that are made, which falls from the first of these to the last.
constexpr double first_uphill_rate = 0.15;
constexpr double bred_uphill_rate = 0.05;
constexpr double last_uphill_rate = 0.003;
constexpr double temperature_step = 0.02;
constexpr double moves_per_element = 100;
constexpr int moves_per_advance = 200;

/// The elements of an independent y follow those of x.
struct SparseCosts {
  SparseCosts(const Instance& instance, const SparseCoupling& q, Meter& meter)
      : linear(instance.x().cost), fix(instance.x().fix) {
    const int y_first = instance.tied() ? 0 : instance.x().size();
    if (!instance.tied()) {
      linear.insert(linear.end(), instance.y().cost.begin(), instance.y().cost.end());
      fix.insert(fix.end(), instance.y().fix.begin(), instance.y().fix.end());
    }
    partners.resize(linear.size());
    meter.tick(50 * std::ssize(q.all()));
    const double penalty = forbidden_penalty(instance);
    for (const auto [i, j, given] : q.all()) {
      const double value = std::min(given, penalty);
      if (i == y_first + j) {
        linear[i] += value;
      } else {
        partners[i].push_back({y_first + j, value});
        partners[y_first + j].push_back({i, value});
      }
    }
  }
  std::vector<double> linear;
  std::vector<Fix> fix;
  std::vector<std::vector<Term>> partners;
};

bool wants_annealing(const SetSystem& system) {
  return system.as<Path>() || system.as<Cut>() || system.as<SetCover>() || system.as<Matching>();
}
bool can_be_annealed(const SetSystem& system) {
  const bool is_quick_matroid = system.blocks() || system.as<SpanningTree>();
  return system.size() > 0 &&
         (wants_annealing(system) || is_quick_matroid || system.as<Free>() || system.as<Assignment>());
}

MovesPointer moves_in(const SetSystem& system, const RandomMoves::Context& context) {
  if (const auto* path = system.as<Path>()) return path_moves(*path, context);
  if (const auto* cut = system.as<Cut>()) return cut_moves(*cut, context);
  if (const auto* cover = system.as<SetCover>()) return cover_moves(*cover, context);
  if (const auto* matching = system.as<Matching>()) return matching_moves(matching->graph, context);
  if (const auto* assignment = system.as<Assignment>()) {
    Graph cells{assignment->rows + assignment->columns};
    for (int e = 0; e < system.size(); ++e)
      cells.edges.push_back({e / assignment->columns, assignment->rows + e % assignment->columns});
    return matching_moves(std::move(cells), context);
  }
  return system.as<Free>() ? subset_moves(system.size(), context) : matroid_moves(system, context);
}

class Annealing final : public Walker {
 public:
  Annealing(Instance instance, std::shared_ptr<const SparseCosts> costs, Random& random, Meter& meter)
      : instance_(std::move(instance)),
        costs_(std::move(costs)),
        random_(random),
        meter_(meter),
        slope_(costs_->linear),
        margin_(slope_),
        change_(slope_.size()) {
    // A free side takes its best response at once, so it needs no moves.
    if (instance_.x().is_free()) responders_ = {0, instance_.x().size()};
    if (instance_.y().is_free()) responders_ = {instance_.x().size(), length(slope_)};
    const int x_size = instance_.x().size();
    const Costs guide = responds() ? margin_ : slope_;
    sides_.push_back({0, moves_in(*instance_.x().system, {guide.first(x_size), random, meter})});
    if (!instance_.tied())
      sides_.push_back({x_size, moves_in(*instance_.y().system, {guide.subspan(x_size), random, meter})});
  }

  void begin(const Member& x, double effort, bool bred) override {
    meter_.tick(20 * length(slope_));
    std::ranges::copy(costs_->linear, slope_.begin());
    chosen_.assign(slope_.size(), 0);
    value_ = instance_.offset();
    best_value_ = infinity;
    moves_left_ = 0;
    start_side(sides_[0], x);
    if (!instance_.tied() && !start_with_response()) return;
    for (int e = responders_.first; e < responders_.second; ++e) respond(e);
    for (int e = 0; e < length(slope_) && responds(); ++e) refresh_margin(e);
    keep_if_best();
    moves_left_ = effort * moves_per_element * length(slope_);
    uphill_rate_ = bred ? bred_uphill_rate : first_uphill_rate;
    cooling_ = std::pow(last_uphill_rate / uphill_rate_, moves_per_advance / moves_left_);
  }

  bool advance() override {
    if (moves_left_ <= 0) return false;
    for (int step = 0; step < moves_per_advance; ++step)
      try_move(sides_[responds() ? (responders_.first == 0 ? 1 : 0) : step % sides_.size()]);
    uphill_rate_ *= cooling_;
    moves_left_ -= moves_per_advance;
    return true;
  }

  Solution best() const override {
    const Member x = support(std::span(best_).first(std::min<std::size_t>(instance_.x().size(), best_.size())));
    return {x, instance_.tied() || best_.empty() ? x : support(std::span(best_).subspan(instance_.x().size()))};
  }

 private:
  struct Side {
    int first;
    MovesPointer moves;
    /// Each side has its own, since their moves differ in size. It is 0 until a move has gone uphill.
    double temperature = 0;
  };

  void start_side(Side& side, Elements member) {
    for (const int e : member) toggle(side.first + e);
    side.moves->reset(member);
    side.temperature = 0;
  }
  bool start_with_response() {
    if (!responder_) responder_ = instance_.oracle(1, meter_);
    const Answer& y = responder_->minimize(Costs(slope_).subspan(sides_[1].first), instance_.y().fix);
    if (!y.found || !obeys(y.member, instance_.y().fix)) return false;
    start_side(sides_[1], y.member);
    return true;
  }

  void try_move(Side& side) {
    move_.out.clear();
    move_.in.clear();
    const bool is_found = side.moves->propose(move_);
    meter_.tick(25 + 5 * (length(move_.out) + length(move_.in)));
    if (!is_found) return;
    const double change = change_of_move(side.first);
    if (change == infinity) return;
    if (change > 0) {
      if (side.temperature == 0) side.temperature = change / 4;
      side.temperature *= 1 + temperature_step * uphill_rate_;
      if (change > 12 * side.temperature || random_.unit() >= std::exp(-change / side.temperature)) return;
      side.temperature *= 1 - temperature_step;
    }
    for (const int e : move_.out) toggle(side.first + e);
    for (const int e : move_.in) toggle(side.first + e);
    side.moves->accept(move_);
    for (const int e : touched_) {
      respond(e);
      for (const Term& partner : costs_->partners[e]) refresh_margin(partner.element);
    }
    keep_if_best();
  }

  /// Infinity if it changes an element that is fixed.
  double change_of_move(int first) {
    for (const int e : move_.out) --change_[first + e];
    for (const int e : move_.in) ++change_[first + e];
    double total = 0;
    touched_.clear();
    for (const Member* list : {&move_.out, &move_.in}) {
      for (const int e : *list) {
        const double sign = std::exchange(change_[first + e], 0);
        if (sign == 0) continue;
        total += costs_->fix[first + e] == Fix::open ? sign * slope_[first + e] : infinity;
        if (!instance_.tied() && !responds()) continue;
        meter_.tick(3 * length(costs_->partners[first + e]));
        for (const auto [partner, weight] : costs_->partners[first + e]) {
          if (instance_.tied()) {
            total += sign * change_[partner] * weight;
          } else {
            touched_.push_back(partner);
            change_[partner] += sign * weight;
          }
        }
      }
    }
    for (const int e : touched_) total += gain_of_response(e, std::exchange(change_[e], 0));
    return total;
  }

  bool responds() const { return responders_.second > responders_.first; }
  /// What flipping a free element saves, as a cost, if its slope changes by this much.
  double gain_of_response(int element, double shift) const {
    if (costs_->fix[element] != Fix::open) return 0;
    return std::min(0.0, (chosen_[element] ? -1 : 1) * (slope_[element] + shift));
  }
  void respond(int element) {
    if (gain_of_response(element, 0) < 0) toggle(element);
  }
  void refresh_margin(int element) {
    meter_.tick(5 + 3 * length(costs_->partners[element]));
    const double sign = chosen_[element] ? -1 : 1;
    margin_[element] = slope_[element];
    for (const auto [partner, weight] : costs_->partners[element])
      margin_[element] += sign * gain_of_response(partner, sign * weight);
  }

  void toggle(int element) {
    meter_.tick(10 + 2 * length(costs_->partners[element]));
    const double sign = (chosen_[element] ^= 1) != 0 ? 1 : -1;
    value_ += sign * slope_[element];
    for (const auto [partner, weight] : costs_->partners[element]) slope_[partner] += sign * weight;
  }
  void keep_if_best() {
    if (!(value_ < best_value_)) return;
    meter_.tick(length(chosen_) / 16);
    best_value_ = value_;
    best_ = chosen_;
  }

  Instance instance_;
  std::shared_ptr<const SparseCosts> costs_;
  Random& random_;
  Meter& meter_;
  std::vector<double> slope_;   // The moves look at it, so it stays in its place.
  std::vector<double> margin_;  // Likewise, the slopes with the response of a free side.
  std::vector<double> change_;
  std::pair<int, int> responders_{};
  std::vector<int> touched_;
  std::vector<Side> sides_;
  std::unique_ptr<Oracle> responder_;
  Exchange move_;
  std::vector<char> chosen_;
  std::vector<char> best_;
  double value_ = 0;
  double moves_left_ = 0;
  double uphill_rate_ = 0;
  double cooling_ = 1;
};

}  // namespace

WalkerFactory annealing(Structure& structure, Meter& meter) {
  constexpr int most_elements = 20'000;
  constexpr int most_partners = 50;
  const Instance& instance = structure.instance();
  const SetSystem& x = *instance.x().system;
  const SetSystem& y = *instance.y().system;
  if (!(wants_annealing(x) || wants_annealing(y)) || !can_be_annealed(x) || !can_be_annealed(y)) return {};
  const int size = x.size() + y.size();
  const auto sparse = size <= most_elements ? structure.sparse() : nullptr;
  if (!sparse || length(sparse->all()) > most_partners * size) return {};
  return [instance, costs = std::make_shared<const SparseCosts>(instance, *sparse, meter)](Random& random, Meter& own) {
    return std::make_unique<Annealing>(instance, costs, random, own);
  };
}

}  // namespace copic
