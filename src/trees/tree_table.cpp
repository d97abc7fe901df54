#include "trees/tree_table.hpp"

#include <fmt/format.h>

#include "bounds/relaxations.hpp"
#include "copic/error.hpp"
#include "tools/spelling.hpp"
#include "trees/assignment/assignment_tree.hpp"
#include "trees/conflicts/conflict_tree.hpp"
#include "trees/cuts/cut_tree.hpp"
#include "trees/dense/dense_search.hpp"
#include "trees/elements/element_tree.hpp"
#include "trees/spins/spin_tree.hpp"
#include "trees/sweep/sweep_tree.hpp"

namespace copic {

std::span<const TreeEntry> tree_table() {
  using enum Feature;
  constexpr Features any{two_sides, tied_sides, forbidden_pairs, included, excluded, rows, ranking};
  constexpr Features any_if_tied{tied_sides, forbidden_pairs, included, excluded, rows, ranking};
  static const std::vector<TreeEntry> table{
      {"assignment", plan_assignment_tree, any_if_tied},
      {"conflicts", plan_conflict_tree, {tied_sides, included, excluded, rows, ranking}},
      {"dense", plan_dense_tree, {two_sides, included, excluded, rows, ranking}, true},
      {"spins", plan_spin_tree, {two_sides, tied_sides, included, excluded, rows, ranking}},
      {"gilmore-lawler", on_elements<plan_gilmore_lawler>, any, true},
      {"doubly-nonnegative", on_elements<plan_doubly_nonnegative>, any},
      {"local-polytope",
       on_elements<plan_local_polytope>,
       {two_sides, tied_sides, forbidden_pairs, included, excluded, ranking}},
      {"three-cycles", on_elements<plan_three_cycles>, {tied_sides, included, excluded, ranking}},
      {"multipliers", on_elements<plan_product_multipliers>, any},
      {"branch-and-cut", plan_cut_tree, any},
      {"elimination", plan_sweep, {two_sides, tied_sides}},
  };
  return table;
}

namespace {

/// Estimates up to these mean a proof within a moment, and within minutes; those beyond the last mean none.
constexpr double quick_steps = 3e7;
constexpr double steps_in_reach = 1e11;
constexpr double steps_beyond_hope = 1e12;
/// The semidefinite engines have the strongest bounds, so they get this much where the chosen one's has stalled. The
/// assignment tree has such bounds itself.
constexpr double semidefinite_trial_steps = 2e8;
/// With more elements on a side, the root of a linear programme may take so long that ascent gives the better bound.
constexpr int most_quick_elements = 1000;

/// An engine that applies, with the sides in one order.
struct Candidate {
  std::string_view name;
  std::size_t order;
  TreePlan plan;
};

class Candidates {
 public:
  std::vector<Candidate> all;
  std::vector<Candidate> reserve;  // Those without an estimate.

  /// In its cheaper order; null if it does not apply.
  const Candidate* named(std::string_view name) const {
    return cheapest_where([&](const Candidate& candidate) { return candidate.name == name; });
  }
  Candidate* in_reserve(std::string_view name) {
    const auto found = std::ranges::find(reserve, name, &Candidate::name);
    return found == reserve.end() ? nullptr : &*found;
  }
  const Candidate* cheapest() const {
    return cheapest_where([&](const Candidate& candidate) { return !is_outclassed(candidate); });
  }
  const Candidate* first_strong() const {
    const auto found =
        std::ranges::find_if(all, [&](const Candidate& each) { return each.plan.strong && !is_outclassed(each); });
    return found == all.end() ? nullptr : &*found;
  }
  /// The spin tree, if it is worth a trial against the dense search.
  const Candidate* challenger_of_dense() const {
    const Candidate* spins = named("spins");
    return named("dense") && spins && spins->plan.trial_steps < infinity ? spins : nullptr;
  }
  /// Whether this engine, which suits a sparse Q, would do better than one with so many steps.
  bool undercuts(std::string_view name, double steps) const {
    const Candidate* own = named(name);
    return own && (own->plan.steps < steps || (own->plan.strong && steps > steps_beyond_hope));
  }

 private:
  template <class Test>
  const Candidate* cheapest_where(Test test) const {
    const Candidate* best = nullptr;
    for (const Candidate& candidate : all) {
      if (test(candidate) && (!best || candidate.plan.steps < best->plan.steps)) best = &candidate;
    }
    return best;
  }
  /// The dense search has Gilmore and Lawler's bound in vectors, and the spin tree's bounds include those of the rest.
  bool is_outclassed(const Candidate& candidate) const {
    const auto is_dense_alike = [&](const Candidate& other) {
      return other.name == "dense" && other.order == candidate.order;
    };
    if (candidate.name == "gilmore-lawler") return std::ranges::any_of(all, is_dense_alike);
    return candidate.name != "dense" && candidate.name != "spins" && named("spins") != nullptr;
  }
};

const Candidate* labelling_with_few_tables(const Candidates& engines) {
  const Candidate* tables = engines.named("local-polytope");
  if (!tables || !tables->plan.rivals_spins || !engines.named("spins")) return nullptr;
  const double rival = engines.challenger_of_dense() ? engines.named("dense")->plan.steps
                                                     : std::min(engines.cheapest()->plan.steps, steps_in_reach);
  return engines.undercuts("local-polytope", rival) ? tables : nullptr;
}

const Candidate* groups_with_many_products(const Candidates& engines) {
  const Candidate* lifted = engines.named("doubly-nonnegative");
  return lifted && lifted->plan.rivals_spins && engines.cheapest()->plan.steps > quick_steps ? lifted : nullptr;
}

const Candidate* sparse_binary_sides(const Candidates& engines) {
  const Candidate* spins = engines.challenger_of_dense();
  const double dense = spins ? engines.named("dense")->plan.steps : 0;
  return engines.undercuts("multipliers", dense) || engines.undercuts("local-polytope", dense) ? spins : nullptr;
}

const Candidate* dense_conflicts(const Candidates& engines) {
  const Candidate* colours = engines.named("conflicts");
  return colours && (colours->plan.strong || colours->plan.steps <= quick_steps) ? colours : nullptr;
}

const Candidate* cheapest_within(const Candidates& engines, double steps) {
  return engines.cheapest()->plan.steps <= steps ? engines.cheapest() : nullptr;
}

/// Whether its bounds are linear too, so that the linear programme may beat it.
bool is_rival_of_cuts(const Candidate& chosen) {
  return chosen.name == "multipliers" || chosen.name == "gilmore-lawler" || chosen.name == "local-polytope" ||
         chosen.name == "spins";
}

/// Whether the linear programme is to take the place of an engine that rests on oracles.
bool yields_to_cuts(const Candidate& chosen, const Candidate* cuts) {
  return cuts && cuts->plan.strong && (chosen.name == "multipliers" || chosen.name == "gilmore-lawler") &&
         chosen.plan.steps > quick_steps;
}

struct ChoiceRule {
  const char* when;
  /// Null if the rule does not apply.
  const Candidate* (*choose)(const Candidates&);
};

/// The first that applies decides.
constexpr ChoiceRule choice_rules[]{
    {"the side is a square assignment", [](const Candidates& engines) { return engines.named("assignment"); }},
    {"the conflicts are dense", dense_conflicts},
    {"the side is an ordering without products",
     [](const Candidates& engines) { return engines.named("three-cycles"); }},
    {"each group has few tables", labelling_with_few_tables},
    {"the elements are labels or arcs, with many products", groups_with_many_products},
    {"two binary sides have few products", sparse_binary_sides},
    {"two binary sides have many products",
     [](const Candidates& engines) { return engines.challenger_of_dense() ? engines.named("dense") : nullptr; }},
    {"its estimate is the lowest, and in reach",
     [](const Candidates& engines) { return cheapest_within(engines, steps_in_reach); }},
    {"the problem is binary, and its bounds are the best",
     [](const Candidates& engines) { return engines.named("spins"); }},
    {"its estimate is the lowest",
     [](const Candidates& engines) { return cheapest_within(engines, steps_beyond_hope); }},
    {"no proof is in reach, and its bounds are strong",
     [](const Candidates& engines) { return engines.first_strong(); }},
    {"no proof is in reach, and its estimate is the lowest",
     [](const Candidates& engines) { return engines.cheapest(); }},
};

}  // namespace

bool asks_for_engine(const std::string& setting) {
  std::vector<std::string> names;
  for (const TreeEntry& entry : tree_table()) {
    if (setting == entry.name) return true;
    if (setting.empty() || setting == fmt::format("no-{}", entry.name)) return false;
    names.emplace_back(entry.name);
  }
  throw InputError("engine: " + unknown_name("engine", setting, names));
}

std::vector<TreePlan> plans_of(const TreeEntry& entry, Structure& structure) {
  const Instance& instance = structure.instance();
  const std::string& setting = structure.settings().engine;
  if (asks_for_engine(setting) ? setting != entry.name : setting == fmt::format("no-{}", entry.name))
    return {{.reason = "it was ruled out"}};
  if (auto objection = entry.supports.objection_to(structure.features()); !objection.empty())
    return {{.reason = std::move(objection)}};
  std::vector<TreePlan> plans{entry.plan(instance, structure)};
  if (entry.lopsided && !instance.tied()) plans.push_back(entry.plan(instance.swapped(), structure));
  return plans;
}

TreeChoice choose_tree(Structure& structure) {
  const std::string& setting = structure.settings().engine;
  Candidates engines;
  std::string estimates;
  for (const TreeEntry& entry : tree_table()) {
    const std::vector<TreePlan> plans = plans_of(entry, structure);
    for (std::size_t order = 0; order < plans.size(); ++order) {
      if (plans[order].make)
        (plans[order].steps < infinity || setting == entry.name ? engines.all : engines.reserve)
            .push_back({entry.name, order, plans[order]});
    }
    const Candidate* own = engines.named(entry.name);
    if (!own && setting == entry.name)
      throw InputError(fmt::format("the engine {} does not apply: {}", setting, plans[0].reason));
    estimates += own             ? fmt::format("; {}: about {:.1g} steps", entry.name, own->plan.steps)
                 : plans[0].make ? fmt::format("; {}: no estimate", entry.name)
                                 : fmt::format("; {}: no, as {}", entry.name, plans[0].reason);
  }
  if (engines.all.empty()) throw InputError(fmt::format("engine: {} leaves none that applies", setting));
  const ChoiceRule* rule =
      std::ranges::find_if(choice_rules, [&](const ChoiceRule& each) { return each.choose(engines) != nullptr; });
  const Candidate& by_rule = *rule->choose(engines);
  Candidate* cuts = engines.in_reserve("branch-and-cut");
  const bool has_yielded = yields_to_cuts(by_rule, cuts);
  if (has_yielded) cuts->plan.steps = by_rule.plan.steps;
  const Candidate& chosen = has_yielded ? *cuts : by_rule;
  const Candidate* challenger = chosen.name == "dense" ? engines.challenger_of_dense() : nullptr;
  TreeChoice choice{
      std::string(chosen.name),
      chosen.plan,
      {},
      fmt::format("The tree is {}{}, as {} ({})", chosen.name, challenger ? ", in a race with spins" : "",
                  has_yielded ? "an oracle is inexact, and Q is sparse" : rule->when, estimates.substr(2))};
  if (challenger) choice.plan.reason += "; if that turns out slow, semidefinite or odd-cycle bounds get a trial";
  for (const auto* candidates : {&engines.all, &engines.reserve}) {
    for (const Candidate& other : *candidates) {
      if (&other == &chosen) continue;
      Contender& contender = choice.others.emplace_back(Contender{std::string(other.name), other.plan.make});
      if (has_yielded && &other == &by_rule) {
        if (structure.instance().x().size() > most_quick_elements) contender.trial_steps = cuts->plan.trial_steps;
        contender.trial = Contender::Trial::if_open;
        // It shares its signature with other engines, and saved work goes on in the first that has it.
        std::rotate(choice.others.begin(), choice.others.end() - 1, choice.others.end());
      } else if (&other == cuts) {
        if (is_rival_of_cuts(chosen) && (chosen.name != "spins" || other.plan.rivals_spins))
          contender.trial_steps = other.plan.trial_steps;
        contender.trial = Contender::Trial::if_open;
      } else if (other.name == "elimination") {
        contender.trial_steps = other.plan.trial_steps;
        contender.trial = Contender::Trial::if_cheap;
      } else if (&other == challenger || (chosen.name == "conflicts" && other.name == "spins")) {
        contender.trial_steps = other.plan.trial_steps;
      } else if (other.name == "conflicts") {
        contender.trial_steps = other.plan.trial_steps;
        contender.trial = Contender::Trial::if_stalled;
      } else if (chosen.name != "assignment" && (other.name == "spins" || other.name == "doubly-nonnegative")) {
        contender.trial_steps = semidefinite_trial_steps;
        contender.trial = Contender::Trial::if_stalled;
      }
    }
  }
  return choice;
}

}  // namespace copic
