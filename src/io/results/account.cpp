// What a result tells people: the answer in their words, then whether it is proven, and the method last.
#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/rows.hpp"
#include "io/results/model.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

constexpr int most_alternatives = 100;

std::string status_text(const Result& result) {
  static constexpr std::array stops{"the time limit", "the work limit", "the gap limit", "a lack of memory",
                                    "an interrupt"};
  static constexpr std::array meanings{"proven", "not proven optimal", "proven to have no solution",
                                       "no solution found"};
  std::string text = fmt::format("{} ({}", to_string(result.status), meanings[static_cast<int>(result.status)]);
  if (result.stopped_by) text += fmt::format("; stopped by {}", stops[static_cast<int>(*result.stopped_by)]);
  return text + ")";
}

Listing constraint_listing(const Problem& problem, const Solution& solution, int first) {
  const std::vector<double> sums = constraint_sums(problem, solution);
  Listing listing{"Constraints", {}, "\n"};
  for (int r = first; r < length(sums); ++r) {
    const Constraint& row = problem.constraints[r];
    listing.items.push_back(
        fmt::format("{}: {} ({})", constraint_name(problem, r), rounded_text(sums[r]), limits_text(row.min, row.max)));
  }
  return listing;
}

std::string saving_text(const Problem& problem, double start, double gain) {
  if (gain == 0) return "none: nothing better than the start was found";
  if (gain < 0)
    return fmt::format("none: the start, at {}, is better by {}, but breaks the rules", rounded_text(start),
                       rounded_text(-gain));
  const std::string share = start == 0 ? "" : fmt::format(" ({:.3g}%)", 100 * gain / std::abs(start));
  return fmt::format("{}{} {} than the start, at {}", rounded_text(gain), share,
                     problem.sense == Sense::minimize ? "less" : "more", rounded_text(start));
}

std::vector<Fact> outcome_of(const Input& input, const Result& result) {
  const Series* series = model_of(input).series();
  std::vector<Fact> facts{{"Status", series ? series->status_text(result) : status_text(result)}};
  if (result.objective) {
    facts.push_back({"Objective", rounded_text(*result.objective) +
                                      (input.problem.sense == Sense::minimize ? " (minimised)" : " (maximised)")});
  }
  if (result.objective && result.start_objective)
    facts.push_back({input.problem.sense == Sense::minimize ? "Saving" : "Gain",
                     saving_text(input.problem, *result.start_objective, saving_of(input.problem, result))});
  if (result.bound) facts.push_back({"Bound", rounded_text(*result.bound)});
  if (result.gap) facts.push_back({"Gap", fmt::format("{:.3g}%", 100 * *result.gap)});
  if (result.tolerance > 0)
    facts.push_back({"Tolerance", fmt::format("{:.2g} (no solution is better by more)", *result.tolerance)});
  if (result.solutions.size() > 1) {
    facts.push_back(
        {"Solutions", fmt::format("{}, {}", result.solutions.size(),
                                  result.status == Status::optimal ? "proven to be the best" : "the best found")});
  }
  return facts;
}

std::vector<Listing> listings_of(const Input& input, const Solution& solution) {
  const Model& model = model_of(input);
  std::vector<Listing> listings = model.describe(input.problem, solution);
  if (auto rows = model.list_rows(input.problem, solution)) {
    if (!rows->items.empty()) listings.push_back(std::move(*rows));
  } else if (const int first = first_shown_row(input); first < length(input.problem.constraints)) {
    listings.push_back(constraint_listing(input.problem, solution, first));
  }
  return listings;
}

std::string why_infeasible(const Input& input, const Result& result) {
  if (result.status != Status::infeasible) return "";
  return blames_constraints(input, result) ? conflict_text(input, result) : model_of(input).advise(input.problem).why;
}

}  // namespace

std::string limits_text(double least, double most) {
  if (least == most) return "exactly " + rounded_text(most);
  if (least == -infinity) return "at most " + rounded_text(most);
  if (most == infinity) return "at least " + rounded_text(least);
  return fmt::format("from {} to {}", rounded_text(least), rounded_text(most));
}

double saving_of(const Problem& problem, const Result& result) {
  const double drop = result.start_objective.value_or(0) - result.objective.value_or(0);
  return (problem.sense == Sense::minimize ? drop : -drop) + 0.0;
}

Advice advice_on(const Input& input, const Result& result) {
  if (result.status != Status::infeasible || blames_constraints(input, result)) return {};
  return model_of(input).advise(input.problem);
}

std::vector<std::string> notes_on(const Input& input, const Result& result) {
  std::vector<std::string> notes = input.notes;
  if (std::string why = why_infeasible(input, result); !why.empty()) notes.push_back(std::move(why));
  return notes;
}

Account account_of(const Input& input, const Result& result) {
  const Model& model = model_of(input);
  Account account{{}, {}, {}, outcome_of(input, result), {}};
  if (const Series* series = model.series()) {
    account.headline = model.headline(input.problem, result);
    account.listings = series->describe_steps(input.problem, result);
  } else if (result.objective) {
    account.headline = model.headline(input.problem, result);
    account.listings = listings_of(input, {result.x, result.y});
  } else if (const std::string why = why_infeasible(input, result); !why.empty()) {
    account.headline = "No solution: " + why + ".";
    if (const Advice advice = advice_on(input, result); advice.relaxed)
      account.alternatives.push_back({advice.heading, listings_of(*advice.relaxed, advice.nearest)});
  }
  for (int k = 1; k < std::min(length(result.solutions), most_alternatives + 1); ++k) {
    const auto& [objective, x, y] = result.solutions[k];
    account.alternatives.push_back(
        {fmt::format("Solution {}, with objective {}", k + 1, rounded_text(objective)), listings_of(input, {x, y})});
  }
  if (length(result.solutions) > most_alternatives + 1)
    account.outcome.push_back({"Note", "further solutions are not shown here; --json and -o FILE.csv list them all"});
  for (const std::string& note : input.notes) account.outcome.push_back({"Note", note});
  for (const std::string& warning : result.warnings) account.outcome.push_back({"Warning", warning});
  std::vector<Fact>& facts = account.background;
  if (!input.problem.name.empty()) facts.push_back({"Problem", input.problem.name});
  if (input.model) facts.push_back({"Model", model.name()});
  if (const std::string read = reading_text(model.summary, result.recovered); !read.empty())
    facts.push_back({"Read", read});
  facts.push_back({"Time", fmt::format("{:.3f} s", result.seconds)});
  facts.push_back({"Method", fmt::format("{}: {}", result.method, result.reason)});
  return account;
}

}  // namespace copic
