#include "trees/cuts/cut_tree.hpp"

#include <cmath>

#include "core/products.hpp"
#include "tools/topological_order.hpp"
#include "trees/cuts/cut_engine.hpp"

namespace copic {
namespace {

constexpr double most_lp_columns = 3e5;
/// Up to here its root takes seconds.
constexpr double most_favoured_columns = 2e4;
/// With few products for each element its bounds beat the semidefinite ones. Beyond the second number they are not
/// worth a trial, unless they fill tables.
constexpr double few_products_per_element = 4;
constexpr double most_products_per_element = 30;
/// Beyond this many terms in rows for each element, it is no match for the spin tree; beyond the second, too large.
constexpr double few_terms_per_element = 20;
constexpr double most_lp_terms = 3e6;
/// A trial has to reach most of the root's bound, which takes longest where that comes from odd cycles.
constexpr double trial_steps_per_column = 1e5;
constexpr double shortest_trial = 1e7;
constexpr double longest_trial = 1e8;
constexpr double cycle_steps_per_column = 2e5;

class CutTree final : public Tree {
 public:
  CutTree(const Instance& instance, const SparseCoupling& q, Run& run, Meter& meter)
      : model_(instance, q, meter), notes_{Pseudocosts(model_.columns())}, run_(run) {}

  std::string signature() const override { return "columns-1"; }
  std::unique_ptr<Engine> engine(Meter& meter) const override { return make_cut_engine(model_, notes_, run_, meter); }
  bool self_reliant() const override { return notes_.is_hopeful; }

 private:
  Formulation model_;
  mutable CutNotes notes_;
  Run& run_;
};

/// About those of the side's rows; infinite if it has no linear description.
double terms_of_description(const Part& side) {
  const auto in_sets = [](const std::vector<Member>& sets) {
    double terms = 0;
    for (const Member& set : sets) terms += length(set);
    return terms;
  };
  const auto count = Overloaded{[](const Custom&) { return infinity; },
                                [](const Matroid&) { return infinity; },
                                [](const LinearMatroid&) { return infinity; },
                                [&](const SetCover& cover) { return in_sets(cover.sets); },
                                [&](const Explicit& listed) { return in_sets(listed.sets); },
                                [](const IndependentSet& conflicts) { return 2.0 * length(conflicts.graph.edges); },
                                [](const Ordering& ordering) { return std::pow(ordering.items, 3.0); },
                                [](const auto&) { return 0.0; }};
  double terms = 0;
  for (const PlainPart& part : plain_parts(side.system->family())) terms += std::visit(count, *part.family);
  return terms;
}

}  // namespace

bool has_inexact_oracle(const Instance& instance, const SparseCoupling* q) {
  for (int side = 0; side < (instance.tied() ? 1 : 2); ++side) {
    const Part& part = side == 0 ? instance.x() : instance.y();
    if (part.system->always_exact()) continue;
    std::vector<double> least = part.cost;
    for (const auto [i, j, value] : q ? q->all() : std::span<const Entry>()) {
      least[side == 0 ? i : j] += std::min(value, 0.0);
      if (instance.tied() && i != j) least[j] += std::min(value, 0.0);
    }
    for (const PlainPart& plain : plain_parts(part.system->family())) {
      const auto is_signed = [&] { return mass_of(Costs(least).subspan(plain.first, plain.size)).negative > 0; };
      const auto is_inexact =
          Overloaded{[](const SetCover&) { return true; }, [](const Tour&) { return true; },
                     [&](const Cut&) { return is_signed(); },
                     [&](const Path& path) {
                       return is_signed() && !(path.directed && topological_order(Adjacency(path.graph, true)));
                     },
                     [](const auto&) { return false; }};
      if (std::visit(is_inexact, *plain.family)) return true;
    }
  }
  return false;
}

TreePlan plan_cut_tree(const Instance& view, Structure& structure) {
  const auto sparse = structure.sparse();
  if (!sparse) return {.reason = "Q is not sparse"};
  ensure(!view.flipped(), "the products are in the order of the instance");
  double terms = terms_of_description(view.x()) + (view.tied() ? 0 : terms_of_description(view.y()));
  if (terms == infinity) return {.reason = "a family has no linear description"};
  for (const Row& row : view.rows()) terms += row.term_count();
  const double elements = view.x().size() + (view.tied() ? 0 : view.y().size());
  const double products = length(sparse->all());
  if (elements + products > most_lp_columns || terms > most_lp_terms)
    return {.reason = "the linear programme would be too large"};
  const Cut* cut = view.tied() && structure.diagonal() ? view.x().system->as<Cut>() : nullptr;
  const bool is_cut_problem = cut || (view.x().is_free() && view.y().is_free() && view.rows().empty());
  const double edges_per_node = cut ? elements / std::max(1, cut->graph.nodes) : products / std::max(1.0, elements);
  const bool is_sparse = edges_per_node <= few_products_per_element;
  const bool has_groups = view.x().system->blocks() || view.x().system->as<Assignment>();
  const double columns = elements + products;
  double trial_steps =
      is_cut_problem ? cycle_steps_per_column * columns : std::min(trial_steps_per_column * columns, longest_trial);
  // Among forbidden pairs it has the better root, but trees with cheap nodes end sooner.
  if ((edges_per_node > most_products_per_element && !has_groups) || view.q_mass().forbids) trial_steps = infinity;
  return {
      .reason = "Q is sparse, so a linear programme with cutting planes bounds the search",
      .make = [view, sparse](Run& run, Meter& meter) { return std::make_unique<CutTree>(view, *sparse, run, meter); },
      .strong = is_sparse && columns <= most_favoured_columns && has_inexact_oracle(view, sparse.get()),
      .replaces_bounds = true,
      .trial_steps = std::max(trial_steps, shortest_trial),
      .rivals_spins = is_sparse && terms <= few_terms_per_element * elements};
}

}  // namespace copic
