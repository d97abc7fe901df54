#include "methods/method_table.hpp"

#include <fmt/format.h>

#include "copic/error.hpp"
#include "tools/spelling.hpp"
#include "trees/cuts/cut_tree.hpp"
#include "trees/tree_table.hpp"

namespace copic {

Plan plan_diagonal_free(Structure&);
Plan plan_diagonal_paths(Structure&);
Plan plan_diagonal_uniform_path(Structure&);
Plan plan_diagonal_partition(Structure&);
Plan plan_diagonal_matroid(Structure&);
Plan plan_overlap(Structure&);
Plan plan_band(Structure&);
Plan plan_linear(Structure&);
Plan plan_min_cut(Structure&);
Plan plan_enumerate(Structure&);
Plan plan_rank_free(Structure&);
Plan plan_rank_parametric(Structure&);
Plan plan_branch_and_bound(Structure&);
Plan plan_fptas(Structure&);
Plan plan_local_search(Structure&);

std::span<const MethodEntry> method_table() {
  using enum Feature;
  // Those that are quick to assess come first.
  static const std::vector<MethodEntry> table{
      {"diagonal-free", ranked<plan_diagonal_free>, {two_sides, forbidden_pairs, included, excluded, ranking}},
      {"diagonal-paths", plan_diagonal_paths, {two_sides, tied_sides, forbidden_pairs, excluded}},
      {"diagonal-uniform-path", plan_diagonal_uniform_path, {two_sides, forbidden_pairs, included, excluded}},
      {"diagonal-partition",
       ranked<plan_diagonal_partition>,
       {two_sides, forbidden_pairs, included, excluded, ranking}},
      {"diagonal-matroid", ranked<plan_diagonal_matroid>, {two_sides, forbidden_pairs, included, excluded, ranking}},
      {"overlap", plan_overlap, {two_sides, forbidden_pairs, included, excluded, rows}},
      {"band", ranked<plan_band>, {two_sides, forbidden_pairs, included, excluded, ranking}},
      {"linear", ranked<plan_linear>, {two_sides, included, excluded, ranking}},
      {"min-cut", ranked<plan_min_cut>, {two_sides, included, excluded, ranking}},
      {"enumerate", plan_enumerate, {two_sides, tied_sides, forbidden_pairs, included, excluded, rows, ranking}},
      {"rank-free", plan_rank_free, {two_sides, included, excluded, rows, ranking}},
      {"rank-parametric", plan_rank_parametric, {two_sides, included, excluded, rows, ranking}},
      {"branch-and-bound",
       plan_branch_and_bound,
       {two_sides, tied_sides, forbidden_pairs, included, excluded, rows, ranking},
       true,
       true},
      {"fptas", plan_fptas, {two_sides, included, excluded}, false},
      {"local-search",
       plan_local_search,
       {two_sides, tied_sides, forbidden_pairs, included, excluded, rows, ranking},
       false,
       true},
  };
  return table;
}

Plan plan_of(const MethodEntry& method, Structure& structure) {
  std::string objection = method.supports.objection_to(structure.features());
  return objection.empty() ? method.plan(structure) : refusal(std::move(objection));
}

namespace {

/// Estimates can be far off, and that of branch and bound most of all, so it gets a short try before a long run.
constexpr double long_run = 5e9;
constexpr double try_share = 1.0 / 20;
constexpr double longest_try = 3e9;
/// A low-rank part gives its first bound and solutions to a tree of at least this length, and gets this much for it.
constexpr double long_tree = 1e8;
constexpr double low_rank_allowance = 20;
constexpr double low_rank_share = 1.0 / 10;
constexpr double longest_low_rank = 1e9;
/// The trial of a listing is mostly the dives that estimate it.
constexpr double least_listing_trial = 2e6;
constexpr double listing_trial_nodes = 1000;

const MethodEntry* find_method(std::string_view name) {
  const auto table = method_table();
  const auto entry = std::find_if(table.begin(), table.end(), [&](const MethodEntry& m) { return m.name == name; });
  return entry == table.end() ? nullptr : &*entry;
}

/// Where a family's oracle is inexact, its members are hard to count too, and may be far fewer than estimated.
bool may_have_few_members(const Instance& instance) {
  return !instance.x().system->always_exact() || !instance.y().system->always_exact();
}

void add_challengers(Choice& choice, Structure& structure) {
  Plan& plan = choice.plan;
  const Instance& instance = structure.instance();
  const bool branches = choice.name == std::string_view("branch-and-bound");
  const auto challenge = [&](const char* method, const Plan& other, double trial_steps, Contender::Trial trial) {
    plan.others.push_back(
        {other.engine.empty() ? method : other.engine, other.tree, trial_steps, trial, method, other.reason});
  };
  if (plan.steps > long_tree && plan.tree) {
    const Plan part =
        plan_of({"", plan_low_rank_part, {Feature::two_sides, Feature::included, Feature::excluded}}, structure);
    const double steps = std::min({low_rank_allowance * part.steps, plan.steps * low_rank_share, longest_low_rank});
    if (part.applies()) challenge("rank-parametric", part, steps, Contender::Trial::before_search);
  }
  if (plan.steps > long_run && !branches) {
    const double steps = std::min(plan.steps * try_share, longest_try);
    if (!plan.tree) {
      choice.opening_steps = steps;
      return;
    }
    Plan general = plan_branch_and_bound(structure);
    challenge("branch-and-bound", general, steps, Contender::Trial::first);
    for (Contender& other : general.others) {
      other.method = "branch-and-bound";
      other.reason = general.reason;
      plan.others.push_back(std::move(other));
    }
  }
  if ((plan.engine == "multipliers" || plan.engine == "gilmore-lawler" || plan.engine == "branch-and-cut" ||
       plan.engine == "doubly-nonnegative") &&
      may_have_few_members(instance)) {
    Plan listing = plan_enumerate(structure);
    listing.reason = "a side has few members, so each is tried";
    const double node_steps = instance.x().system->oracle_steps() + instance.y().system->oracle_steps();
    challenge("enumerate", listing, std::max(least_listing_trial, listing_trial_nodes * node_steps),
              Contender::Trial::if_slow);
  }
}

/// Whether a method that calls the oracles would have to branch inside them, where cutting planes do far better.
bool is_for_cutting_planes(Structure& structure) {
  constexpr double few_bits = 20;
  const Instance& instance = structure.instance();
  const auto is_large_and_inexact = [](const Part& side) {
    return !side.system->always_exact() && side.system->log2_members() > few_bits;
  };
  if (!is_large_and_inexact(instance.x()) && !is_large_and_inexact(instance.y())) return false;
  return has_inexact_oracle(instance, nullptr) && plan_cut_tree(instance, structure).strong &&
         choose_tree(structure).engine == "branch-and-cut";
}

Choice cheapest(Structure& structure) {
  // Looking further is not worth it once a method costs little more than reading the instance.
  const Instance& instance = structure.instance();
  const double near_linear = 100'000 + 50 * (instance.x().system->oracle_steps() + instance.y().system->oracle_steps());
  // Nor is it once a polynomial method costs less than the search for a low rank, which writes a small Q out.
  const double rank_search = 30 * std::min(1.0 * instance.x().size() * instance.y().size(), 4e6);
  Choice best;
  for (const MethodEntry& method : method_table()) {
    if (!method.proves || best.plan.steps <= near_linear + (best.plan.run ? rank_search : 0)) continue;
    Plan plan = plan_of(method, structure);
    if (plan.run && is_for_cutting_planes(structure)) continue;
    if (plan.applies() && (!best.plan.applies() || plan.steps < best.plan.steps)) best = {method.name, std::move(plan)};
  }
  if (best.plan.tree) best.plan.searches = true;
  if (structure.settings().trials != 0) add_challengers(best, structure);
  return best;
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names{"auto"};
  for (const MethodEntry& method : method_table()) names.emplace_back(method.name);
  return names;
}

bool takes_rewrites(const std::string& method) {
  const MethodEntry* entry = find_method(method);
  return !entry || entry->takes_rewrites;
}

void require_known_method(const std::string& name) {
  const auto names = method_names();
  if (std::find(names.begin(), names.end(), name) != names.end()) return;
  throw InputError(fmt::format("method: {}", unknown_name("method", name, names)));
}

Choice choose_method(const std::string& name, Structure& structure) {
  const MethodEntry* method = find_method(name);
  if (!method) return cheapest(structure);
  Plan plan = plan_of(*method, structure);
  if (!plan.applies()) throw InputError(fmt::format("the method {} does not apply: {}", name, plan.reason));
  plan.reason = "it was asked for";
  return {method->name, std::move(plan)};
}

}  // namespace copic
