// Penalties become rows only where that is proven to lose nothing: each solution that breaks one has a repair that
// costs no more, or costs more than a solution that keeps them all. Otherwise the rows are only a guess, to start from.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <set>

#include "copic/error.hpp"
#include "core/run.hpp"
#include "presolve/penalties/penalty.hpp"

namespace copic {
namespace {

/// Couplings this many times the rest's are hardly chance.
constexpr double convincing_gap = 4;
/// The search for a solution that keeps the rows: its first steps, those for each product, and how it grows without
/// one.
constexpr double least_search_steps = 2e6;
constexpr double search_steps_per_product = 300;
constexpr double most_search_steps = 2e9;
constexpr int search_growth = 8;
constexpr int searches = 3;
/// Beyond this size, slack is taken out even if the file has rounded its terms, up to so many times.
constexpr int most_exact_variables = 30;
constexpr int most_roundings = 16;
constexpr int most_rows_named = 5;

bool stands_out(Scale scale) { return scale.noise > 0 && scale.least_large >= convincing_gap * scale.noise; }

/// A few random couplings can always be read as penalties, if each may have a weight of its own.
bool explains_enough(const std::vector<Penalty>& penalties) {
  constexpr double couplings_per_weight = 10;
  std::set<int> weights;
  double couplings = 0;
  bool has_unit_weights = true;
  for (const Penalty& penalty : penalties) {
    weights.insert(static_cast<int>(std::lround(8 * std::log2(penalty.weight))));
    const int terms = length(penalty.row.terms) + length(penalty.slack.terms);
    couplings += terms * (terms - 1.0) / 2;
    has_unit_weights = has_unit_weights && penalty.row.has_unit_weights();
  }
  return couplings >= (weights.size() == 1 && has_unit_weights ? 3 : couplings_per_weight * length(weights));
}

/// Each cell once, and then what rounding has left over.
void merge(std::vector<Entry>& products, int size, Meter& meter) {
  // Two passes of counting are far quicker than the sort that would follow.
  std::vector<Entry> other(products.size());
  for (const auto key : {&Entry::column, &Entry::row}) {
    std::vector<std::size_t> next(size + 1);
    for (const Entry& entry : products) ++next[entry.*key + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const Entry& entry : products) other[next[entry.*key]++] = entry;
    products.swap(other);
  }
  const SparseCoupling merged(size, size, std::move(products), &meter);
  products.assign(merged.all().begin(), merged.all().end());
  products.insert(products.end(), merged.remainders().begin(), merged.remainders().end());
}

/// False if a sum would be too large to stay exact.
bool subtract(Penalty& penalty, bool stays_whole, Polynomial& rest, Meter& meter) {
  const Range& row = penalty.row;
  // The product of two neighbouring whole numbers is even.
  const double units = 1 + penalty.width;
  if (stays_whole) penalty.weight = std::nearbyint(penalty.weight * units) / units;
  if (!(penalty.weight > 0) || row.most() - row.least() > 0x1p25) return false;
  rest.offset.add_product(-penalty.weight, row.lower * row.upper);
  for (auto first = row.terms.begin(); first != row.terms.end(); ++first) {
    meter.tick(10 * length(row.terms));
    rest.cost[first->element].add_product(-penalty.weight, first->weight * (first->weight - row.lower - row.upper));
    for (auto second = first + 1; second != row.terms.end(); ++second) {
      const double times = -2 * first->weight * second->weight;
      const double value = times * penalty.weight;
      for (const double part : {value, std::fma(times, penalty.weight, -value)}) {
        if (part != 0) rest.products.push_back({first->element, second->element, part});
      }
    }
  }
  return true;
}

void take_out_slack(Penalty& penalty, Flags is_idle) {
  std::vector<Term> idle = penalty.row.terms;
  std::erase_if(idle, [&](const Term& term) { return !is_idle[term.element]; });
  std::ranges::stable_sort(idle, {}, [](const Term& term) { return std::abs(term.weight); });
  double reach = 0;
  std::vector<int> taken;
  for (const Term& term : idle) {
    if (std::abs(term.weight) > reach + 1) break;
    reach += std::abs(term.weight);
    penalty.slack.terms.push_back(term);
    taken.push_back(term.element);
  }
  std::ranges::sort(taken);
  Range& row = penalty.row;
  std::erase_if(row.terms, [&](const Term& term) { return std::ranges::binary_search(taken, term.element); });
  row.lower -= penalty.slack.most();
  row.upper -= penalty.slack.least();
  if (row.most() > 0) return;
  row.negate();
  penalty.slack.negate();
}

std::vector<std::vector<Term>> columns_of(const std::vector<Penalty>& penalties, int size) {
  std::vector<std::vector<Term>> columns(size);
  for (int r = 0; r < length(penalties); ++r) {
    for (const auto [v, weight] : penalties[r].row.terms) columns[v].push_back({r, weight});
  }
  return columns;
}

/// Whether the objective stays the same when all variables flip, as for a cut: its pairs only look like rows.
bool has_no_field(const Polynomial& objective) {
  std::vector<double> field;
  for (const Accumulator& cost : objective.cost) field.push_back(2 * cost.value());
  double largest = 0;
  for (const auto [i, j, value] : objective.products) {
    field[i] += value;
    field[j] += value;
    largest = std::max(largest, std::abs(value));
  }
  return mass_of(field).largest() <= 1e-9 * largest;
}

class PenaltyRule {
 public:
  PenaltyRule(const FlatProblem& flat, const std::function<Solution(const Solution&)>& identity, Meter& meter)
      : flat_(flat), identity_(identity), meter_(meter), objective_(flat.objective(meter)), is_held_(flat.size()) {
    merge(objective_.products, flat.size(), meter);
    for (const Accumulator& each : objective_.cost) cost_.push_back(each.value());
    for (int v = 0; v < flat.size(); ++v)
      is_held_[v] = flat.fix(v) != Fix::open || flat.must_stay(v) || !flat.column(v).empty();
    for (const auto [i, j, value] : objective_.products) {
      if (value == infinity) is_held_[i] = is_held_[j] = 1;
    }
  }

  PenaltyReading run() const {
    const auto& products = objective_.products;
    const auto is_out_of_order = [](const Entry& a, const Entry& b) {
      return std::tie(a.row, a.column) >= std::tie(b.row, b.column);
    };
    const auto last = std::ranges::adjacent_find(products, is_out_of_order);
    const std::span<const Entry> cells(products.begin(), last == products.end() ? last : last + 1);
    // Where every coupling is a penalty's, those of a cut show only as small differences between them.
    Mass sizes;
    for (const Entry& cell : cells) sizes.add(cell.value);
    const auto may_hide_a_cut = [&](Scale scale) {
      return stands_out(scale) ||
             (scale.noise == 0 && sizes.largest() > scale.least_large && sizes.largest() < 1.5 * scale.least_large);
    };
    const bool is_like_a_cut = has_no_field(objective_);
    PenaltyReading best;
    double noise = infinity;
    for (const Scale scale : scales_of(cells)) {
      // Once a scale has worked, a finer one may still show more rows.
      if ((is_like_a_cut && !may_hide_a_cut(scale)) || scale.noise > noise) continue;
      const auto model = split(find_blocks(cost_, cells, scale, meter_), scale);
      if (!model) continue;
      PenaltyReading reading = read(*model, best.broken_rows || best.rewrite ? 1 : searches);
      if (reading.rewrite) noise = scale.noise;
      if (reading.rewrite || (!best.rewrite && !best.guess && (reading.guess || !best.broken_rows)))
        best = std::move(reading);
    }
    return best;
  }

 private:
  bool wants_one() const { return flat_.instance().solutions() == 1; }

  std::optional<Penalised> split(std::vector<Penalty> penalties, Scale scale) const {
    if (penalties.empty()) return std::nullopt;
    fit_limits(penalties, cost_, meter_);
    Penalised model{std::move(penalties), objective_, {}};
    for (Penalty& penalty : model.penalties) {
      if (!subtract(penalty, flat_.instance().numbers().integral, model.rest, meter_)) return std::nullopt;
    }
    // One large gain is no row, though its square can be completed.
    const auto is_a_gain = [&](const Penalty& penalty) {
      const auto is_large = [&](const Term& term) {
        return model.rest.cost[term.element].value() < -0.9 * penalty.weight;
      };
      return length(penalty.row.terms) == 2 && !penalty.row.is_positive() &&
             std::ranges::any_of(penalty.row.terms, is_large);
    };
    if (std::ranges::any_of(model.penalties, is_a_gain)) return std::nullopt;
    merge(model.rest.products, flat_.size(), meter_);
    model.columns = columns_of(model.penalties, flat_.size());
    if (!flat_.instance().numbers().integral && wants_one() && flat_.size() > most_exact_variables)
      drop_rounding(model);
    std::vector<char> is_idle(flat_.size());
    for (int v = 0; v < flat_.size(); ++v)
      is_idle[v] = wants_one() && !is_held_[v] && model.columns[v].size() == 1 && model.rest.cost[v].value() == 0;
    for (const Entry& product : model.rest.products) is_idle[product.row] = is_idle[product.column] = 0;
    // Chance makes pairs and conflicts; but it seldom makes long equations, or long rows alone.
    const auto is_long = [](const Penalty& penalty) { return length(penalty.row.terms) > 2; };
    const bool all_are_long = std::ranges::all_of(model.penalties, is_long);
    int covered = 0;
    for (Penalty& penalty : model.penalties) {
      if (is_long(penalty) && (penalty.width == 0 || all_are_long)) covered += length(penalty.row.terms);
      take_out_slack(penalty, is_idle);
    }
    model.columns = columns_of(model.penalties, flat_.size());
    model.is_convincing = (2 * covered >= flat_.size() || stands_out(scale)) && explains_enough(model.penalties);
    return model;
  }

  /// A weight with many digits leaves a little of each of its rounded products, which would hide the slack.
  void drop_rounding(Penalised& model) const {
    std::vector<double> largest(flat_.size());
    std::vector<double> left(flat_.size());
    for (int v = 0; v < flat_.size(); ++v) {
      largest[v] = std::abs(objective_.cost[v].value());
      left[v] = is_held_[v] || model.columns[v].size() != 1 ? infinity : std::abs(model.rest.cost[v].value());
    }
    for (const auto [i, j, value] : objective_.products) {
      for (const int v : {i, j}) largest[v] = std::max(largest[v], std::abs(value));
    }
    for (const auto [i, j, value] : model.rest.products) {
      for (const int v : {i, j}) left[v] = std::max(left[v], std::abs(value));
    }
    const auto is_slack = [&](int v) { return left[v] < rounding_error(most_roundings, largest[v]); };
    Sum error;
    for (int v = 0; v < flat_.size(); ++v) {
      if (is_slack(v)) error.add(2 * std::abs(std::exchange(model.rest.cost[v], {}).value()));
    }
    std::erase_if(model.rest.products, [&](const Entry& product) {
      const bool goes = is_slack(product.row) || is_slack(product.column);
      if (goes) error.add(std::abs(product.value));
      return goes;
    });
    model.error = error.at_most();
  }

  PenaltyReading read(const Penalised& model, int tries) const {
    PenaltyReading reading;
    if (model.is_convincing) reading.broken_rows = reporter(model);
    const Repair repair(model, is_held_, meter_);
    const bool repairs = wants_one() && repair.works();
    const auto is_enforced = [](const Range& met, const Penalty& penalty) { return met.lower >= penalty.row.lower; };
    if (model.is_convincing && !(repairs && std::ranges::equal(repair.rows(), model.penalties, is_enforced)))
      try_ceiling(model, tries, reading);
    if (reading.rewrite || !repairs) return reading;
    Reformulation plan = plan_with(model, repair.rows());
    plan.on_the_way_there = repair;
    reading.rewrite = flat_.rewrite(std::move(plan), meter_);
    reading.rewrite->error = model.error;
    reading.guess.reset();
    return reading;
  }

  /// Where at most one variable is chosen but perhaps none, what is left of the penalty is linear.
  Reformulation plan_with(const Penalised& model, const std::vector<Range>& rows) const {
    Reformulation plan{model.rest, flat_.rows(), std::vector<std::optional<Definition>>(flat_.size())};
    std::size_t bits = 0;
    for (int r = 0; r < length(rows); ++r) {
      const Penalty& penalty = model.penalties[r];
      Range& row = plan.rows.emplace_back(rows[r]);
      if (row.lower < penalty.row.lower) {
        plan.objective.offset.add_product(penalty.weight, penalty.violation(0));
        for (const Term& term : row.terms)
          plan.objective.cost[term.element].add_product(-penalty.weight, penalty.violation(0));
      }
      if (row.lower <= row.least()) row.lower = -infinity;
      for (const Term& term : penalty.slack.terms) plan.definitions[term.element] = Definition::constant(false);
      bits += penalty.slack.terms.size();
    }
    plan.on_the_way_back = [penalties = model.penalties](std::vector<char>& values) {
      for (const Penalty& penalty : penalties) penalty.set_slack(values);
    };
    plan.found = fmt::format("{} written as penalties{}, such as {}", how_many(rows.size(), "row"),
                             bits == 0 ? "" : " with " + how_many(bits, "slack bit"), flat_.text_of(rows[0]));
    return plan;
  }

  static double least_step(const Penalised& model) {
    return std::ranges::min(model.penalties, {}, &Penalty::step).step();
  }

  /// No solution that breaks a row costs less.
  static double ceiling_of(const Penalised& model) {
    Sum least(least_step(model));
    const auto add = [&](const Accumulator& cost, double most) {
      least.add(std::min(cost.value(), most));
      least.add(-2 * std::abs(cost.remainder()));
    };
    add(model.rest.offset, infinity);
    for (const Accumulator& cost : model.rest.cost) add(cost, 0);
    for (const Entry& product : model.rest.products) least.add(std::min(product.value, 0.0));
    return least.at_least();
  }

  void try_ceiling(const Penalised& model, int tries, PenaltyReading& reading) const {
    std::vector<Range> rows;
    for (const Penalty& penalty : model.penalties) rows.push_back(penalty.row);
    Rewrite strict = flat_.rewrite(plan_with(model, rows), meter_);
    strict.error = model.error;
    const Result kept = search(strict, tries);
    if (kept.status == Status::infeasible || kept.solutions.empty()) return;
    const double ceiling = ceiling_of(model);
    const double worst = (flat_.instance().maximizing() ? -1 : 1) * kept.solutions.back().objective;
    if (length(kept.solutions) < flat_.instance().solutions() ||
        !(worst + rounding_error(4, std::abs(worst)) < ceiling)) {
      reading.guess = {std::move(strict), flat_.rewrite({model.rest, flat_.rows()}, meter_).problem, least_step(model)};
      return;
    }
    strict.apply = [apply = strict.apply, to_values = flat_.to_values(), rows = std::move(rows),
                    better = Solution{kept.x, kept.y}](const Solution& old) {
      const std::vector<char> values = to_values(old);
      const auto holds = [&](const Range& row) { return row.sum(values) >= row.lower && row.sum(values) <= row.upper; };
      return std::ranges::all_of(rows, holds) ? apply(old) : better;
    };
    reading.rewrite = std::move(strict);
  }

  /// Counted work on one thread, so that presolve always comes to the same end.
  Result search(const Rewrite& strict, int tries) const {
    Options options{.threads = 1, .solutions = flat_.instance().solutions(), .find_conflict = false};
    options.settings["penalties"] = 0;
    if (identity_) options.identity = [&](const Solution& found) { return identity_(strict.undo(found)); };
    options.on_progress = [&](const Progress& /*progress*/) {
      try {
        meter_.report();
        return true;
      } catch (const Stopped&) {
        return false;
      }
    };
    double steps = least_search_steps + search_steps_per_product * length(objective_.products);
    Result result;
    for (int k = 0; k < tries && result.status == Status::unknown; ++k, steps *= search_growth) {
      options.work_limit = static_cast<std::int64_t>(std::min(steps, most_search_steps)) / steps_per_work_unit;
      try {
        result = solve(strict.problem, options);
      } catch (const InputError&) {
        break;  // The rest is beyond a limit on numbers that the whole is within.
      }
      meter_.report();
    }
    return result;
  }

  std::function<std::string(const Solution&)> reporter(const Penalised& model) const {
    return [flat = flat_, penalties = model.penalties](const Solution& solution) -> std::string {
      const std::vector<char> values = flat.to_values()(solution);
      std::vector<std::string> named;
      std::size_t broken = 0;
      for (const Penalty& penalty : penalties) {
        const double sum = penalty.row.sum(values);
        if (penalty.violation(sum) == 0 || ++broken > most_rows_named) continue;
        named.push_back(fmt::format("{} has the sum {}, for a penalty of {}", flat.text_of(penalty.row), sum,
                                    penalty.weight * penalty.violation(sum)));
      }
      // Terms that so many solutions would have to break are an objective.
      if (broken == 0 || broken > std::max<std::size_t>(2, penalties.size() / 3)) return "";
      return fmt::format("breaks {} of the {} that the objective penalises: {}{}", broken,
                         how_many(penalties.size(), "row"), fmt::join(named, "; "), broken > named.size() ? "; …" : "");
    };
  }

  const FlatProblem& flat_;
  const std::function<Solution(const Solution&)>& identity_;
  Meter& meter_;
  Polynomial objective_;
  std::vector<double> cost_;
  std::vector<char> is_held_;
};

}  // namespace

void Penalty::set_slack(std::vector<char>& values) const {
  // Above the slack's least sum. The heaviest bit that fits is always right, as the lighter ones leave no gaps.
  double wanted = std::clamp(row.upper - row.sum(values), 0.0, slack.most() - slack.least());
  for (auto term = slack.terms.rbegin(); term != slack.terms.rend(); ++term) {
    const bool adds = std::abs(term->weight) <= wanted;
    wanted -= adds ? std::abs(term->weight) : 0;
    values[term->element] = adds == (term->weight > 0);
  }
}

PenaltyReading read_penalties(RuleInput& input) {
  return input.instance.q_mass().positive > 0 && input.flat()
             ? PenaltyRule(*input.flat(), input.identity, input.meter).run()
             : PenaltyReading{};
}

}  // namespace copic
