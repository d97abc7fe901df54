// Annealing on sides that are made of orderings and free elements. An item is taken out and put in at any place. That
// flips only pairs that hold it, so the products among those pairs price all its places in one pass.
#include <cmath>

#include "core/item_pairs.hpp"
#include "core/products.hpp"
#include "search/flip_state.hpp"

namespace copic {
namespace {

constexpr double order_sweeps = 30;
/// A walk starts at up to this many mean slopes, or down to so many halvings less, and cools to nothing.
constexpr double hottest_order = 2;
constexpr double order_halvings = 4;

struct OrderPart {
  ItemPairs pairs;
  int first;
  /// From the pair {a, b}, as row a · items + b, to the pair {a, c}, as column c.
  std::shared_ptr<const SparseCoupling> with_one_item;
};

struct OrderData {
  Instance instance;
  std::shared_ptr<const SparseObjective> objective{};
  std::vector<Fix> fix{};
  std::vector<OrderPart> parts{};
  Member free{};

  void add_ordering(int items, int first, Meter& meter) {
    const ItemPairs pairs(items);
    const int size = items * (items - 1) / 2;
    std::vector<Entry> entries;
    for (int e = 0; e < size; ++e) {
      const auto [a, b] = pairs.items_of(e);
      for (const auto [row, column, value] : objective->pairs->row(first + e)) {
        meter.tick(10);
        if (column < first || column >= first + size) continue;
        const auto [c, d] = pairs.items_of(column - first);
        if (a == c || a == d) entries.push_back({a * items + b, c + d - a, value});
        if (b == c || b == d) entries.push_back({b * items + a, c + d - b, value});
      }
    }
    parts.push_back({pairs, first, std::make_shared<SparseCoupling>(items * items, items, std::move(entries), &meter)});
  }
};

class OrderAnnealing final : public Walker {
 public:
  OrderAnnealing(std::shared_ptr<const OrderData> data, Random& random, Meter& meter)
      : data_(std::move(data)), state_(*data_->objective, meter), noise_(random), random_(random), meter_(meter) {}

  void begin(const Member& x, double effort, bool bred) override {
    state_.clear();
    for (const int e : x) state_.flip(e);
    best_value_ = infinity;
    done_ = sweeps_ = 0;
    if (!data_->instance.tied() && !add_response()) return;
    best_value_ = state_.keep_record();
    orders_.clear();
    for (const OrderPart& part : data_->parts) {
      Member own = indices(part.pairs.items() * (part.pairs.items() - 1) / 2);
      meter_.tick(10 * length(own));
      std::erase_if(own, [&](int e) { return !state_.has(part.first + e); });
      orders_.push_back(part.pairs.order_of(own));
    }
    const Mass mass = mass_of(state_.slopes());
    heat_ = (mass.positive + mass.negative) / std::max(1, length(data_->fix)) * hottest_order *
            std::exp2(-order_halvings * random_.unit()) * (bred ? 0.5 : 1);
    sweeps_ = static_cast<int>(effort * order_sweeps);
  }
  bool advance() override {
    if (done_ == sweeps_) return false;
    const double heat = heat_ * std::max(0.0, 1 - 1.1 * ++done_ / sweeps_);
    meter_.tick(20 + 3 * length(data_->free));
    noise_.jump(random_);
    for (int p = 0; p < length(orders_); ++p) {
      for (int item = 0; item < length(orders_[p]); ++item) move(data_->parts[p], orders_[p], item, heat);
    }
    for (const int e : data_->free) {
      if ((state_.has(e) ? -1 : 1) * state_.slopes()[e] < heat * noise_.next()) state_.flip(e);
      best_value_ = state_.keep_record();
    }
    return true;
  }
  Solution best() const override {
    const int m = data_->instance.x().size();
    Solution solution;
    for (const int e : state_.record()) e < m ? solution.x.push_back(e) : solution.y.push_back(e - m);
    if (data_->instance.tied()) solution.y = solution.x;
    return solution;
  }

 private:
  bool add_response() {
    const Part& y = data_->instance.y();
    if (!responder_) responder_ = y.system->oracle(meter_);
    const Answer& answer = responder_->minimize(state_.slopes().last(y.size()), y.fix);
    for (const int e : answer.member) state_.flip(data_->instance.x().size() + e);
    return answer.found;
  }

  /// To the place that is best under noise.
  void move(const OrderPart& part, std::vector<int>& order, int item, double heat) {
    const int items = length(order);
    const int from = static_cast<int>(std::ranges::find(order, item) - order.begin());
    const auto element_at = [&](int place) { return part.first + part.pairs.element(item, order[place]); };
    std::pair best(heat * noise_.next(), from);
    std::int64_t steps = 6 * items + 30;
    for (const int step : {-1, 1}) {
      extra_.assign(items, 0);
      double change = 0;
      for (int to = from + step; to >= 0 && to < items && data_->fix[element_at(to)] == Fix::open; to += step) {
        const double sign = state_.has(element_at(to)) ? -1 : 1;
        change += sign * (state_.slopes()[element_at(to)] + extra_[order[to]]);
        const auto row = part.with_one_item->row(item * items + order[to]);
        steps += length(row);
        for (const Entry& entry : row) extra_[entry.column] += sign * entry.value;
        if (const double score = change + heat * noise_.next(); score < best.first) best = {score, to};
      }
    }
    meter_.tick(steps);
    for (int place = std::min(from, best.second); place <= std::max(from, best.second); ++place) {
      if (place != from) state_.flip(element_at(place));
    }
    reinsert(order, from, best.second);
    best_value_ = state_.keep_record();
  }

  std::shared_ptr<const OrderData> data_;
  FlipState state_;
  LogisticNoise noise_;
  Random& random_;
  Meter& meter_;
  std::unique_ptr<Oracle> responder_;
  std::vector<std::vector<int>> orders_;
  std::vector<double> extra_;  // What the flips on the way add to the slope of the pair with each item.
  double heat_ = 0;
  int sweeps_ = 0;
  int done_ = 0;
};

}  // namespace

WalkerFactory order_annealing(const Instance& instance, Meter& meter) {
  const auto data = std::make_shared<OrderData>(OrderData{instance});
  std::vector<PlainPart> orderings;
  for (int side = 0; side < (instance.tied() ? 1 : 2); ++side) {
    const Part& own = side == 0 ? instance.x() : instance.y();
    const int first = length(data->fix);
    data->fix.insert(data->fix.end(), own.fix.begin(), own.fix.end());
    for (PlainPart part : plain_parts(own.system->family())) {
      part.first += first;
      if (std::holds_alternative<Ordering>(*part.family)) {
        orderings.push_back(part);
        continue;
      }
      if (!std::holds_alternative<Free>(*part.family)) return {};
      for (int e = part.first; e < part.first + part.size; ++e) {
        if (data->fix[e] == Fix::open) data->free.push_back(e);
      }
    }
  }
  if (!orderings.empty()) data->objective = SparseObjective::of(instance, meter);
  if (!data->objective) return {};
  for (const PlainPart& part : orderings) data->add_ordering(std::get<Ordering>(*part.family).items, part.first, meter);
  return [data](Random& random, Meter& own) { return std::make_unique<OrderAnnealing>(data, random, own); };
}

}  // namespace copic
