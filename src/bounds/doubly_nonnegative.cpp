// The doubly non-negative bound, to branch on and for a whole instance. dnn/dnn_bound.hpp has the relaxation and its
// dual, and dnn/dnn_proof.hpp why the computed number is valid.
#include <cmath>

#include "bounds/bound_table.hpp"
#include "bounds/dnn/dnn_bound.hpp"
#include "bounds/dnn/dnn_relaxation.hpp"
#include "bounds/estimates.hpp"
#include "bounds/relaxations.hpp"
#include "core/products.hpp"

namespace copic {
namespace {

/// An iteration cannot be stopped, and takes about 0.15 s at this size.
constexpr int most_elements_for_dnn = 1300;
/// Up to this size a root is cheap enough to be tried on any instance with equations.
constexpr int most_elements_on_trial = 400;
/// With fewer for each variable, linear bounds come about as close, and much sooner.
constexpr double fewest_products = 12;
/// So many constraints leave a face that is worth working on, although the families have no equations.
constexpr int fewest_equations = 8;
constexpr double whole_horizon = 3e4;
constexpr double whole_precision = 0.02;
/// The bound on the whole is proven once in so many rounds.
constexpr int rounds_per_proof = 3;
/// Cuts can close what the Lagrangian leaves of the first gap if that is below this part. They get so many rounds.
constexpr double closable_part = 0.1;
constexpr int most_rounds_with_cuts = 60;

/// Whether nearly all elements are labels of which a site takes one, or arcs of a directed path. Few of them are chosen
/// then, and that their products are not negative says much. Vectors of signs would need a cut for each pair.
bool has_few_chosen(const Part& side) {
  constexpr double least_part = 0.8;
  int count = 0;
  for (const Count& group : side.system->counts(side.fix))
    count +=
        group.most == 1 && group.elements.size() > 2 && !side.system->as<SpanningTree>() ? length(group.elements) : 0;
  for (const PlainPart& part : plain_parts(side.system->family())) {
    if (const auto* path = std::get_if<Path>(part.family); path && path->directed) count += part.size;
  }
  return count >= least_part * side.size();
}

bool has_equations(const Instance& view) {
  const Rows& rows = view.rows();
  int count = 0;
  for (int r = 1; r < length(rows); ++r)
    count += rows[r].constraint == rows[r - 1].constraint && rows[r].limit == -rows[r - 1].limit ? 1 : 0;
  return count >= fewest_equations || (view.x().system->cardinality() && view.y().system->cardinality());
}

class WholeBound final : public Task {
 public:
  WholeBound(const Instance& instance, Run& run, Meter& meter)
      : model_(instance, meter), run_(run), bound_(model_, &run, meter) {
    bound_.load(model_.joined(instance.x().fix, instance.y().fix), nullptr);
  }

  bool advance(std::int64_t /*steps*/) override {
    bool goes_on = bound_.advance(run_.target(), whole_horizon, whole_precision) && !bound_.trails(run_.bound());
    if (rounds_++ == 0 && bound_.splitting()) first_estimate_ = bound_.estimate();
    const double gap = run_.target() - bound_.lagrangian();
    // It may then trail the run's bound, which is its own, rounded up to the next value that a solution can have.
    if (bound_.splitting() && gap < closable_part * (run_.target() - first_estimate_) &&
        rounds_ <= most_rounds_with_cuts) {
      if (gap > 0 && rounds_ % rounds_per_proof == 0) bound_.separate();
      goes_on = true;
    }
    if (!goes_on || rounds_ % rounds_per_proof == 1)
      run_.raise_bound(std::min(bound_.prove(), run_.beyond_target()), "doubly non-negative bound");
    return goes_on;
  }

 private:
  LiftedModel model_;
  Run& run_;
  DnnBound bound_;
  int rounds_ = 0;
  double first_estimate_ = 0;
};

}  // namespace

RelaxationPlan plan_doubly_nonnegative(const Instance& view, Structure& structure) {
  constexpr double node_iterations = 30;
  constexpr double visited_power = 0.22;
  const int size = LiftedModel::size_of(view);
  if (size > most_elements_for_dnn) return {.reason = "there are too many elements"};
  const auto sparse = structure.sparse();
  const double products = sparse ? length(sparse->all()) : 1.0 * view.x().size() * view.y().size();
  // Without rows, a best response settles the second side, which is worth more than any relaxation of it.
  const bool is_one_problem = view.tied() || !view.rows().empty();
  const bool suits =
      is_one_problem && 2 * products >= fewest_products * size && has_few_chosen(view.x()) && has_few_chosen(view.y());
  const bool may_suit = size <= most_elements_on_trial && has_equations(view);
  if (!suits && !may_suit && structure.settings().engine != "doubly-nonnegative")
    return {.reason = "the products are few, or the elements are not in groups"};
  const double node_steps = node_iterations * Splitting::iteration_steps(size);
  const double nodes = tree_nodes(view, visited_power) * (view.tied() ? 1 : tree_nodes(view.swapped(), visited_power));
  const bool competes = suits || (view.tied() && view.x().system->cardinality());
  return {.reason = "the products are dense, so the semidefinite bound on non-negative products prunes the search",
          .name = "doubly non-negative",
          .evidence = Evidence::semidefinite_floor,
          .prepare = [view](Run& run, Meter& meter) { return prepare_dnn_relaxation(view, run, meter); },
          .steps = competes ? tree_setup_steps + node_steps * (4 + std::min(nodes, 1e250)) : infinity,
          .root_steps = 4 * node_steps,
          .self_reliant = suits,
          .inherits = true,
          .rivals_spins = suits,
          .replaces_bounds = true};
}

BoundTask doubly_nonnegative_task(const Instance& instance) {
  constexpr double iterations_to_wait = 200;
  constexpr double longest_wait = 3e8;
  if (!instance.tied() || !instance.x().system->cardinality() || instance.x().size() > most_elements_for_dnn) return {};
  return {std::min(longest_wait, iterations_to_wait * Splitting::iteration_steps(instance.x().size())),
          [instance](Run& run, Meter& meter) { return std::make_unique<WholeBound>(instance, run, meter); }};
}

}  // namespace copic
