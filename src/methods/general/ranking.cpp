// The K best solutions by a method that finds one (Lawler and Murty). The other solutions are parted by the first
// element in which their x differs from the best one's, and the method solves each part.
#include "core/exact_oracle.hpp"
#include "methods/method.hpp"
#include "trees/elements/element_tree.hpp"

namespace copic {
namespace {

/// The path of a part lists all the elements before its own, so parts are made this many at a time.
constexpr int parts_at_once = 32;

class MethodRelaxation final : public Relaxation {
 public:
  MethodRelaxation(const Instance& instance, Plan (*plan)(Structure&), Run& run, Meter& meter)
      : instance_(instance.for_one_solution()), plan_(plan), run_(run), meter_(meter) {}

  Evaluation evaluate(const SideFixes& fix, const std::function<void(Bound)>* /*report*/) override {
    const Instance part = instance_.with_fixings(fix[0]);
    const Options no_limits;
    Run own(part, no_limits, 1, Run::Clock::now());
    Structure structure(part, meter_, true);
    const bool has_member = part.x().system->oracle(meter_)->minimize(part.x().cost, fix[0]).bound < infinity;
    if (!has_member) return {};
    if (const Plan plan = plan_(structure); plan.run) plan.run(own, meter_);
    Evaluation node{own.bound()};
    const std::optional<Solution> best = own.incumbent();
    if (best) run_.offer(instance_, best->x, best->y);
    if (run_.prunes(node.bound)) return node;
    add_children(node, 0,
                 best ? parts_around(best->x, fix[0]) : part.x().system->branch(fix[0], open_element(fix[0], {})));
    return node;
  }

 private:
  /// The last part agrees with `x` wherever the others differ from it.
  std::vector<Branch> parts_around(const Member& x, Fixes fix) const {
    const auto chosen = indicator(length(fix), x);
    const bool only_chosen = instance_.x().system->cardinality().has_value();
    std::vector<Branch> parts;
    Branch agreed;
    for (int e = 0; e < length(fix) && length(parts) < parts_at_once; ++e) {
      if (fix[e] != Fix::open || (only_chosen && !chosen[e])) continue;
      parts.emplace_back(agreed).push_back({e, chosen[e] ? Fix::out : Fix::in});
      agreed.push_back({e, chosen[e] ? Fix::in : Fix::out});
    }
    parts.push_back(agreed);
    return parts;
  }

  Instance instance_;
  Plan (*plan_)(Structure&);
  Run& run_;
  Meter& meter_;
};

}  // namespace

Plan plan_for_any_count(Plan (*plan)(Structure&), Structure& structure) {
  const Instance& instance = structure.instance();
  Plan single = plan(structure);
  if (instance.solutions() == 1 || !single.applies()) return single;
  const RelaxationPlan relaxation{.name = "ranking",
                                  .evidence = Evidence::replay,
                                  .prepare = [instance, plan](Run& run, Meter& /*meter*/) -> RelaxationFactory {
                                    return [instance, plan, &run](Meter& meter) {
                                      return std::make_unique<MethodRelaxation>(instance, plan, run, meter);
                                    };
                                  },
                                  .self_reliant = true,
                                  .best_first = true};
  return {.reason = single.reason + "; further solutions come from solving again with elements fixed",
          .steps = single.steps * instance.solutions() * (1 + instance.x().system->largest_member() / 2.0),
          .tree = plan_element_tree(instance, relaxation).make,
          .searches = true};
}

}  // namespace copic
