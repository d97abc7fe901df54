// Penalties become rows only where that is proven to lose nothing: each solution that breaks one has a repair that
// costs no more, or costs more than a solution that keeps them all. Otherwise the rows are only a guess, to start from.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "copic/error.hpp"
#include "core/run.hpp"
#include "presolve/penalties/penalty.hpp"
#include "tools/until_stopped.hpp"

namespace copic {
namespace {

/// The search for a solution that keeps the rows: its first steps, those for each product, and how it grows without
/// one.
constexpr double least_search_steps = 2e6;
constexpr double search_steps_per_product = 300;
constexpr double most_search_steps = 2e9;
constexpr int search_growth = 8;
constexpr int searches = 3;
constexpr int most_rows_named = 5;

class PenaltyRule {
 public:
  PenaltyRule(const FlatProblem& flat, const std::function<Solution(const Solution&)>& identity, Meter& meter)
      : flat_(flat), identity_(identity), meter_(meter), objective_(flat, meter) {}

  PenaltyReading run() const {
    PenaltyReading best;
    double noise = infinity;
    for (const Scale scale : objective_.scales()) {
      // Once a scale has worked, a finer one may still show more rows.
      if (scale.noise > noise) continue;
      const auto model = objective_.split(scale);
      if (!model) continue;
      PenaltyReading reading = read(*model, best.broken_rows || best.rewrite ? 1 : searches);
      if (reading.rewrite) noise = scale.noise;
      if (reading.rewrite || (!best.rewrite && !best.guess && (reading.guess || !best.broken_rows)))
        best = std::move(reading);
    }
    return best;
  }

 private:
  PenaltyReading read(const Penalised& model, int tries) const {
    PenaltyReading reading;
    if (model.is_convincing) reading.broken_rows = reporter(model);
    const Repair repair(model, objective_.is_held(), meter_);
    const bool repairs = flat_.instance().solutions() == 1 && repair.works();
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
    options.on_progress = until_stopped([&] { meter_.report(); });
    double steps = least_search_steps + search_steps_per_product * length(objective_.cells());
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
  PenalisedObjective objective_;
};

}  // namespace

PenaltyReading read_penalties(RuleInput& input) {
  return input.instance.q_mass().positive > 0 && input.flat()
             ? PenaltyRule(*input.flat(), input.identity, input.meter).run()
             : PenaltyReading{};
}

}  // namespace copic
