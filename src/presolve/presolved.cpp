#include "presolve/presolved.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <cmath>

#include "copic/error.hpp"
#include "core/products.hpp"
#include "core/witness.hpp"
#include "presolve/flat_problem.hpp"
#include "tools/random.hpp"

namespace copic {
namespace {

/// Infinity if it is not a solution.
double value_in(const Instance& instance, const Solution& solution) {
  const auto is_member = [](const Part& side, const Member& member) {
    return obeys(member, side.fix) && side.system->contains(member);
  };
  const bool feasible = is_member(instance.x(), solution.x) && is_member(instance.y(), solution.y);
  return feasible && instance.keeps_rows(solution.x, solution.y) ? instance.objective(solution.x, solution.y)
                                                                 : infinity;
}

bool is_newer(const RuleEntry& rule) {
  const std::string_view name = rule.name;
  return !rule.restates && name != "spare places" && name != "common flow";
}

/// FNV-1a, on whole numbers in place of bytes.
class Hash {
 public:
  void add(double number) {
    value_ = (std::rotl(value_, 29) ^ std::bit_cast<std::uint64_t>(number + 0.0)) * 0x100000001b3;
  }
  void add(const Part& side) {
    add(side.size());
    for (int e = 0; e < side.size(); ++e) {
      add(side.cost[e]);
      add(static_cast<double>(side.fix[e]));
    }
  }
  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0xcbf29ce484222325;
};

}  // namespace

Presolved::Presolved(const Problem& problem, Rules rules, Meter&& meter, int solutions,
                     const std::function<Solution(const Solution&)>& identity)
    : problem_(problem), original_(prepare(problem, Meter([&] { meter.report(); }), solutions)) {
  if (original_.contradictory) return;
  const bool restates = rules == Rules::restating_anything || has_rows_or_products(problem);
  const bool rewrites = rules != Rules::restating && rules != Rules::restating_anything;
  std::optional<RuleInput> input;
  for (const RuleEntry& rule : rule_table()) {
    if (rule.restates ? !restates && !has_used_newer_rules() : !rewrites) continue;
    if (rules == Rules::of_revision_2 && is_newer(rule)) continue;
    if (rules != Rules::all && std::holds_alternative<RuleEntry::PenaltyReader>(rule.propose)) continue;
    if (!rule.supports.objection_to(Features::of(instance())).empty()) continue;
    if (!input) input.emplace(this->problem(), instance(), meter);
    if (steps_.empty()) input->identity = identity;
    auto proposal = proposal_of(rule, *input);
    if (!proposal) continue;
    input.reset();
    Step& step = steps_.emplace_back(Step{rule, std::move(*proposal)});
    try {
      step.prepared = prepare(step.rewrite.problem, Meter([&] { meter.report(); }), solutions);
      // An instance cannot express a contradiction, so the solver is left to find it.
      if (step.prepared->contradictory) steps_.pop_back();
    } catch (const InputError&) {
      // The new problem is beyond a limit on sizes or numbers that the old one is within.
      steps_.pop_back();
    }
  }
}

std::optional<Rewrite> Presolved::proposal_of(const RuleEntry& rule, RuleInput& input) {
  return std::visit(Overloaded{[&](RuleEntry::Rewriter propose) { return propose(input.problem, input.instance); },
                               [&](RuleEntry::Recoverer propose) { return propose(input); },
                               [&](RuleEntry::PenaltyReader read) {
                                 ensure(steps_.empty(), "penalties are read from the original problem");
                                 penalties_ = read(input);
                                 return std::exchange(penalties_.rewrite, std::nullopt);
                               },
                               [](RuleEntry::Splitter) { return std::optional<Rewrite>(); }},
                    rule.propose);
}

std::vector<std::string> Presolved::findings() const {
  std::vector<std::string> found;
  for (const Step& step : steps_) {
    if (!step.rewrite.found.empty()) found.push_back(step.rewrite.found);
  }
  if (penalties_.guess)
    found.push_back(penalties_.guess->strict.found + "; they may be too weak, and are not enforced");
  return found;
}

bool Presolved::has_used_newer_rules() const {
  return std::ranges::any_of(steps_, [](const Step& step) { return is_newer(step.rule); });
}

double Presolved::error() const {
  double total = 0;
  for (const Step& step : steps_) total = add_up(total, step.rewrite.error);
  return total;
}

std::vector<std::string> Presolved::rules() const {
  std::vector<std::string> names;
  for (const Step& step : steps_) names.emplace_back(step.rule.name);
  return names;
}

std::string Presolved::digest() const {
  if (steps_.empty()) return "";
  const Instance& presolved = instance();
  Hash hash;
  hash.add(presolved.x());
  hash.add(presolved.y());
  for (const Row& row : presolved.rows()) {
    for (const std::vector<Term>& terms : row.terms) {
      for (const auto [element, weight] : terms) hash.add(element * weight);
    }
    hash.add(row.allowed);
  }
  // Q may be far too large to list, but the sums of some of its rows move with its elements.
  Member some_rows;
  Random random(1);
  for (int i = 0; i < presolved.x().size(); ++i) {
    if (random.below(2) == 0) some_rows.push_back(i);
  }
  std::vector<double> sums(presolved.y().size());
  presolved.q().add_rows(some_rows, sums);
  for (const double sum : sums) hash.add(sum);
  return fmt::format("{}{}/{:016x}", error() > 0 ? "~" : "", fmt::join(rules(), ", "), hash.value());
}

Solution Presolved::apply(Solution solution) const {
  for (const Step& step : steps_) solution = step.rewrite.apply(solution);
  return solution;
}

Solution Presolved::undo(Solution solution) const {
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) solution = step->rewrite.undo(solution);
  return solution;
}

Solution Presolved::apply_to_witness(Solution optimum) const {
  const Instance* before = &original_.instance;
  const double value = value_in(*before, optimum);
  const double tolerance =
      before->numbers().integral ? 0 : rounding_error(4, std::abs(value) + before->numbers().remainders) + 2 * error();
  for (const Step& step : steps_) {
    optimum = step.rewrite.apply(optimum);
    const Instance& after = step.prepared->instance;
    Witness::require(std::abs(value_in(after, optimum) - value) <= tolerance, step.rule.name, "the reduction");
    Witness::require(std::abs(value_in(*before, step.rewrite.undo(optimum)) - value) <= tolerance, step.rule.name,
                     "undoing the reduction");
    before = &after;
  }
  return optimum;
}

std::optional<Split> find_split(Structure& structure) {
  for (const RuleEntry& rule : rule_table()) {
    const auto* splitter = std::get_if<RuleEntry::Splitter>(&rule.propose);
    if (!splitter || !rule.supports.objection_to(structure.features()).empty()) continue;
    if (auto split = (*splitter)(structure)) return split;
  }
  return std::nullopt;
}

}  // namespace copic
