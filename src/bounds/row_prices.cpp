#include "bounds/row_prices.hpp"

#include <cmath>

#include "tools/random.hpp"
#include "tools/restricted_master.hpp"

namespace copic {
namespace {

/// The restricted master is dense. Of more rows than this, those that good solutions break most are priced.
constexpr int most_priced_rows = 40;
constexpr int pricing_rounds = 20;
constexpr int pricing_rounds_per_row = 4;
/// Beside the largest cost of an element in a solution.
constexpr double highest_price = 16;
constexpr double steps_per_round = 2e6;
constexpr int most_descents = 16;
constexpr int longest_descent = 50;
/// A row on what the sides share changes Q, which is then written out.
constexpr std::int64_t most_changed_entries = 4'000'000;

bool can_price(const Instance& instance, const Row& row) {
  return row.terms[Row::shared].empty() || dynamic_cast<const SparseCoupling*>(&instance.q()) ||
         std::int64_t{instance.x().size()} * instance.y().size() <= most_changed_entries;
}

/// Finds local optima, without a look at the rows.
class Descent {
 public:
  Descent(const Instance& instance, Meter& meter)
      : meter_(meter), oracles_{instance.x().system->oracle(meter), instance.y().system->oracle(meter)} {}

  std::optional<Solution> from(const Instance& priced, Member x) {
    return priced.tied() ? by_moves(priced, std::move(x)) : by_responses(priced, std::move(x));
  }
  std::optional<Solution> from_random(const Instance& priced) {
    cost_.resize(priced.x().size());
    for (double& cost : cost_) cost = random_.unit() - (priced.x().system->always_exact() ? 0.5 : 0);
    const Answer& start = oracles_[0]->minimize(cost_, priced.x().fix);
    return start.found ? from(priced, start.member) : std::nullopt;
  }

 private:
  std::optional<Solution> by_responses(const Instance& priced, Member x) {
    std::array<Member, 2> members{std::move(x), {}};
    const std::array views{priced, priced.swapped()};
    double value = infinity;
    for (int turn = 0; turn < longest_descent; ++turn) {
      const Instance& view = views[turn % 2];
      const double paid = view.response_costs(members[turn % 2], cost_, meter_);
      const Answer& answer = oracles_[1 - turn % 2]->minimize(cost_, view.y().fix);
      if (!answer.found || !(paid + answer.value < value)) break;
      value = paid + answer.value;
      members[1 - turn % 2] = answer.member;
    }
    return value < infinity ? std::optional(Solution{members[0], members[1]}) : std::nullopt;
  }

  Solution by_moves(const Instance& priced, Member x) {
    for (int step = 0; step < longest_descent; ++step) {
      moves_.clear();
      priced.x().system->moves(x, moves_, meter_);
      random_.shuffle(moves_);
      const double value = priced.objective(x, x);
      const auto improves = [&](const Move& move) {
        meter_.tick(100 + 3 * length(x) * length(x));
        Member next = x;
        for (const int e : move.out) std::erase(next, e);
        std::copy_if(move.in.begin(), move.in.end(), std::back_inserter(next), [](int e) { return e >= 0; });
        if (!(priced.objective(next, next) < value) || !obeys(next, priced.x().fix)) return false;
        x = std::move(next);
        return true;
      };
      if (std::none_of(moves_.begin(), moves_.end(), improves)) break;
    }
    return {x, x};
  }

  Meter& meter_;
  std::array<std::unique_ptr<Oracle>, 2> oracles_;
  Random random_{1};
  std::vector<double> cost_;
  std::vector<Move> moves_;
};

/// The best that a few descents find. One starts from `last`.
std::optional<Solution> good_solution(const Instance& priced, const std::optional<Solution>& last, Descent& descent,
                                      Meter& meter) {
  std::optional<Solution> best;
  double least = infinity;
  const std::int64_t start = meter.steps();
  for (int k = 0; k < most_descents && (k < 2 || static_cast<double>(meter.steps() - start) < steps_per_round); ++k) {
    auto found = k == 0 && last ? descent.from(priced, last->x) : descent.from_random(priced);
    const double value = found ? priced.objective(found->x, found->y) : infinity;
    if (value < least) {
      least = value;
      best = std::move(found);
    }
  }
  return best;
}

void keep_most_broken(const Instance& instance, std::vector<int>& numbers, Descent& descent, Meter& meter) {
  const Rows& rows = instance.rows();
  std::vector<double> excess(rows.size());
  if (const auto solution = good_solution(instance, std::nullopt, descent, meter)) {
    const auto x = indicator(instance.x().size(), solution->x);
    const auto y = indicator(instance.y().size(), solution->y);
    for (const int r : numbers) excess[r] = (row_sum(rows[r], x, y) - rows[r].limit) / rows[r].largest();
  }
  std::erase_if(numbers, [&](int r) { return excess[r] <= 0; });
  std::ranges::stable_sort(numbers, {}, [&](int r) { return -excess[r]; });
  numbers.resize(std::min(length(numbers), most_priced_rows));
}

}  // namespace

std::vector<double> row_prices(const Instance& instance, Meter& meter) {
  const Rows& rows = instance.rows();
  std::vector<double> prices(rows.size());
  std::vector<int> priced = indices(length(rows));
  std::erase_if(priced, [&](int r) { return !can_price(instance, rows[r]) || rows[r].largest() == 0; });
  if (priced.empty() || instance.numbers().largest == 0) return prices;
  const double unit = instance.numbers().largest *
                      (1 + std::max(instance.x().system->largest_member(), instance.y().system->largest_member()));
  Descent descent(instance, meter);
  if (length(priced) > most_priced_rows) keep_most_broken(instance, priced, descent, meter);
  if (priced.empty()) return prices;
  RestrictedMaster master;
  master.reset(length(priced), highest_price);
  std::optional<Solution> last;
  for (int round = 0; round < pricing_rounds + pricing_rounds_per_row * length(priced); ++round) {
    last = good_solution(with_priced_rows(instance, prices, meter), last, descent, meter);
    if (!last) break;
    const auto x = indicator(instance.x().size(), last->x);
    const auto y = indicator(instance.y().size(), last->y);
    std::vector<double> excess;
    excess.reserve(priced.size());
    for (const int r : priced) excess.push_back((row_sum(rows[r], x, y) - rows[r].limit) / rows[r].largest());
    master.add(instance.objective(last->x, last->y) / unit, excess);
    master.solve(meter);
    const std::vector<double> before = prices;
    for (int k = 0; k < length(priced); ++k) prices[priced[k]] = master.price(k) * unit / rows[priced[k]].largest();
    if (prices == before) break;
  }
  return prices;
}

std::vector<double> joint_row_prices(const Instance& instance, Meter& meter) {
  const Rows& rows = instance.rows();
  const bool has_any = std::any_of(rows.begin(), rows.end(), [](const Row& row) { return row.is_joint(); });
  std::vector<double> prices = has_any ? row_prices(instance, meter) : std::vector<double>(rows.size());
  for (std::size_t r = 0; r < rows.size(); ++r) prices[r] = rows[r].is_joint() ? prices[r] : 0;
  return prices;
}

void add_priced_terms(const Rows& rows, Costs prices, int list, std::span<double> cost) {
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (prices[r] == 0) continue;
    for (const auto [e, weight] : rows[r].terms[list]) cost[e] = add_down(cost[e], multiply_down(prices[r], weight));
  }
}

double priced_limits(const Rows& rows, Costs prices) {
  double total = 0;
  for (std::size_t r = 0; r < rows.size(); ++r) total = add_down(total, multiply_down(-prices[r], rows[r].limit));
  return total;
}

Instance with_priced_rows(const Instance& instance, Costs prices, Meter& meter) {
  if (mass_of(prices).largest() == 0) return instance;
  const Rows& rows = instance.rows();
  std::array costs{instance.x().cost, instance.y().cost};
  std::vector<double> diagonal(instance.x().size());
  for (const int side : {0, 1}) add_priced_terms(rows, prices, side, costs[side]);
  add_priced_terms(rows, prices, Row::shared, diagonal);
  double offset = add_down(instance.offset(), priced_limits(rows, prices));
  std::shared_ptr<const Coupling> q;
  if (const Mass added = mass_of(diagonal); added.largest() > 0) {
    std::vector<Entry> entries = instance.q().entries(std::numeric_limits<std::int64_t>::max(), meter).value();
    for (int e = 0; e < length(diagonal); ++e) entries.push_back({e, e, diagonal[e]});
    q = std::make_shared<SparseCoupling>(length(diagonal), length(diagonal), std::move(entries), &meter);
    const double size = instance.numbers().magnitude() + added.positive + added.negative;
    offset = add_down(offset, -rounding_error(instance.numbers().entry_roundings + 1, size));
  }
  meter.tick(20 * (instance.x().size() + instance.y().size()));
  return instance.with_costs(std::move(costs), offset, std::move(q));
}

}  // namespace copic
