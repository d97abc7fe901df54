#include "trees/tree_table.hpp"

#include <fmt/format.h>

#include <map>

#include "bounds/relaxations.hpp"
#include "trees/assignment/assignment_tree.hpp"
#include "trees/dense/dense_search.hpp"
#include "trees/elements/element_tree.hpp"
#include "trees/race.hpp"
#include "trees/spins/spin_tree.hpp"

namespace copic {

std::span<const TreeEntry> tree_table() {
  using enum Feature;
  static const std::vector<TreeEntry> table{
      {"assignment", plan_assignment_tree, {tied_sides, forbidden_pairs, included, excluded, rows, ranking}},
      {"dense", plan_dense_tree, {two_sides, included, excluded, rows, ranking}, true},
      {"spins", plan_spin_tree, {two_sides, tied_sides, included, excluded, rows, ranking}, false, "", "dense"},
      {"gilmore-lawler",
       on_elements<plan_gilmore_lawler>,
       {two_sides, tied_sides, forbidden_pairs, included, excluded, rows, ranking},
       true,
       "dense"},
      {"doubly-nonnegative",
       on_elements<plan_doubly_nonnegative>,
       {tied_sides, forbidden_pairs, included, excluded, rows, ranking},
       false,
       "spins"},
      {"local-polytope",
       on_elements<plan_local_polytope>,
       {two_sides, tied_sides, forbidden_pairs, included, excluded, ranking},
       false,
       "spins"},
      {"multipliers",
       on_elements<plan_product_multipliers>,
       {two_sides, tied_sides, forbidden_pairs, included, excluded, rows, ranking},
       false,
       "spins"},
  };
  return table;
}

std::vector<TreePlan> plans_of(const TreeEntry& entry, Structure& structure) {
  const Instance& instance = structure.instance();
  if (auto objection = entry.supports.objection_to(structure.features()); !objection.empty())
    return {{.reason = std::move(objection)}};
  std::vector<TreePlan> plans{entry.plan(instance, structure)};
  if (entry.lopsided && !instance.tied()) plans.push_back(entry.plan(instance.swapped(), structure));
  return plans;
}

TreeChoice choose_tree(Structure& structure) {
  TreeChoice choice;
  std::string chosen;
  bool is_race = false;
  std::map<std::string_view, std::vector<TreePlan>> seen;
  for (const TreeEntry& entry : tree_table()) {
    const std::vector<TreePlan>& plans = seen[entry.name] = plans_of(entry, structure);
    const std::vector<TreePlan>& better = seen[entry.yields_to];
    double steps = infinity;
    for (std::size_t order = 0; order < plans.size(); ++order) {
      if (!plans[order].make) continue;
      choice.candidates.push_back(plans[order].make);
      steps = std::min(steps, plans[order].steps);
      if (order < better.size() && better[order].make && plans[order].yields) {
        // Where this one would have won, the one that it yields to needs no race.
        if (is_race && plans[order].rank() < choice.plan.rank())
          choice.plan = better[order], chosen = entry.yields_to, is_race = false;
      } else if (!chosen.empty() && chosen == entry.challenges && plans[order].trial_steps < infinity) {
        choice.plan = raced(std::move(choice.plan), plans[order]);
        chosen += fmt::format(", in a race with {}", entry.name);
        is_race = true;
      } else if (plans[order].rank() < choice.plan.rank()) {
        choice.plan = plans[order], chosen = entry.name, is_race = false;
      }
    }
    choice.comparison += steps < infinity ? fmt::format("; {}: about {:.1g} steps", entry.name, steps)
                                          : fmt::format("; {}: no, as {}", entry.name, plans[0].reason);
  }
  ensure(choice.plan.make != nullptr, "some tree takes every instance");
  choice.comparison = fmt::format("The tree is {} ({})", chosen, choice.comparison.substr(2));
  return choice;
}

}  // namespace copic
